"""Plans side by side: the candidates, and the best at each limit on moves."""

from collections.abc import Sequence

from zoneframe.report.pages import Table
from zoneframe.report.readings import moves_in_words, workload_gap
from zoneframe.report.wording import MISSING, change, number, percent, score
from zoneframe.values.result import Result, ScoredPlan


def candidates(result: Result) -> list[tuple[str, ScoredPlan]]:
    return [(f"Plan {rank}", plan) for rank, plan in enumerate(result.plans, start=1)]


def compared(result: Result) -> list[tuple[str, ScoredPlan]]:
    """Today's plan and the candidates, each with its name."""
    return [*([("Today's plan", result.current)] if result.current else []), *candidates(result)]


def candidate_table(result: Result) -> Table:
    return _plans_table("Plans compared", "Plan", compared(result), result.current)


def frontier_table(result: Result) -> Table:
    plans = [(str(limit), plan) for limit, plan in sorted(result.frontier.items())]
    table = _plans_table(
        "The best plan found at each limit", "Moves allowed", plans, result.current
    )
    rows = [
        [row[0], moves_in_words(plan) or "none", *row[2:]]
        for row, (_, plan) in zip(table.rows, plans, strict=True)
    ]
    header = [table.header[0], "Moves", *table.header[2:]]
    return Table(table.title, header, rows, labels=2)


def _plans_table(
    title: str, kind: str, plans: Sequence[tuple[str, ScoredPlan]], today: ScoredPlan | None
) -> Table:
    rows = [
        [
            name,
            number(len(plan.moves) if today else None),
            score(plan.objective),
            change(today.objective, plan.objective) if today and plan.moves else MISSING,
            number(workload_gap(plan)),
            number(plan.response_minutes(), 2),
            percent(plan.robustness.chance_better if plan.robustness and plan.moves else None),
        ]
        for name, plan in plans
    ]
    header = [kind, "Moves", "Score", "Change", "Workload gap, hours", "Response, min"]
    return Table(title, [*header, "Chance it beats today's"], rows).without_empty_columns()
