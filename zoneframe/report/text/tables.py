"""The tables of a plan that the report, the terminal and notebooks share."""

from collections.abc import Callable

from zoneframe.model.evaluation import Evaluation
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.results.headlines import differs_from_today, target_of
from zoneframe.model.results.result import ScoredPlan
from zoneframe.outputs.result_json import priorities_of
from zoneframe.report.text.table import Table
from zoneframe.wording import MISSING, minutes, number, percent, significant

Column = tuple[str, Callable[[ZoneMetrics], str]]


def _within(plan: Evaluation) -> str:
    return f"Within {target_of(plan):g} min"


def _units(units: float) -> str:
    """With shifts, they are a mean over the week."""
    return number(units, 0 if units % 1 == 0 else 1)


def _zone_columns(target: float) -> list[Column]:
    return [
        ("Units", lambda zone: _units(zone.units)),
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
    columns = _zone_columns(target_of(plan))[: 7 if brief else None]
    rows = [
        [name, number(len(plan.members(name))), *(cell(zone) for _, cell in columns)]
        for name, zone in plan.zones.items()
    ]
    header = ["Zone", "Beats", *(name for name, _ in columns)]
    return Table(title, header, rows).without_empty_columns()


def change_table(today: Evaluation, plan: Evaluation) -> Table:
    """Each zone before and after."""
    figures: list[Column] = [
        ("Units", lambda zone: _units(zone.units)),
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
    return Table("Beats that move", header, rows, note, labels=3).without_empty_columns()


def shift_table(plan: Evaluation, title: str) -> Table:
    columns = _zone_columns(target_of(plan))[:8]
    rows = [
        [name, shift, *(cell(part) for _, cell in columns)]
        for name, zone in plan.zones.items()
        for shift, part in zone.shifts.items()
    ]
    header = ["Zone", "Shift", *(name for name, _ in columns)]
    return Table(title, header, rows, labels=2).without_empty_columns()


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
    return Table(title, [*header, _within(plan)], rows, labels=2).without_empty_columns()


def beat_table(plan: Evaluation, title: str) -> Table:
    today = plan.current if plan.drawing is None and differs_from_today(plan) else None
    rows = [
        [
            name,
            plan.assignment[name],
            _units(beat.units),
            number(beat.calls),
            percent(beat.busy),
            minutes(beat.travel_minutes),
            minutes(beat.response_minutes),
            minutes(today.beats[name].response_minutes if today else None),
        ]
        for name, beat in plan.beats.items()
    ]
    header = ["Beat", "Zone", "Units", "Calls a year", "Busy", "Travel, min", "Response, min"]
    return Table(title, [*header, "Under today's plan"], rows, labels=2).without_empty_columns()


def citywide_table(today: ScoredPlan | None, plan: ScoredPlan) -> Table | None:
    """Response over the whole city, for all calls and for each priority."""
    plans = [("Today's plan", today), ("Proposed", plan)] if today else [("", plan)]
    figures: list[tuple[str, Callable[[ScoredPlan, str | None], str]]] = [
        ("Mean, min", lambda p, calls: number(p.response_minutes(calls), 2)),
        (_within(plan), lambda p, calls: percent(p.share_within(p.target_minutes, calls), 1)),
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
