"""Plans side by side: the candidates, and the best at each limit on moves."""

from zoneframe.model.results.headlines import differs_from_today, units_transferred, workload_gap
from zoneframe.model.results.result import Result, ScoredPlan
from zoneframe.report.text.moves import moves_in_words
from zoneframe.report.text.table import Table
from zoneframe.wording import MISSING, change, number, percent, score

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
