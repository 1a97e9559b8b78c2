"""A comparison in words and tables, for the terminal and the page."""

from collections.abc import Iterable

from zoneframe.analysis.comparison.findings import UNCHANGED, Comparison, Difference, Interval
from zoneframe.report.pages import Table
from zoneframe.report.wording import change, count, number, percent, significant

STAGES = {
    "earlier": "A year earlier",
    "before": "Before",
    "after": "After",
    UNCHANGED: "After, in the old zones",
}


def headline(found: Comparison) -> str:
    shift = found.workload["after"].variance_change
    if shift is None or abs(shift) < 0.005:
        return f"Workload before and after {found.date}"
    verb = "fell" if shift < 0 else "rose"
    return f"The variance of workload {verb} by {percent(abs(shift))} after {found.date}"


def lead(found: Comparison) -> str:
    """What the plan did to workload, apart from what demand did."""
    if not found.moves:
        return "No beat changed zone, so any change here comes from something other than the plan."
    old, new = found.workload[UNCHANGED].variance, found.workload["after"].variance
    text = (
        f"The new plan moved {count(len(found.moves), 'beat')}. On the same work after the date, "
        f"the variance across its zones is {significant(new)}, and across the old zones it would "
        f"have been {significant(old)}"
    )
    if (effect := found.plan_effect) is None or not old:
        return f"{text}."
    low, high = (percent(end / old, signed=True) for end in (max(effect.low, -old), effect.high))
    return f"{text}: a change of {change(old, new)}, with a 95% interval from {low} to {high}."


def stage_table(found: Comparison) -> Table:
    rows = [
        [STAGES[name], str(span.first), str(span.last), number(span.days)]
        for name, span in found.stages.items()
    ]
    return Table("What is compared", ["Stage", "From", "To", "Days"], rows, labels=3)


def workload_table(found: Comparison) -> Table:
    columns = list(found.workload.values())
    rows = [
        [f"Zone {zone}", *(number(column.zones.get(zone)) for column in columns)]
        for zone in zones_of(found)
    ]
    rows += [
        ["Total", *(number(column.total_hours) for column in columns)],
        ["Variance", *(significant(column.variance) for column in columns)],
        ["Change in variance", *(_signed(column.variance_change) for column in columns)],
    ]
    note = "Each change is from the stage before. Both of the last two columns follow Before."
    header = ["", *(STAGES[name] for name in found.workload)]
    return Table("Workload, hours a year", header, rows, note, total=True)


def demand_table(found: Comparison) -> Table:
    rows = [
        [
            _place(shift.zone),
            number(shift.before),
            number(shift.after),
            _signed(shift.change),
            "yes" if shift.shifted else "no",
        ]
        for shift in found.demand
    ]
    return Table(
        f"Demand, {found.measure} a year",
        ["", "Before", "After", "Change", "Shifted"],
        rows,
        "Both columns use the new plan's zones, so that they cover the same ground.",
    )


def time_table(found: Comparison, priority: str | None) -> Table:
    chosen = [row for row in found.times if row.priority == priority]
    measures = list(dict.fromkeys(row.measure for row in chosen))
    per_measure = [
        heading
        for stage in found.stages
        for heading in (stage.capitalize(), "Change")[: 1 + (stage != next(iter(found.stages)))]
    ]

    def cells(zone: str | None) -> Iterable[str]:
        for row in chosen:
            yield number(row.citywide if zone is None else row.zones.get(zone), 2)
            if row.stage != chosen[0].stage:
                yield _signed(row.change if zone is None else row.zone_changes.get(zone))

    return Table(
        f"Mean minutes a call, {'all calls' if priority is None else f'priority {priority}'}",
        ["", *per_measure * len(measures)],
        [[_place(zone), *cells(zone)] for zone in (*zones_of(found), None)] if chosen else [],
        total=True,
        groups=[("", 1), *((measure.capitalize(), len(per_measure)) for measure in measures)],
    )


def citywide_time_table(found: Comparison) -> Table:
    rows: dict[tuple[str, str], list[str]] = {}
    for row in found.times:
        calls = "All" if row.priority is None else f"Priority {row.priority}"
        cells = rows.setdefault((calls, row.measure), [])
        cells += [number(row.citywide, 2), *([_signed(row.change)] if row.stage == "after" else ())]
    header = ["Calls", "Measure", *(STAGES[stage] for stage in found.stages), "Change"]
    listed = [[*labels, *cells] for labels, cells in rows.items()]
    return Table("Mean minutes a call, citywide", header, listed, labels=2)


def difference_title(found: Comparison) -> str:
    return "Difference in differences" if "earlier" in found.stages else "Difference"


def difference_table(found: Comparison, *, by_zone: bool) -> Table:
    rows = [
        [
            figure_name(each),
            *([_place(each.zone)] if by_zone else ()),
            _verdict(each),
            significant(each.before, 3),
            *(_with_sign(value) for value in (each.estimate, each.low, each.high)),
        ]
        for each in found.differences
        if (each.zone is not None) == by_zone
    ]
    labels = ["Daily figure", *(["Zone"] if by_zone else ()), "Finding"]
    return Table(
        f"{difference_title(found)}, {'by zone' if by_zone else 'citywide'}",
        [*labels, "Level before", "Estimate", "95% low", "95% high"],
        rows,
        "Workload varies across zones, in hours² a day. Times vary across a day's calls, in "
        "minutes², and their means are in minutes.",
        labels=len(labels),
    )


def figure_name(difference: Difference) -> str:
    if difference.statistic == "mean":
        return f"Mean {difference.measure}"
    return f"Variance of {difference.measure}"


def zones_of(found: Comparison) -> list[str]:
    return list(dict.fromkeys(zone for row in found.workload.values() for zone in row.zones))


def _verdict(interval: Interval) -> str:
    if not interval.significant:
        return "no clear change"
    return "lower" if interval.estimate < 0 else "higher"


def _place(zone: str | None) -> str:
    return "Citywide" if zone is None else f"Zone {zone}"


def _signed(share: float | None) -> str:
    return percent(share, 1, signed=True)


def _with_sign(value: float) -> str:
    return ("+" if value > 0 else "") + significant(value, 3)
