"""Plans by their scores: the candidates, and the best at each limit on moves."""

from zoneframe.model.results.headlines import (
    differs_from_today,
    proposal_of,
    units_transferred,
    workload_gap,
)
from zoneframe.model.results.result import Result, ScoredPlan
from zoneframe.report.text.moves import moves_in_words
from zoneframe.report.text.table import Table
from zoneframe.wording import MISSING, change, count, is_penalty, number, percent, score

_MOST_OF_THE_BENEFIT = 0.8
_FIGURES = ("Score", "Change", "Workload gap, hours", "Response, min", "Chance it beats today's")


def candidates(result: Result) -> list[tuple[str, ScoredPlan]]:
    return [(f"Plan {rank}", plan) for rank, plan in enumerate(result.plans, start=1)]


def compared(result: Result) -> list[tuple[str, ScoredPlan]]:
    """Today's plan and the candidates, each with its name."""
    return [*([("Today's plan", result.current)] if result.current else []), *candidates(result)]


def candidate_table(result: Result) -> Table:
    today = result.current
    rows = [[name, *_effort(plan), *_figures(plan, today)] for name, plan in compared(result)]
    header = ["Plan", "Areas moved", "Moves", "Transfers", *_FIGURES]
    return Table("Plans compared", header, rows).without_empty_columns()


def frontier_table(result: Result) -> Table:
    rows = [
        [str(limit), moves_in_words(plan) or "none", *_figures(plan, result.current)]
        for limit, plan in sorted(result.frontier.items())
    ]
    header = ["Moves allowed", "Moves", *_FIGURES]
    table = Table("The best plan found at each limit", header, rows, labels=2)
    return table.without_empty_columns()


def aim(result: Result) -> str:
    """What the study minimises, and how far its best plan gets."""
    if not result.plans:
        return ""
    best, today = result.plans[0].objective, result.current.objective if result.current else None
    opening = f"The score by the objective {result.about.plugins['objective'].name}"
    if today is None or proposal_of(result) is None:
        return f"{opening} is {'undefined in overload' if is_penalty(best) else score(best)}."
    if is_penalty(best):
        return f"{opening} is undefined in overload, so the least overload was sought."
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


def _effort(plan: ScoredPlan) -> list[str]:
    if plan.current is None:
        return [MISSING] * 3
    areas = None if plan.drawing is None else len(plan.drawing.moves)
    return [number(areas), number(len(plan.moves)), number(units_transferred(plan))]


def _figures(plan: ScoredPlan, today: ScoredPlan | None) -> list[str]:
    return [
        score(plan.objective),
        change(today.objective, plan.objective) if today and differs_from_today(plan) else MISSING,
        number(workload_gap(plan) if len(plan.zones) > 1 else None),
        number(plan.response_minutes(), 2),
        percent(
            plan.robustness.chance_better if plan.robustness and differs_from_today(plan) else None
        ),
    ]
