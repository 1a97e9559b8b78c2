"""`validate.html` and its charts."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from zoneframe.outputs import palette
from zoneframe.report.charts.axes import agreement, figures_axis, rows_axes
from zoneframe.report.charts.chart import Chart
from zoneframe.report.charts.figures import COLUMN_INCHES
from zoneframe.report.charts.plots import Bars, bar_chart, surrogate_chart
from zoneframe.report.pages.rendering import render_page
from zoneframe.report.validation import tables
from zoneframe.report.validation.verdicts import verdicts
from zoneframe.tasks.validate.decisions import DESIGNS
from zoneframe.tasks.validate.findings import LeaveOneOut, Validation
from zoneframe.wording import count, number, percent, shortened

_DOT: dict[str, Any] = {"color": palette.INK, "mec": palette.PAPER, "ms": 5, "clip_on": False}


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
        def draw(axes: Axes) -> None:
            for row, test in enumerate(tests):
                colour = palette.AFTER if test.in_study else palette.BEFORE
                folds = [100 * (getattr(fold.beats, figure) or 0) for fold in test.folds]
                axes.barh(row, 100 * (getattr(test.beats, figure) or 0), 0.6, color=colour)
                axes.plot(folds, [row] * len(folds), "o", **_DOT)
            if target is not None:
                axes.axvline(target, color=palette.WARNING, linestyle="--", linewidth=1)
                axes.set_xlim(0, 100)
            rows_axes(axes, names, "%")

        return Chart(title, draw, (COLUMN_INCHES, 0.7 + 0.35 * len(tests)), note)

    if not tests:
        return []
    return [
        chart("Mean error of a beat", "error", None, "One period ahead. Each dot is a period."),
        chart("Beats inside their 90% interval", "coverage", 90, "Bars should end near the line."),
    ]


def _holdout_chart(check: LeaveOneOut) -> Chart:
    observed, modelled = np.array([(cell.observed, cell.modelled) for cell in check.cells]).T

    def draw(axes: Axes) -> None:
        agreement(axes, observed, modelled)
        figures_axis(axes, f"Modelled {check.measure} a year")
        figures_axis(axes, f"Observed {check.measure} a year", "x")

    return Chart("Modelled against observed", draw, note="Each dot is a zone in a period.")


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

    def draw(axes: Axes) -> None:
        for row, (design, mean) in enumerate(changes.items()):
            colour = palette.BEFORE if design == "hindsight" else palette.AFTER
            gains = [-100 * (d.change or 0) for d in found.decisions if d.design == design]
            axes.barh(row, -100 * mean, 0.6, color=colour)
            axes.plot(gains, [row] * len(gains), "o", **_DOT)
        rows_axes(
            axes, [DESIGNS[design] for design in changes], "Improvement on the current plan, %"
        )

    note = "Each dot is a period, and each bar their mean."
    return [Chart("What each design realised", draw, (COLUMN_INCHES, 2.4), note)] if changes else []
