"""Staffing needs in tables, for the terminal and the page."""

from collections.abc import Iterator, Mapping, Sequence

from zoneframe.report.staffing import sentences
from zoneframe.report.staffing.sentences import TARGET_NAMES
from zoneframe.report.text.table import Table
from zoneframe.tasks.staff.findings import CurvePoint, RosterLine, StaffingNeeds
from zoneframe.wording import MISSING, in_words, number, percent

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def summary(found: StaffingNeeds) -> Iterator[str | Table]:
    """What the terminal shows."""
    yield f"{sentences.headline(found)}.\n{sentences.lead(found)}\n"
    yield from (need_table(found), gain_table(found), officer_table(found))
    yield from filter(None, [sentences.relief_text(found), sentences.roster_text(found)])


def need_table(found: StaffingNeeds) -> Table:
    rows = [
        [
            _names(need.limited_by),
            number(need.calls_per_hour, 1),
            number(need.today),
            "out of reach" if need.needed is None else number(need.needed),
            number(need.needed and need.needed - need.today, signed=True),
        ]
        for *_, need in found.needs
    ]
    header = ["Set by", "Calls an hour", "Today", "Needed", "Change"]
    note = "Set by names the targets that one unit fewer would miss."
    return _by_shift(found, "Units on duty", header, rows, note, labels=1)


def gain_table(found: StaffingNeeds) -> Table:
    """Each figure with today's units, with one more, and with those needed."""
    figures = _figures(found)
    rows = [
        [
            _cell(need.at(units), figure)
            for figure in figures
            for units in (need.today, need.today + 1, need.needed)
        ]
        for *_, need in found.needs
    ]
    header = ["Today", "One more", "Needed"] * len(figures)
    groups = [(name, 3) for name in figures.values()]
    return _by_shift(found, "What one more unit buys", header, rows, groups=groups)


def curve_table(found: StaffingNeeds, zone: str) -> Table:
    figures = _figures(found) | {"travel_minutes": "Travel, minutes"}
    rows = [
        [
            shift,
            in_words(
                name
                for name, units in (("today", need.today), ("needed", need.needed))
                if units == point.units
            ),
            _names(point.misses),
            number(point.units),
            *(_cell(point, figure) for figure in figures),
        ]
        for shift, need in found.zones[zone].items()
        for point in need.curve
    ]
    header = ["Shift", "", "Misses", "Units", *figures.values()]
    return Table(f"Zone {zone}", header, rows, labels=3).without_empty_columns()


def officer_table(found: StaffingNeeds) -> Table:
    def cells(zones: Sequence[str]) -> list[str]:
        sources: list[tuple[Mapping[str, object], str]] = [
            *((found.officers, name) for name in ("today", "needed")),
            *((found.rosters, name) for name in ("officers", "bound", "with_leave")),
        ]
        columns = [[getattr(of.get(zone), name, None) for zone in zones] for of, name in sources]
        return [MISSING if None in each else number(sum(filter(None, each))) for each in columns]

    rows = [[zone, *cells([zone])] for zone in found.zones]
    return Table(
        "Officers",
        ["Zone", "As today", "Needed", "Officers", "Lower bound", "With leave"],
        [*rows, ["City", *cells(list(found.zones))]],
        "The relief factor counts hours on duty, as if they could be cut to fit. A roster takes "
        f"whole tours{', and covers the peak hours too' if found.cover == 'hours' else ''}. "
        "To hire by it, use With leave.",
        total=True,
        groups=[("", 1), ("By relief factor", 2), ("On the roster", 3)],
    )


def roster_table(found: StaffingNeeds, zone: str) -> Table:
    lines = found.rosters[zone].lines
    rows = [
        [line.pattern, f"{line.start_hour:02}:00", days_text(line), number(line.officers)]
        for line in lines
    ]
    total = ["In all", "", "", number(found.rosters[zone].officers)]
    header = ["Pattern", "Starts at", "Days", "Officers"]
    weekly = all(len(line.days) == 7 for line in lines)
    note = "" if weekly else "Day 1 is the roster's first Monday."
    return Table(f"Zone {zone}", header, [*rows, total], note, labels=3, total=True)


def days_text(line: RosterLine) -> str:
    """The weekdays worked, or for a rotation of another length, the day on which it begins."""
    if len(line.days) != 7:
        return f"from day {line.first_day + 1} ({DAYS[line.first_day % 7]})"
    days = [day % 7 for day in range(line.first_day, line.first_day + 7)]
    worked = [DAYS[day] for day in days if line.days[day]]
    in_a_row = len(worked) > 2 and all(line.days[day] for day in days[: len(worked)])
    return f"{worked[0]} to {worked[-1]}" if in_a_row else ", ".join(worked)


def _by_shift(
    found: StaffingNeeds,
    title: str,
    header: list[str],
    rows: list[list[str]],
    note: str = "",
    labels: int = 0,
    groups: Sequence[tuple[str, int]] = (),
) -> Table:
    """Puts the zone before each row, and the shift too where the study has shifts."""
    names = ["Zone", "Shift"] if sentences.has_shifts(found) else ["Zone"]
    pairs = zip(found.needs, rows, strict=True)
    return Table(
        title,
        [*names, *header],
        [[*[zone, shift][: len(names)], *row] for (zone, shift, _), row in pairs],
        note,
        labels=len(names) + labels,
        groups=[("", len(names)), *groups] if groups else (),
    )


def _figures(found: StaffingNeeds) -> dict[str, str]:
    """The figures to show, with their headings."""
    figures = {"utilization": "Busy"}
    if any(point.wait_minutes is not None for *_, need in found.needs for point in need.curve):
        figures["wait_minutes"] = "Wait, minutes"
    if found.targets.share_within_target is not None:
        figures["share_within_target"] = f"Reached in {found.target_minutes:g} minutes"
    return figures


def _cell(point: CurvePoint | None, figure: str) -> str:
    value = getattr(point, figure, None)
    if value is None and point is not None and point.overloaded:
        return "overloaded"
    return number(value, 2) if figure.endswith("_minutes") else percent(value, 1)


def _names(targets: Sequence[str]) -> str:
    return in_words(TARGET_NAMES[key] for key in targets)
