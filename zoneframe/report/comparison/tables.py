"""A comparison in words and tables, for the terminal and the page."""

from collections.abc import Iterable, Iterator

from zoneframe.model.arrays import HOURS_PER_YEAR
from zoneframe.report.text.table import Table
from zoneframe.tasks.compare.findings import UNCHANGED, Comparison, Difference, Interval
from zoneframe.wording import MISSING, count, number, percent, signed_percent, significant

STAGES = {
    "earlier": "A year earlier",
    "before": "Before",
    "after": "After",
    UNCHANGED: "After, in the old zones",
}


def summary(found: Comparison) -> Iterator[str | Table]:
    """What the terminal shows."""
    yield f"{headline(found)}.\n{lead(found)}\n"
    yield from (stage_table(found), workload_table(found), unit_table(found), transfer_table(found))
    yield from (citywide_time_table(found), difference_table(found, by_zone=False))
    yield "\n  - ".join(["What this cannot show", *found.limits])


def headline(found: Comparison) -> str:
    shift = found.workload["after"].variance_change
    if shift is None or abs(shift) < 0.005:
        return "Workload before and after the change"
    return f"The variance of workload {'fell' if shift < 0 else 'rose'} by {percent(abs(shift))}"


def lead(found: Comparison) -> str:
    """What the plan did to workload, apart from what demand did."""
    day = f"{found.date.day} {found.date:%B %Y}"
    lost = sum(transfer.units for transfer in found.transfers)
    with_units = f", and the plan transfers {count(lost, 'unit')}" if lost else ""
    if not found.moves:
        rest = with_units or ", so any change here has some other cause"
        return f"No {found.place} changed zone on {day}{rest}."
    old, new = found.workload[UNCHANGED].variance, found.workload["after"].variance
    text = (
        f"On {day}, {count(len(found.moves), found.place)} changed zone{with_units}. The work that "
        f"followed has a variance of {significant(new)} across the new zones, and would have had "
        f"{significant(old)} across the old."
    )
    if (effect := found.plan_effect) is None:
        return text
    ends = " to ".join(significant(end, 3, signed=True) for end in (effect.low, effect.high))
    return f"{text} The 95% interval of that difference is {ends}."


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
        for zone in _zones(found)
    ]
    rows += [
        ["Total", *(number(column.total_hours) for column in columns)],
        ["Variance", *(significant(column.variance) for column in columns)],
        ["Change in variance", *(signed_percent(column.variance_change) for column in columns)],
    ]
    note = "Changes are year on year, so both of the last two are from Before."
    header = ["", *(STAGES[name] for name in found.workload)]
    return Table("Workload, hours a year", header, rows, note, total=True)


def unit_table(found: Comparison) -> Table:
    """Even hours relieve no officer unless the hours of a unit change."""

    def cells(zones: list[str]) -> list[str]:
        units, hours = [], []
        for stage, by_zone in found.units.items():
            units.append(sum(by_zone.get(zone, 0) for zone in zones))
            hours.append(sum(found.workload[stage].zones.get(zone, 0) for zone in zones))
        busy = (h / HOURS_PER_YEAR / n if n else None for h, n in zip(hours, units, strict=True))
        return [*(number(n, 1) for n in units), *(percent(share, 1) for share in busy)]

    rows = [[_place(zone), *cells([zone])] for zone in _zones(found)]
    return Table(
        "Units, and their share of time on calls",
        ["", "Units before", "Units after", "Busy before", "Busy after"],
        [*rows, [_place(None), *cells(_zones(found))]],
        "Where the plan has no units column, units follow the study's [staffing]: by default, "
        "they move with their beats.",
        total=True,
    )


def move_table(found: Comparison) -> Table:
    rows = [[move.beat, move.from_zone, move.to_zone] for move in found.moves]
    return Table("Moves", [found.place.title(), "From zone", "To zone"], rows, labels=3)


def transfer_table(found: Comparison) -> Table:
    rows = [
        [each.from_zone, each.to_zone or MISSING, each.shift or MISSING, number(each.units)]
        for each in found.transfers
    ]
    header = ["From zone", "To zone", "Shift", "Units"]
    return Table("Transfers", header, rows, labels=2).without_empty_columns()


def demand_table(found: Comparison) -> Table:
    rows = [
        [
            _place(shift.zone),
            number(shift.before),
            number(shift.after),
            signed_percent(shift.change),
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
    rows = {(row.measure, row.stage): row for row in found.times if row.priority == priority}
    measures = list(dict.fromkeys(measure for measure, _ in rows))
    changes = ["after", "before"] if "earlier" in found.stages else ["after"]
    headings = ["Before", "After", "Change", "Prior change"][: 2 + len(changes)]

    def cells(zone: str | None) -> Iterable[str]:
        for measure in measures:
            for row in (rows[measure, stage] for stage in ("before", "after")):
                yield number(row.citywide if zone is None else row.zones.get(zone), 2)
            for row in (rows[measure, stage] for stage in changes):
                yield signed_percent(row.change if zone is None else row.zone_changes.get(zone))

    return Table(
        f"Mean minutes a call, {'all calls' if priority is None else f'priority {priority}'}",
        ["", *headings * len(measures)],
        [[_place(zone), *cells(zone)] for zone in (*_zones(found), None)],
        total=True,
        groups=[("", 1), *((measure.capitalize(), len(headings)) for measure in measures)],
    )


def citywide_time_table(found: Comparison) -> Table:
    rows: dict[tuple[str, str], list[str]] = {}
    for row in found.times:
        calls = "All" if row.priority is None else f"Priority {row.priority}"
        cells = rows.setdefault((calls, row.measure), [])
        cells.append(number(row.citywide, 2))
        if row.stage == "after":
            cells.append(signed_percent(row.change))
    header = ["Calls", "Measure", *(STAGES[stage] for stage in found.stages), "Change"]
    listed = [[*labels, *cells] for labels, cells in rows.items()]
    return Table("Mean minutes a call, citywide", header, listed, labels=2)


def difference_table(found: Comparison, *, by_zone: bool) -> Table:
    rows = [
        [
            figure_name(each),
            *([_place(each.zone)] if by_zone else ()),
            _verdict(each),
            significant(each.before, 3),
            *(significant(end, 3, signed=True) for end in (each.estimate, each.low, each.high)),
        ]
        for each in found.differences
        if (each.zone is not None) == by_zone
    ]
    title = "Difference in differences" if "earlier" in found.stages else "Difference"
    labels = ["Daily figure", *(["Zone"] if by_zone else ()), "Finding"]
    return Table(
        f"{title}, {'by zone' if by_zone else 'citywide'}",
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


def _zones(found: Comparison) -> list[str]:
    return list(dict.fromkeys(zone for row in found.workload.values() for zone in row.zones))


def _verdict(interval: Interval) -> str:
    if not interval.significant:
        return "no clear change"
    return "lower" if interval.estimate < 0 else "higher"


def _place(zone: str | None) -> str:
    return "Citywide" if zone is None else f"Zone {zone}"
