"""The decision in plain words: what moves, and what that does."""

import math
from collections.abc import Iterator

import attrs

from zoneframe.model.evaluation import Evaluation
from zoneframe.model.plan import group_noun
from zoneframe.model.results.headlines import (
    Headline,
    has_responses,
    headlines,
    is_overloaded,
    moves_posts,
    proposal_of,
    units_transferred,
)
from zoneframe.model.results.result import Result, ScoredPlan
from zoneframe.report.text.opening.figures import movement, shown
from zoneframe.wording import count, in_words, named

_SUBJECTS = {
    "beat_travel": "Mean travel from a beat's centre",
    "workload_gap": "The gap in work between the busiest zone and the quietest",
    "mean_response": "Mean response",
}


def headline(result: Result) -> str:
    if not result.plans:
        return (
            "No plan can meet the rules" if result.status == "infeasible" else "No plan was found"
        )
    best = result.plans[0]
    if result.current is None:
        places, zones = _places(best), count(len(best.zones), "zone")
        beats = "" if best.drawing is None else f"{count(len(best.beats), 'beat')} and "
        return f"Group the {places} into {beats}{zones}"
    if proposal_of(result):
        text = " and ".join(_actions(result.current, best))
        return text[0].upper() + text[1:]
    if result.stopped:
        return "No better plan was found in time"
    return "Keep today's zones" if best.drawing is None else "Keep today's beats and zones"


def _places(plan: Evaluation) -> str:
    city = (plan.drawing or plan).city
    return count(len(city.beats), city.noun)


def _actions(today: Evaluation, plan: Evaluation) -> list[str]:
    actions = []
    if len(plan.beats) != len(today.beats):
        return [f"draw {count(len(plan.beats), 'beat')} in place of today's {len(today.beats):,}"]
    if plan.drawing is not None and plan.drawing.moves:
        actions.append(f"move {len(plan.drawing.moves):,} of the {_places(plan)} to another beat")
    elif plan.moves:
        actions.append(f"move {len(plan.moves):,} of the {count(len(plan.beats), 'beat')}")
    if not moves_posts(plan):
        return actions
    if added := int(plan.units.sum() - today.units.sum()):
        return [*actions, f"{'add' if added > 0 else 'cut'} {count(abs(added), 'unit')}"]
    if plan.transfers:
        return [*actions, f"transfer {count(units_transferred(plan), 'unit')}"]
    return actions or ["post units in other beats"]


def lead(result: Result) -> str:
    """The few sentences under the headline."""
    if not result.plans:
        return no_plan(result)
    return " ".join([*upheavals(result), *_effects(result)])


def upheavals(result: Result) -> Iterator[str]:
    """What matters more than any figure."""
    today, plan = result.current, proposal_of(result)
    if today is None:
        return
    if plan is None:
        yield "No better plan was found within the rules."
        return
    if is_overloaded(today) and is_overloaded(plan):
        yield "This does not end the overload."
    elif is_overloaded(today):
        yield f"This ends the overload of {named('zone', _overloaded(today))}."
    if len(plan.zones) != len(today.zones):
        yield _opened_and_closed(today, plan)


def _effects(result: Result) -> list[str]:
    """Two figures, of which one that improves comes first."""
    best = result.plans[0]
    names = ["workload_gap", "mean_response"]
    if best.drawing is not None:
        for_beats = result.about.plugins["objective"].name == "beat-travel"
        names = ["beat_travel", "beat_balance"] if for_beats else names
    figures = [each for each in headlines(best) if each.name in names and each.plan < math.inf]
    if proposal_of(result) is None:
        figures = [attrs.evolve(each, today=None) for each in figures]
    figures.sort(key=lambda each: each.is_worse)
    return list(map(_effect, figures))


def _effect(figure: Headline) -> str:
    if figure.name != "beat_balance":
        return f"{_SUBJECTS[figure.name]} {movement(figure)}."
    today = "" if figure.today is None else f", against {shown(figure, figure.today)} today"
    return f"Every beat's calls are within {shown(figure, figure.plan)} of the mean{today}."


def zone_count_caveat(result: Result) -> str:
    """Fewer zones shorten queues by themselves, which must not pass for good borders."""
    today, plan = result.current, proposal_of(result)
    if not today or not plan or len(plan.zones) == len(today.zones) or not has_responses(plan):
        return ""
    return (
        "The change in response is not due to better borders alone. "
        f"The plan has {count(len(plan.zones), 'zone')} in place of {len(today.zones):,}, "
        "and the more units share a zone, the less its calls wait."
    )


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
    places, groups = result.about.city.noun, group_noun(result.about.city)
    return (
        f"The {places}s cannot form this many {groups}s that are each in one piece (contiguity). "
        f"Check the {places}s' neighbours, or ask for another number of {groups}s."
    )


def notices(result: Result) -> list[str]:
    """What a reader must not miss, whatever else they skip."""
    found = []
    if result.stopped:
        cause = "was interrupted" if result.stopped == "interrupted" else "reached its time limit"
        kept = " This is the best plan that was known by then." if result.plans else ""
        found.append(f"The search {cause} before it finished.{kept}")
    plan = result.plans[0] if result.plans else result.current
    if plan is not None and is_overloaded(plan):
        found.append(overload_notice(plan))
    if result.current is not None and result.current.violations:
        found.append(_broken_rules(result.current))
    return found


def overload_notice(plan: Evaluation) -> str:
    zones = _overloaded(plan)
    when = " in at least one shift" if plan.demand.shifts else ""
    return (
        f"With this plan, {named('zone', zones)} {'is' if len(zones) == 1 else 'are'} overloaded. "
        f"Calls bring more work than the units can do{when}. The queue grows without end, "
        "so there is no waiting time to give."
    )


def _broken_rules(today: ScoredPlan) -> str:
    rules = dict.fromkeys(text.partition(":")[0] for text in today.violations)
    return f"Today's plan breaks the study's {named('rule', rules)}. The warnings say how."


def _overloaded(plan: Evaluation) -> list[str]:
    return [name for name, zone in plan.zones.items() if zone.overloaded]
