"""Charts of plans: zone bars, benefit against moves, and the surrogate's fit."""

from collections.abc import Mapping, Sequence

import attrs
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from zoneframe.model.evaluation import OVERLOADED, Evaluation
from zoneframe.model.results.result import Result, SurrogateFit
from zoneframe.outputs import palette
from zoneframe.report.charts.axes import agreement, figures_axis, key_above, magnitude, rows_axes
from zoneframe.report.charts.chart import Chart
from zoneframe.report.charts.figures import COLUMN_INCHES
from zoneframe.wording import is_penalty, number, percent, relative_change, shortened


@attrs.frozen
class Bars:
    """One series of a bar chart."""

    name: str
    colour: str
    values: Mapping[str, float | None]
    """By zone; None for one that is overloaded."""


def bar_chart(title: str, unit: str, series: Sequence[Bars], decimals: int = 0) -> Chart:
    """A row for each zone, with a bar from each series that has the zone."""
    zones = list(dict.fromkeys(zone for each in series for zone in each.values))
    few = len(zones) <= 14

    def draw(axes: Axes) -> None:
        thickness = 0.78 / len(series)
        for place, each in enumerate(series):
            rows = np.array([zones.index(zone) for zone in each.values])
            middles = rows + (place - (len(series) - 1) / 2) * thickness
            lengths = [value or 0.0 for value in each.values.values()]
            bars = axes.barh(middles, lengths, 0.92 * thickness, color=each.colour, label=each.name)
            texts = [
                "overloaded" if value is None else number(value, decimals) if few else ""
                for value in each.values.values()
            ]
            if any(texts):
                axes.bar_label(bars, texts, padding=3, size=7.5 if few else 5)
        rows_axes(axes, [shortened(zone) for zone in zones], unit)
        axes.tick_params(axis="y", labelsize=9 if few else 6.5)
        axes.set(ylabel="Zone", xmargin=0.16)
        axes.set_xlim(left=0)
        if len(series) > 1:
            key_above(axes)

    return Chart(title, draw, (COLUMN_INCHES, 0.9 + len(zones) * (0.33 if few else 0.11)))


def zone_bars(today: Evaluation | None, best: Evaluation | None) -> dict[str, Chart]:
    plans = (("Today's plan", palette.BEFORE, today), ("Proposed", palette.AFTER, best))

    def series(figure: str) -> list[Bars]:
        return [
            Bars(name, colour, {zone: getattr(each, figure) for zone, each in plan.zones.items()})
            for name, colour, plan in plans
            if plan is not None
        ]

    hours, responses = series("workload_hours"), series("response_minutes")
    charts = {}
    if hours:
        charts["workload-bars"] = bar_chart("Workload by zone", "Hours a year", hours)
    if any(value is not None for each in responses for value in each.values.values()):
        unit = "Minutes from call to arrival"
        bars = bar_chart("Mean response by zone", unit, responses, 1)
        note = "A zone's mean also changes when it gains or loses a beat that is quick to reach."
        charts["response-bars"] = attrs.evolve(bars, note=note if today and best else "")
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
                spot = limit, 100 * gain
                axes.annotate(percent(gain, 1), spot, (3, -11), textcoords="offset points", size=8)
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
        agreement(axes, exact / factor, approximate / factor)
        figures_axis(axes, f"Approximate score{unit}")
        figures_axis(axes, f"Score by the full model{unit}", "x")

    note = "Each dot is a plan that the approximation had not seen. On the line, the two agree."
    if not steady.all():
        note += f" Overloaded plans have no score, and {(~steady).sum():,} are left out."
    return {"surrogate": Chart("The approximation against the full model", draw, note=note)}
