"""`validate.html` and its charts."""

import numpy as np

from zoneframe.outputs import palette
from zoneframe.report.charts.axes import Axis, rows
from zoneframe.report.charts.chart import Chart
from zoneframe.report.charts.marks import DASHED
from zoneframe.report.charts.plot import EDGE, Plot
from zoneframe.report.charts.plots import Bars, bar_chart, surrogate_chart
from zoneframe.report.pages.rendering import render_page
from zoneframe.report.validation import tables
from zoneframe.report.validation.verdicts import verdicts
from zoneframe.tasks.validate.decisions import DESIGNS
from zoneframe.tasks.validate.findings import LeaveOneOut, Validation
from zoneframe.wording import count, number, percent, shortened


def validation_html(found: Validation, name: str) -> str:
    return render_page(
        "validate.html",
        name=name,
        found=found,
        tables=tables,
        verdicts=verdicts(found),
        own=tables.own_backtest(found),
        tiles=_tiles(found),
        forecast_charts=_forecast_charts(found),
        holdout_charts=[_holdout_chart(found.leave_one_out)] if found.leave_one_out else [],
        queue_charts=_queue_charts(found),
        surrogate_charts=list(surrogate_chart(found.surrogate).values()),
        decision_charts=_decision_charts(found),
    )


def _tiles(found: Validation) -> list[tuple[str, str, str]]:
    tiles = []
    if (own := tables.own_backtest(found)) and own.beats:
        periods = count(len(own.folds), "period")
        tiles.append(("Forecast error", percent(own.beats.error, 1), f"a beat, over {periods}"))
        tiles.append(("Intervals that held", percent(own.beats.coverage), "90% is right"))
    if check := found.leave_one_out:
        tiles.append(("Leave one out", percent(check.mean_error, 1), "mean error of a zone"))
    if found.surrogate and found.surrogate.r2 is not None:
        tiles.append(("Surrogate's R²", number(found.surrogate.r2, 4), "on unseen plans"))
    if (gain := tables.mean_changes(found).get("forecast")) is not None:
        context = f"{found.objective}, on a forecast"
        tiles.append(("Realised change", percent(gain, signed=True), context))
    return tiles


def _forecast_charts(found: Validation) -> list[Chart]:
    tests = [test for test in found.backtests if test.ahead == 1 and test.beats]
    names = [shortened(tables.label(found, test), 28) for test in tests]

    def chart(title: str, figure: str, target: float | None, note: str) -> Chart:
        plot = Plot()
        for row, test in enumerate(tests):
            colour = palette.AFTER if test.in_study else palette.BEFORE
            folds = [100 * (getattr(fold.beats, figure) or 0) for fold in test.folds]
            plot.bar(row, 100 * (getattr(test.beats, figure) or 0), 0.6, colour)
            plot.dots(folds, row, palette.INK, edge=palette.PAPER, size=5)
        if target is not None:
            plot.line(target, [-EDGE, EDGE], palette.WARNING, width=1, dashes=DASHED)
        shares = Axis("%", 0, None if target is None else 100)
        return Chart(title, plot.picture(shares, rows(names), height=50 + 25 * len(tests)), note)

    if not tests:
        return []
    return [
        chart("Mean error of a beat", "error", None, "One period ahead. Each dot is a period."),
        chart("Beats inside their 90% interval", "coverage", 90, "Bars should end near the line."),
    ]


def _holdout_chart(check: LeaveOneOut) -> Chart:
    observed, modelled = np.array([(cell.observed, cell.modelled) for cell in check.cells]).T
    plot, unit = Plot(), f"{check.measure} a year"
    plot.agreement(observed, modelled)
    picture = plot.picture(Axis(f"Observed {unit}"), Axis(f"Modelled {unit}"))
    return Chart("Modelled against observed", picture, "Each dot is a zone in a period.")


def _queue_charts(found: Validation) -> list[Chart]:
    zones = {row.zone: row for row in found.queues if row.zone is not None and row.calls}
    charts = []
    for measure in ("wait", "travel"):
        times = {zone: getattr(row, f"observed_{measure}") for zone, row in zones.items()}
        logged = {zone: minutes for zone, minutes in times.items() if minutes is not None}
        modelled = {zone: getattr(zones[zone], f"modelled_{measure}") for zone in logged}
        if any(logged.values()):
            pair = Bars("Logged", palette.BEFORE, logged), Bars("Modelled", palette.AFTER, modelled)
            charts.append(bar_chart(f"Mean {measure}", "Minutes", pair, 2))
    return charts


def _decision_charts(found: Validation) -> list[Chart]:
    changes = {name: mean for name, mean in tables.mean_changes(found).items() if name != "current"}
    if not changes:
        return []
    plot = Plot()
    for row, (design, mean) in enumerate(changes.items()):
        gains = [-100 * (d.change or 0) for d in found.decisions if d.design == design]
        plot.bar(row, -100 * mean, 0.6, palette.BEFORE if design == "hindsight" else palette.AFTER)
        plot.dots(gains, row, palette.INK, edge=palette.PAPER, size=5)
    names = rows([DESIGNS[design] for design in changes])
    picture = plot.picture(Axis("Improvement on the current plan, %"), names, height=173)
    note = "Each dot is a period, and each bar their mean."
    return [Chart("What each design realised", picture, note)]
