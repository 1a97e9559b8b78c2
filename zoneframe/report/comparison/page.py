"""`compare.html` and its charts."""

import numpy as np
from matplotlib.axes import Axes

from zoneframe.model.records.audit import Audit
from zoneframe.outputs import palette
from zoneframe.report.charts.axes import figures_axis, key_above, magnitude, rows_axes
from zoneframe.report.charts.chart import Chart
from zoneframe.report.charts.figures import COLUMN_INCHES
from zoneframe.report.charts.plots import Bars, bar_chart
from zoneframe.report.comparison import tables
from zoneframe.report.pages.rendering import render_page
from zoneframe.report.text.table import Table
from zoneframe.tasks.compare.findings import UNCHANGED, Comparison, Density, Difference
from zoneframe.tasks.compare.stages import MEASURES
from zoneframe.wording import change, number, percent, shortened, significant

_COLOURS = {"before": palette.BEFORE, "after": palette.AFTER}
_THIRD_INCHES = 3.1
_MOST_ZONES_BY_DAY = 8


def comparison_html(found: Comparison, name: str, audit: Audit) -> str:
    priorities = dict.fromkeys(row.priority for row in found.times)
    variances = [each for each in found.differences if each.statistic == "variance"]
    by_zone = [[each for each in variances if each.measure == measure] for measure in MEASURES]
    moves = [[move.beat, move.from_zone, move.to_zone] for move in found.moves]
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
        zone_charts=[_interval_chart(rows) for rows in by_zone if rows],
        zone_day_charts=_zone_day_charts(variances),
        move_table=Table("Moves", ["Beat", "From zone", "To zone"], moves, labels=3),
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

    def draw(axes: Axes) -> None:
        names = [tables.STAGES[name].replace(", ", ",\n") for name in found.workload]
        colours = [_COLOURS.get(name, palette.BEFORE) for name in found.workload]
        bars = axes.bar(names, np.array(variances) / factor, 0.6, color=colours)
        bars[list(found.workload).index(UNCHANGED)].set(facecolor="none", edgecolor=palette.AFTER)
        axes.bar_label(bars, [significant(v / factor, 3) for v in variances], padding=3, size=8)
        axes.set_ymargin(0.12)
        figures_axis(axes, f"Hours²{unit}")

    note = "Lower is more even. The open bar is the same work as After, summed in the old zones."
    return Chart("Variance of the zones' workloads", draw, (COLUMN_INCHES, 2.7), note)


def _density_chart(density: Density) -> Chart:
    def draw(axes: Axes) -> None:
        for stage, colour in _COLOURS.items():
            curve = density.curves[stage]
            axes.plot(density.minutes, curve, color=colour, label=stage.title())
            axes.fill_between(density.minutes, curve, color=colour, alpha=0.12, linewidth=0)
            axes.axvline(density.means[stage], color=colour, linestyle=":", linewidth=1.2)
        axes.set(xlabel="Minutes", xlim=(0, density.minutes[-1]), ylim=(0, None), yticks=[])
        axes.spines["left"].set_visible(False)
        key_above(axes)

    calls = "all calls" if density.priority is None else f"priority {density.priority}"
    before, after = density.zero_shares.values()
    note = ""
    if max(before, after) >= 0.005:
        note = f"Not drawn: times of zero, {percent(before)} before and {percent(after)} after."
    return Chart(f"{density.measure.title()}, {calls}", draw, (_THIRD_INCHES, 2.1), note)


def _day_chart(difference: Difference) -> Chart:
    points = difference.points
    assert points is not None
    reach = 1.15 * float(np.quantile(np.abs(points), 0.97)) or 1.0
    unit = "hours²" if difference.measure == "workload" else "minutes²"

    def draw(axes: Axes) -> None:
        axes.plot([-reach, reach], [-reach, reach], "--", color=palette.MUTED, linewidth=1)
        shown = np.clip(points, -reach, reach).T
        axes.plot(*shown, "o", color=palette.AFTER, alpha=0.4, ms=3.5, mew=0, clip_on=False)
        figures_axis(axes, f"Change across the date, {unit}")
        figures_axis(axes, f"Change a year earlier, {unit}", "x")
        axes.set(xlim=(-reach, reach), ylim=(-reach, reach))

    if difference.zone is None:
        return Chart(tables.figure_name(difference), draw, (COLUMN_INCHES, 3.2))
    title = f"Zone {shortened(difference.zone)}, {difference.measure}"
    return Chart(title, draw, (_THIRD_INCHES, 2.7))


def _zone_day_charts(variances: list[Difference]) -> list[Chart]:
    """Each zone's three times in a row, unless the zones are too many to look through."""
    drawn = [each for each in variances if each.zone is not None and each.points is not None]
    zones = list(dict.fromkeys(each.zone for each in drawn))
    if len(zones) > _MOST_ZONES_BY_DAY:
        return []
    return [_day_chart(each) for zone in zones for each in drawn if each.zone == zone]


def _interval_chart(rows: list[Difference]) -> Chart:
    def draw(axes: Axes) -> None:
        axes.axvline(0, color=palette.MUTED, linewidth=1)
        for place, row in enumerate(rows):
            colour = palette.AFTER if row.significant else palette.BEFORE
            axes.plot([row.low, row.high], [place, place], color=colour)
            axes.plot(row.estimate, place, "o", color=colour, ms=5)
        rows_axes(
            axes,
            ["City" if row.zone is None else shortened(row.zone, 10) for row in rows],
            "Minutes²",
        )

    return Chart(tables.figure_name(rows[0]), draw, (_THIRD_INCHES, 0.7 + 0.2 * len(rows)))
