"""The report's charts of plans: zone bars, benefit against moves, and the surrogate's fit."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from zoneframe.report import palette
from zoneframe.report.chart import Chart, tick_text
from zoneframe.report.figures import COLUMN_INCHES
from zoneframe.report.wording import is_penalty, number, percent, relative_change, shortened
from zoneframe.values.evaluation import OVERLOADED, Evaluation
from zoneframe.values.metrics import ZoneMetrics
from zoneframe.values.result import Result, SurrogateFit


def figures_axis(axes: Axes, label: str, which: str = "y") -> None:
    """A value axis with a light grid and numbers as people write them."""
    axis = axes.yaxis if which == "y" else axes.xaxis
    axis.set_major_locator(MaxNLocator(5 if which == "y" else 4, steps=[1, 2, 2.5, 5, 10]))
    axis.set_major_formatter(FuncFormatter(tick_text))
    axis.set_label_text(label)
    axis.grid(True)
    axis.set_tick_params(length=0)
    axes.spines["left" if which == "y" else "bottom"].set_visible(False)


def key_above(axes: Axes) -> None:
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0.2, borderpad=0)


def zone_bars(today: Evaluation | None, best: Evaluation | None) -> dict[str, Chart]:
    series = [
        (name, plan, colour)
        for name, plan, colour in (
            ("Today's plan", today, palette.BEFORE),
            ("Proposed", best, palette.AFTER),
        )
        if plan is not None
    ]
    zones = list(dict.fromkeys(zone for _, plan, _ in series for zone in plan.zones))
    few = len(zones) <= 14

    def chart(
        title: str, unit: str, figure: Callable[[ZoneMetrics], float | None], decimals: int
    ) -> Chart:
        def draw(axes: Axes) -> None:
            thickness = 0.78 / len(series)
            for place, (name, plan, colour) in enumerate(series):
                rows = [row for row, zone in enumerate(zones) if zone in plan.zones]
                values = [figure(plan.zones[zones[row]]) for row in rows]
                middles = np.array(rows) + (place - (len(series) - 1) / 2) * thickness
                lengths = [value or 0.0 for value in values]
                bars = axes.barh(middles, lengths, 0.92 * thickness, color=colour, label=name)
                texts = [
                    "overloaded" if value is None else number(value, decimals) if few else ""
                    for value in values
                ]
                if any(texts):
                    axes.bar_label(bars, texts, padding=3, size=7.5 if few else 5)
            names = [shortened(zone) for zone in zones]
            axes.set_yticks(range(len(zones)), names, size=9 if few else 6.5)
            axes.set(ylim=(len(zones) - 0.5, -0.5), ylabel="Zone", xmargin=0.16)
            axes.tick_params(axis="y", length=0)
            figures_axis(axes, unit, "x")
            if len(series) > 1:
                key_above(axes)

        return Chart(title, draw, (COLUMN_INCHES, 0.9 + len(zones) * (0.33 if few else 0.11)))

    charts = {}
    if series:
        title, unit = "Workload by zone", "Hours a year"
        charts["workload-bars"] = chart(title, unit, lambda zone: zone.workload_hours, 0)
    if any(z.response_minutes is not None for _, plan, _ in series for z in plan.zones.values()):
        title, unit = "Mean response by zone", "Minutes from call to arrival"
        charts["response-bars"] = chart(title, unit, lambda zone: zone.response_minutes, 1)
    return charts


def frontier_chart(result: Result) -> dict[str, Chart]:
    scores = {limit: plan.objective for limit, plan in result.frontier.items()}
    today = result.current
    if today is not None and not today.violations:
        scores.setdefault(0, today.objective)
    limits = sorted(limit for limit, score in scores.items() if not is_penalty(score))
    if len(limits) < 2:
        return {}
    changes = [
        relative_change(today.objective if today else None, scores[limit]) for limit in limits
    ]
    gains = [-change for change in changes if change is not None]

    def draw(axes: Axes) -> None:
        values = [100 * gain for gain in gains] or [scores[limit] for limit in limits]
        axes.plot(limits, values, "o-", color=palette.AFTER, clip_on=False)
        for limit, gain in zip(limits, gains if len(gains) <= 9 else (), strict=False):
            if limit:
                place: dict[str, Any] = {
                    "xytext": (3, -11),
                    "textcoords": "offset points",
                }
                axes.annotate(percent(gain, 1), (limit, 100 * gain), size=8, **place)
        ticks = MaxNLocator(integer=True).tick_values(limits[0], limits[-1])
        axes.set_xticks([tick for tick in ticks if limits[0] <= tick <= limits[-1]])
        axes.set(xlabel="Moves allowed", xmargin=0.1)
        figures_axis(axes, "Improvement on today's score, %" if gains else "Score")

    return {"frontier": Chart("Benefit against the number of moves", draw)}


def surrogate_chart(fit: SurrogateFit | None) -> dict[str, Chart]:
    if fit is None:
        return {}
    steady = np.maximum(fit.exact, fit.approximate) < OVERLOADED
    if not steady.any():
        return {}
    exact, approximate = fit.exact[steady], fit.approximate[steady]
    factor, unit = magnitude(float(np.abs(exact).max()))

    def draw(axes: Axes) -> None:
        ends = np.array([exact.min(), exact.max()]) / factor
        axes.plot(ends, ends, color=palette.BEFORE, linewidth=1)
        axes.plot(exact / factor, approximate / factor, "o", color=palette.AFTER, alpha=0.55, mew=0)
        figures_axis(axes, f"Approximate score{unit}")
        figures_axis(axes, f"Score by the full model{unit}", "x")

    note = "Each dot is a plan that the approximation had not seen. On the line, the two agree."
    if not steady.all():
        note += f" Overloaded plans have no score, and {(~steady).sum():,} are left out."
    return {"surrogate": Chart("The approximation against the full model", draw, note=note)}


def magnitude(largest: float) -> tuple[float, str]:
    """A divisor that keeps an axis's numbers short, and the words for it."""
    for factor, word in ((1e12, "trillions"), (1e9, "billions"), (1e6, "millions")):
        if largest >= 2 * factor:
            return factor, f", {word}"
    return 1.0, ""
