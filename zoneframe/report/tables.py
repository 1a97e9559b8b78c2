"""The tables of plans that the report, the terminal and notebooks share."""

from collections.abc import Callable, Sequence

from zoneframe.io.result_json import priorities_of
from zoneframe.report.pages import Table
from zoneframe.report.wording import (
    MISSING,
    change,
    count,
    in_words,
    number,
    percent,
    score,
    significant,
)
from zoneframe.values.evaluation import Evaluation
from zoneframe.values.metrics import ZoneMetrics
from zoneframe.values.result import Result, ScoredPlan

_MOST_LISTED_MOVES = 12

Column = tuple[str, Callable[[ZoneMetrics], str]]


def minutes(value: float | None, overloaded: bool = False) -> str:
    return "overloaded" if overloaded and value is None else number(value, 1)


def target_of(plan: Evaluation) -> float:
    return plan.target_minutes if isinstance(plan, ScoredPlan) else 10.0


def within(plan: Evaluation) -> str:
    return f"Within {target_of(plan):g} min"


def is_overloaded(plan: Evaluation) -> bool:
    return plan.overload_penalty is not None


def workload_gap(plan: Evaluation) -> float:
    """Hours a year between the busiest zone and the lightest."""
    hours = [zone.workload_hours for zone in plan.zones.values()]
    return max(hours) - min(hours)


def without_empty_columns(table: Table) -> Table:
    """Drop what the evaluator does not give."""
    kept = [
        place
        for place in range(len(table.header))
        if place < table.labels or any(row[place] != MISSING for row in table.rows)
    ]
    rows = [[row[place] for place in kept] for row in table.rows]
    header = [table.header[place] for place in kept]
    return Table(table.title, header, rows, table.note, labels=table.labels)


def zone_columns(target: float) -> list[Column]:
    return [
        ("Units", lambda zone: number(zone.units, 0 if zone.units % 1 == 0 else 1)),
        ("Calls a year", lambda zone: number(zone.calls)),
        ("Hours a year", lambda zone: number(zone.workload_hours)),
        ("Busy", lambda zone: percent(zone.utilization)),
        ("Travel, min", lambda zone: minutes(zone.travel_minutes)),
        ("Wait, min", lambda zone: minutes(zone.wait_minutes, zone.overloaded)),
        ("Response, min", lambda zone: minutes(zone.response_minutes)),
        (f"Within {target:g} min", lambda zone: percent(zone.share_within(target))),
        ("90% within, min", lambda zone: minutes(zone.response_percentile(90))),
        ("Calls that queue", lambda zone: percent(zone.wait_probability, 1)),
        ("Sent from another beat", lambda zone: percent(zone.outside_share)),
    ]


def zone_table(plan: Evaluation, title: str, *, brief: bool = False) -> Table:
    """Every figure of every zone. A brief one fits a terminal."""
    columns = zone_columns(target_of(plan))[: 7 if brief else None]
    rows = [
        [name, number(len(plan.members(name))), *(cell(zone) for _, cell in columns)]
        for name, zone in plan.zones.items()
    ]
    header = ["Zone", "Beats", *(name for name, _ in columns)]
    return without_empty_columns(Table(title, header, rows))


def change_table(today: Evaluation, plan: Evaluation) -> Table:
    """Each zone before and after."""
    figures: list[Column] = [
        ("Hours a year", lambda zone: number(zone.workload_hours)),
        ("Units busy", lambda zone: percent(zone.utilization)),
    ]
    if any(zone.travel_minutes is not None for zone in plan.zones.values()):
        figures.append(("Response, min", lambda z: minutes(z.response_minutes, z.overloaded)))
    rows = [
        [
            name,
            *(number(len(p.members(name)) if name in p.zones else 0) for p in (today, plan)),
            *(
                cell(each.zones[name]) if name in each.zones else MISSING
                for _, cell in figures
                for each in (today, plan)
            ),
        ]
        for name in {**today.zones, **plan.zones}
    ]
    groups = [("", 1), ("Beats", 2), *((name, 2) for name, _ in figures)]
    header = ["Zone", *["Today", "Proposed"] * (len(groups) - 1)]
    return Table("Each zone, before and after", header, rows, groups=groups)


def move_table(plan: Evaluation) -> Table:
    shares = plan.robustness.recurrence if isinstance(plan, ScoredPlan) and plan.robustness else {}
    rows = [
        [
            move.beat,
            move.from_zone,
            move.to_zone,
            number(plan.beats[move.beat].calls),
            percent(shares.get(move.beat)),
        ]
        for move in plan.moves
    ]
    header = ["Beat", "From zone", "To zone", "Calls a year", "Best plans with this move"]
    note = "A move that most of the best plans share is hard to replace." if shares else ""
    return without_empty_columns(Table("Beats that move", header, rows, note, labels=3))


def shift_table(plan: Evaluation, title: str) -> Table:
    columns = zone_columns(target_of(plan))[:8]
    rows = [
        [name, shift, *(cell(part) for _, cell in columns)]
        for name, zone in plan.zones.items()
        for shift, part in zone.shifts.items()
    ]
    header = ["Zone", "Shift", *(name for name, _ in columns)]
    return without_empty_columns(Table(title, header, rows, labels=2))


def priority_table(plan: Evaluation, title: str) -> Table:
    rows = [
        [
            name,
            priority,
            number(figures.calls),
            minutes(figures.travel_minutes),
            minutes(figures.wait_minutes, zone.overloaded),
            minutes(figures.response_minutes),
            percent(zone.share_within(target_of(plan), priority)),
        ]
        for name, zone in plan.zones.items()
        for priority, figures in zone.priorities.items()
    ]
    header = ["Zone", "Priority", "Calls a year", "Travel, min", "Wait, min", "Response, min"]
    return without_empty_columns(Table(title, [*header, within(plan)], rows, labels=2))


def beat_table(plan: Evaluation, title: str) -> Table:
    today = plan.current
    rows = [
        [
            name,
            plan.assignment[name],
            number(beat.calls),
            percent(beat.busy),
            minutes(beat.travel_minutes),
            minutes(beat.response_minutes),
            minutes(today.beats[name].response_minutes if today and plan.moves else None),
        ]
        for name, beat in plan.beats.items()
    ]
    header = ["Beat", "Zone", "Calls a year", "Busy", "Travel, min", "Response, min"]
    return without_empty_columns(Table(title, [*header, "Under today's plan"], rows, labels=2))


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
    return without_empty_columns(Table(title, [*header, "Chance it beats today's"], rows))


def moves_in_words(plan: Evaluation) -> str:
    """`203 and 213 to zone 5; 506 to zone 6`."""
    if len(plan.moves) > _MOST_LISTED_MOVES:
        return count(len(plan.moves), "beat")
    arrivals: dict[str, list[str]] = {zone: [] for zone in plan.zone_ids}
    for move in plan.moves:
        arrivals[move.to_zone].append(move.beat)
    return "; ".join(
        f"{in_words(beats, len(beats))} to zone {zone}" for zone, beats in arrivals.items() if beats
    )


def citywide_table(today: ScoredPlan | None, plan: ScoredPlan) -> Table | None:
    """Response over the whole city, for all calls and for each priority."""
    plans = [("Today's plan", today), ("Proposed", plan)] if today else [("", plan)]
    figures: list[tuple[str, Callable[[ScoredPlan, str | None], str]]] = [
        ("Mean, min", lambda p, calls: number(p.response_minutes(calls), 2)),
        (within(plan), lambda p, calls: percent(p.share_within(p.target_minutes, calls), 1)),
        ("90% within, min", lambda p, calls: minutes(p.response_percentile(90, calls))),
    ]
    rows = [
        [
            "All calls" if priority is None else f"Priority {priority}",
            *(cell(each, priority) for _, each in plans for _, cell in figures),
        ]
        for priority in [None, *priorities_of(plan)]
    ]
    if all(cell == MISSING for row in rows for cell in row[1:]):
        return None
    return Table(
        "Response across the city",
        ["Calls", *(name for _ in plans for name, _ in figures)],
        rows,
        groups=[("", 1), *((name, len(figures)) for name, _ in plans)] if today else (),
    )


def interval_table(plan: Evaluation) -> Table:
    rows = [
        [name, figure.replace("_", " "), significant(low), significant(high)]
        for name, zone in plan.zones.items()
        for figure, (low, high) in zone.intervals.items()
    ]
    return Table(
        "95% confidence intervals of estimated figures",
        ["Zone", "Figure", "From", "To"],
        rows,
        labels=2,
    )
