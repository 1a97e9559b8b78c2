"""The decision in plain words: what moves, and what that does."""

from collections.abc import Iterator

from zoneframe.model.evaluation import Evaluation
from zoneframe.model.results.headlines import is_overloaded, workload_gap
from zoneframe.model.results.result import Result, ScoredPlan
from zoneframe.wording import change, count, in_words, is_penalty, named, number, percent, score

_MOST_OF_THE_BENEFIT = 0.8
_GAP = "The gap in work between the busiest zone and the lightest"


def headline(result: Result) -> str:
    if not result.plans:
        return (
            "No plan can meet the rules" if result.status == "infeasible" else "No plan was found"
        )
    best, beats = result.plans[0], len(result.about.city.beats)
    if result.current is None:
        return f"Group the {count(beats, 'beat')} into {count(len(best.zones), 'zone')}"
    if best.moves:
        return f"Move {len(best.moves):,} of the {count(beats, 'beat')}"
    return "No better plan was found in time" if result.stopped else "Keep today's zones"


def lead(result: Result) -> str:
    """The one or two sentences under the headline."""
    if not result.plans:
        return no_plan(result)
    today, best = result.current, result.plans[0]
    if today is not None and best.moves:
        return " ".join([*_upheavals(today, best), *_effects(today, best)])
    sentences = ["The search found no better plan within the rules."] if today else []
    if len(best.zones) > 1:
        sentences.append(f"{_GAP} is {number(workload_gap(best))} hours a year.")
    if (response := best.response_minutes()) is not None:
        sentences.append(f"Mean response is {number(response, 1)} minutes.")
    return " ".join(sentences)


def _upheavals(today: Evaluation, plan: Evaluation) -> Iterator[str]:
    """What matters more than any figure."""
    if is_overloaded(today) and is_overloaded(plan):
        yield "This does not end the overload."
    elif is_overloaded(today):
        yield f"This ends the overload of {named('zone', _overloaded(today))}."
    if len(plan.zones) != len(today.zones):
        yield _opened_and_closed(today, plan)


def _effects(today: Evaluation, plan: Evaluation) -> list[str]:
    """The gap and the response. Where only one of them improves, it comes first."""
    gaps = workload_gap(today), workload_gap(plan)
    has_gap = len(plan.zones) + len(today.zones) > 2
    gap = [f"{_GAP} {_movement(*gaps, 0)} hours a year."] if has_gap else []
    before, after = today.response_minutes(), plan.response_minutes()
    if after is None:
        return gap
    if before is None:
        return [*gap, f"Mean response is then {number(after, 1)} minutes."]
    response = f"Mean response {_movement(before, after, 1)} minutes."
    return [response, *gap] if after < before and gaps[1] > gaps[0] else [*gap, response]


def _opened_and_closed(today: Evaluation, plan: Evaluation) -> str:
    opened = [zone for zone in plan.zones if zone not in today.zones]
    closed = [zone for zone in today.zones if zone not in plan.zones]
    verb, zones = ("opens", opened) if opened else ("closes", closed)
    return f"This {verb} {named('zone', zones)}, so the city has {count(len(plan.zones), 'zone')}."


def no_plan(result: Result) -> str:
    if result.status == "not_found":
        return (
            "The search found no plan that obeys every rule, and did not prove that none exists. "
            "Loosen a rule, or search for longer."
        )
    if len(result.conflict) > 1:
        rules = in_words(result.conflict, len(result.conflict))
        return f"These rules cannot hold together: {rules}. Loosen or remove one of them."
    if result.conflict != ("contiguity",):
        return f"No plan can obey the rule {in_words(result.conflict)}. Loosen or remove it."
    return (
        "The beats cannot form this many zones that are each in one piece (contiguity). "
        "Check the beats' neighbours, or ask for another number of zones."
    )


def notices(result: Result) -> list[str]:
    """What a reader must not miss, whatever else they skip."""
    found = []
    if result.stopped:
        cause = "was interrupted" if result.stopped == "interrupted" else "reached its time limit"
        kept = " This is the best plan that it had found by then." if result.plans else ""
        found.append(f"The search {cause} before it finished.{kept}")
    shown = result.plans[0] if result.plans else result.current
    if shown is not None and is_overloaded(shown):
        found.append(overload_notice(shown))
    if result.current is not None and result.current.violations:
        found.append(f"Today's plan breaks the rules ({_violations(result.current)}).")
    return found


def overload_notice(plan: Evaluation) -> str:
    zones = _overloaded(plan)
    when = " in at least one shift" if plan.demand.shifts else ""
    return (
        f"With this plan, {named('zone', zones)} {'is' if len(zones) == 1 else 'are'} overloaded: "
        f"calls bring more work than the units can do{when}, so the queue grows without end "
        "and there is no waiting time to give."
    )


def _violations(plan: ScoredPlan, limit: int = 4) -> str:
    rest = len(plan.violations) - limit
    texts = [text.rstrip(".") for text in plan.violations[:limit]]
    return "; ".join(texts + ([f"and {rest:,} more"] if rest > 0 else []))


def tiles(result: Result) -> list[tuple[str, str, str]]:
    """Headline figures: a label, the value, and how it compares."""
    plan = result.plans[0] if result.plans else result.current
    if plan is None:
        return []
    today = result.current if plan.moves else None

    def figures(each: ScoredPlan) -> list[str | None]:
        response, share = each.response_minutes(), each.share_within(each.target_minutes)
        unknown = "overloaded" if is_overloaded(each) else None
        return [
            f"{number(workload_gap(each))} h" if len(each.zones) > 1 else None,
            f"{number(max(zone.workload_hours for zone in each.zones.values()))} h",
            unknown if response is None else f"{number(response, 1)} min",
            None if share is None else percent(share, 1),
        ]

    labels = [
        "Gap between the busiest and lightest zone",
        "Work in the busiest zone",
        "Mean response",
        f"Calls reached within {plan.target_minutes:g} minutes",
    ]
    earlier = figures(today) if today else [None] * len(labels)
    context = "" if result.plans else "under today's plan"
    return [
        (label, value, f"today: {before}" if before else context)
        for label, value, before in zip(labels, figures(plan), earlier, strict=True)
        if value
    ]


def aim(result: Result) -> str:
    """What the search minimised, and how far it got."""
    objective = result.about.plugins["objective"]
    name = objective.name
    if not result.plans:
        return ""
    best, today = result.plans[0].objective, result.current.objective if result.current else None
    opening = f"The score that the search lowers, {name},"
    if today is None or not result.plans[0].moves:
        return f"{opening} is {'undefined in overload' if is_penalty(best) else score(best)}."
    if is_penalty(best):
        return f"{opening} is undefined in overload, so the search sought the least overload."
    if is_penalty(today):
        return f"{opening} is {score(best)}. Today's plan is overloaded and has none."
    relative = f" ({change(today, best)})" if today else ""
    return f"{opening} goes from {score(today)} to {score(best)}{relative}."


def diminishing_returns(result: Result) -> str:
    """The fewest moves that bring most of the benefit, if they are fewer than the best plan's."""
    if result.current is None or not result.plans:
        return ""
    today, best = result.current.objective, result.plans[0]
    if is_penalty(today) or best.objective >= today:
        return ""
    for _, plan in sorted(result.frontier.items()):
        share = (today - plan.objective) / (today - best.objective)
        if share >= _MOST_OF_THE_BENEFIT and len(plan.moves) < len(best.moves):
            return (
                f"With {count(len(plan.moves), 'move')}, a plan brings {percent(share)} of the "
                f"improvement in score that the proposed {len(best.moves):,} bring."
            )
    return ""


def _overloaded(plan: Evaluation) -> list[str]:
    return [name for name, zone in plan.zones.items() if zone.overloaded]


def _movement(before: float, after: float, decimals: int) -> str:
    start, end = number(before, decimals), number(after, decimals)
    if start == end:
        return f"stays at {end}"
    return f"{'falls' if after < before else 'rises'} from {start} to {end}"
