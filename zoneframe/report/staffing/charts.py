"""Charts of staffing: figures against units, and the hours of the week."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np

from zoneframe.outputs import palette
from zoneframe.report.charts.axes import Axis, counts
from zoneframe.report.charts.chart import Chart
from zoneframe.report.charts.marks import DASHED, THIRD
from zoneframe.report.charts.plot import EDGE, Plot
from zoneframe.report.staffing.tables import DAYS
from zoneframe.tasks.staff.findings import Need, StaffingNeeds
from zoneframe.wording import shortened

_AXES = {
    "wait_minutes": ("wait", "Minutes", 1),
    "utilization": ("busy share", "% of the time", 100),
    "share_within_target": ("calls reached in time", "% of calls", 100),
}


def curve_charts(found: StaffingNeeds, zone: str) -> list[Chart]:
    shifts = found.zones[zone]
    points = [point for need in shifts.values() for point in need.curve]
    return [
        _curve_chart(zone, shifts, figure, getattr(found.targets, figure))
        for figure in _AXES
        if any(getattr(point, figure) is not None for point in points)
    ]


def _curve_chart(zone: str, shifts: Mapping[str, Need], figure: str, target: float | None) -> Chart:
    name, unit, scale = _AXES[figure]
    curves = {
        shift: {p.units: scale * y for p in need.curve if (y := getattr(p, figure)) is not None}
        for shift, need in shifts.items()
    }
    # Close to overload a wait is so long that it would flatten the rest of its curve.
    marked = [
        curves[s].get(n or 0, 0) for s, need in shifts.items() for n in (need.today, need.needed)
    ]
    highest = max(*marked, 4 * scale * (target or 1))
    curves = {s: {n: y for n, y in curve.items() if y <= highest} for s, curve in curves.items()}
    sizes = [point.units for need in shifts.values() for point in need.curve]

    plot, colours = Plot(), cycle(palette.SERIES if len(shifts) > 1 else [palette.AFTER])
    for (shift, need), colour in zip(shifts.items(), colours, strict=False):
        curve, label = curves[shift], shortened(shift, 8) if len(shifts) > 1 else ""
        plot.line(list(curve), list(curve.values()), colour, name=label)
        for units, fill, size in ((need.today, palette.PAPER, 8), (need.needed, colour, 5)):
            if units in curve:
                plot.dots([units], curve[units], fill, edge=colour, size=size)
    if target is not None:
        plot.line([-EDGE, EDGE], scale * target, palette.WARNING, width=1, dashes=DASHED)
    on_duty = counts("Units on duty", min(sizes), max(sizes))
    picture = plot.picture(on_duty, Axis(unit, low=0), THIRD, 158)
    return Chart(f"Zone {shortened(zone)}: {name}", picture)


def week_charts(found: StaffingNeeds, zone: str) -> list[Chart]:
    if (week := found.hours.get(zone)) is None:
        return []
    place = f"Zone {shortened(zone)}"
    units = {"Today": week.today} | ({"Needed": week.needed} if week.needed else {})
    return [
        _week_chart(f"{place}: calls", "Calls an hour", {"Calls": week.calls_per_hour}),
        _week_chart(f"{place}: units", "Units on duty", units),
    ]


def roster_chart(found: StaffingNeeds, zone: str) -> Chart:
    roster = found.rosters[zone]
    series = {"Needed": roster.wanted, "On the roster": roster.on_duty}
    return _week_chart(f"Zone {shortened(zone)}", "Officers on duty", series)


def _week_chart(title: str, unit: str, series: Mapping[str, Sequence[float]]) -> Chart:
    """The first series is an area, and a second is a line over it."""
    edges = np.repeat(np.arange(169), 2)[1:-1]
    plot = Plot()
    for place, (name, values) in enumerate(series.items()):
        steps, colour = np.repeat(values, 2), palette.AFTER if place else palette.BEFORE
        if not place:
            plot.band(edges, 0, steps, colour, 0.3)
        plot.line(edges, steps, colour, name=name, width=1.2)
    week = Axis("", 0, 168, dict(zip(range(12, 168, 24), DAYS, strict=True)))
    return Chart(title, plot.picture(week, Axis(unit, low=0, margin=0.1), height=151))
