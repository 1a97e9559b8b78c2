"""`compare.html` and its charts."""

import numpy as np

from zoneframe.model.records.audit import Audit
from zoneframe.outputs import palette
from zoneframe.report.charts.axes import Axis, magnitude, rows
from zoneframe.report.charts.chart import Chart
from zoneframe.report.charts.marks import DASHED, DOTTED, THIRD
from zoneframe.report.charts.plot import EDGE, Plot
from zoneframe.report.charts.plots import Bars, bar_chart
from zoneframe.report.comparison import tables
from zoneframe.report.pages.rendering import render_page
from zoneframe.tasks.compare.findings import UNCHANGED, Comparison, Density, Difference
from zoneframe.tasks.compare.stages import MEASURES
from zoneframe.wording import change, number, percent, shortened, significant

_COLOURS = {"before": palette.BEFORE, "after": palette.AFTER}
_MOST_ZONES_BY_DAY = 8


def comparison_html(found: Comparison, name: str, audit: Audit) -> str:
    priorities = dict.fromkeys(row.priority for row in found.times)
    variances = [each for each in found.differences if each.statistic == "variance"]
    by_zone = [[each for each in variances if each.measure == measure] for measure in MEASURES]
    return render_page(
        "compare.html",
        name=name,
        reading=audit.warnings,
        found=found,
        tables=tables,
        tiles=_tiles(found),
        workload_charts=[_workload_chart(found), _variance_chart(found)],
        time_tables=[tables.time_table(found, priority) for priority in priorities],
        density_charts=[_density_chart(density) for density in found.densities],
        day_charts=[_day_chart(d) for d in variances if d.zone is None and d.points is not None],
        zone_charts=[_interval_chart(each) for each in by_zone if each],
        zone_day_charts=_zone_day_charts(variances),
    )


def _tiles(found: Comparison) -> list[tuple[str, str, str]]:
    before, after = found.workload["before"].variance, found.workload["after"].variance
    city = found.demand[0]
    tiles = [
        ("Variance of workload", change(before, after), f"from {significant(before)}"),
        (
            f"{found.measure.capitalize()} a year",
            change(city.before, city.after),
            f"from {number(city.before)}",
        ),
    ]
    means = {(row.measure, row.stage): row.citywide for row in found.times if row.priority is None}
    for measure in MEASURES:
        if (measure, "after") in means:
            first, second = means[measure, "before"], means[measure, "after"]
            context = f"{number(first, 2)} to {number(second, 2)} minutes"
            tiles.append((f"Mean {measure}", change(first, second), context))
    return tiles


def _workload_chart(found: Comparison) -> Chart:
    series = [Bars(s.title(), colour, found.workload[s].zones) for s, colour in _COLOURS.items()]
    return bar_chart("Workload by zone", "Hours a year", series)


def _variance_chart(found: Comparison) -> Chart:
    variances = [row.variance for row in found.workload.values()]
    factor, unit = magnitude(max(variances))
    plot, names = Plot(), {}
    for place, (stage, row) in enumerate(found.workload.items()):
        height = row.variance / factor
        if stage == UNCHANGED:
            plot.column(place, height, None, palette.AFTER)
        else:
            plot.column(place, height, _COLOURS.get(stage, palette.BEFORE))
        plot.label(place, height, significant(height, 3), (0, 7), size=8)
        names[float(place)] = tables.STAGES[stage].replace(", ", ",\n")
    spread = Axis(f"Hours²{unit}", low=0, margin=0.12)
    picture = plot.picture(Axis(ticks=names), spread, height=194)
    note = "Lower is more even. The open bar is the same work as After, summed in the old zones."
    return Chart("Variance of the zones' workloads", picture, note)


def _density_chart(density: Density) -> Chart:
    plot, end = Plot(), float(density.minutes[-1])
    for stage, colour in _COLOURS.items():
        plot.line(density.minutes, density.curves[stage], colour, name=stage.title())
        plot.band(density.minutes, 0, density.curves[stage], colour, 0.12)
        if density.means[stage] <= end:
            plot.line(density.means[stage], [-EDGE, EDGE], colour, width=1.2, dashes=DOTTED)
    picture = plot.picture(Axis("Minutes", 0, end), Axis(low=0, ticks={}), THIRD, 151)
    calls = "all calls" if density.priority is None else f"priority {density.priority}"
    before, after = density.zero_shares.values()
    note = ""
    if max(before, after) >= 0.005:
        note = f"Not drawn: times of zero, {percent(before)} before and {percent(after)} after."
    return Chart(f"{density.measure.title()}, {calls}", picture, note)


def _day_chart(difference: Difference) -> Chart:
    points = difference.points
    assert points is not None
    reach = 1.15 * float(np.quantile(np.abs(points), 0.97)) or 1.0
    unit = "hours²" if difference.measure == "workload" else "minutes²"
    plot, shown = Plot(), np.clip(points, -reach, reach)
    plot.line([-reach, reach], [-reach, reach], palette.MUTED, width=1, dashes=DASHED)
    plot.dots(shown[:, 0], shown[:, 1], palette.AFTER, size=3.5, opacity=0.4)
    earlier = Axis(f"Change a year earlier, {unit}", -reach, reach)
    across = Axis(f"Change across the date, {unit}", -reach, reach)
    if difference.zone is None:
        return Chart(tables.figure_name(difference), plot.picture(earlier, across, height=230))
    title = f"Zone {shortened(difference.zone)}, {difference.measure}"
    return Chart(title, plot.picture(earlier, across, THIRD, 194))


def _zone_day_charts(variances: list[Difference]) -> list[Chart]:
    """Each zone's three times in a row, unless the zones are too many to look through."""
    drawn = [each for each in variances if each.zone is not None and each.points is not None]
    zones = list(dict.fromkeys(each.zone for each in drawn))
    if len(zones) > _MOST_ZONES_BY_DAY:
        return []
    return [_day_chart(each) for zone in zones for each in drawn if each.zone == zone]


def _interval_chart(differences: list[Difference]) -> Chart:
    plot = Plot()
    plot.line(0, [-EDGE, EDGE], palette.MUTED, width=1)
    for row, each in enumerate(differences):
        colour = palette.AFTER if each.significant else palette.BEFORE
        plot.line([each.low, each.high], row, colour)
        plot.dots([each.estimate], row, colour, size=6)
    names = ["City" if each.zone is None else shortened(each.zone, 10) for each in differences]
    picture = plot.picture(Axis("Minutes²"), rows(names), THIRD, 50 + 14.4 * len(names))
    return Chart(tables.figure_name(differences[0]), picture)
