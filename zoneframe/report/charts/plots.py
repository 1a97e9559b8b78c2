"""Charts of plans: zone bars, benefit against moves, and the surrogate's fit."""

from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from zoneframe.model.evaluation import OVERLOADED, Evaluation
from zoneframe.model.results.result import Result, SurrogateFit
from zoneframe.outputs import palette
from zoneframe.report.charts.axes import Axis, counts, magnitude, rows
from zoneframe.report.charts.chart import Chart
from zoneframe.report.charts.plot import Plot
from zoneframe.wording import is_penalty, number, percent, relative_change, shortened

_MOST_BARS = 14


@attrs.frozen
class Bars:
    """One series of a bar chart."""

    name: str
    colour: str
    values: Mapping[str, float | None]
    """By zone; None for one that is overloaded."""


def bar_chart(
    title: str, unit: str, series: Sequence[Bars], decimals: int = 0, noun: str = "Zone"
) -> Chart:
    """A row for each zone, with a bar from each series that has the zone."""
    zones = list(dict.fromkeys(zone for each in series for zone in each.values))
    few = len(zones) <= 14

    plot, thickness = Plot(), 0.78 / len(series)
    for place, each in enumerate(series):
        name = each.name if len(series) > 1 else ""
        for zone, value in each.values.items():
            row = zones.index(zone) + (place - (len(series) - 1) / 2) * thickness
            plot.bar(row, value or 0.0, 0.92 * thickness, each.colour, name)
            if few or value is None:
                text = "overloaded" if value is None else number(value, decimals)
                plot.label(value or 0.0, row, text, (3, 0), size=7.5 if few else 5, align="left")
    names = rows([shortened(zone) for zone in zones], noun, 9 if few else 6.5)
    height = 65 + len(zones) * (24 if few else 8)
    return Chart(title, plot.picture(Axis(unit, low=0, margin=0.18), names, height=height))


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


def beat_bars(today: Evaluation | None, best: Evaluation | None) -> dict[str, Chart]:
    """How even the drawn beats are. Many are too many for bars, and are shown in rank order."""
    plans = (("Today's plan", palette.BEFORE, today), ("Proposed", palette.AFTER, best))
    series = [
        Bars(name, colour, {beat: figures.calls for beat, figures in plan.beats.items()})
        for name, colour, plan in plans
        if plan is not None and plan.drawing is not None
    ]
    if not series:
        return {}
    title, unit = "Calls in each beat", "Calls a year"
    if (most := max(len(each.values) for each in series)) <= _MOST_BARS:
        return {"beat-calls": bar_chart(title, unit, series, noun="Beat")}
    plot = Plot()
    for each in series:
        calls = sorted((value or 0.0 for value in each.values.values()), reverse=True)
        plot.line(range(1, len(calls) + 1), calls, each.colour, name=each.name)
    picture = plot.picture(counts("Beats, from the busiest", 1, most), Axis(unit, low=0))
    return {"beat-calls": Chart(title, picture, "A level line means that the beats are even.")}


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

    values = [100 * gain for gain in gains] or [scores[limit] for limit in limits]
    plot = Plot()
    plot.line(limits, values, palette.AFTER)
    plot.dots(limits, values, palette.AFTER)
    for limit, gain in zip(limits, gains if len(gains) <= 9 else (), strict=False):
        if limit:
            plot.label(limit, 100 * gain, percent(gain, 1), (3, -8), size=8, align="left")
    moves = counts("Moves allowed", limits[0], limits[-1])
    benefit = Axis("Improvement on today's score, %" if gains else "Score")
    picture = plot.picture(moves, benefit, spare=14)
    return {"frontier": Chart("Benefit against the number of moves", picture)}


def surrogate_chart(fit: SurrogateFit | None) -> dict[str, Chart]:
    if fit is None:
        return {}
    steady = np.maximum(fit.exact, fit.approximate) < OVERLOADED
    if not steady.any():
        return {}
    exact, approximate = fit.exact[steady], fit.approximate[steady]
    factor, unit = magnitude(float(np.abs(exact).max()))
    plot = Plot()
    plot.agreement(exact / factor, approximate / factor)
    picture = plot.picture(Axis(f"Score by the full model{unit}"), Axis(f"Approximate score{unit}"))
    note = "Each dot is a plan that the approximation had not seen. On the line, the two agree."
    if not steady.all():
        note += f" Overloaded plans have no score, and {(~steady).sum():,} are left out."
    return {"surrogate": Chart("The approximation against the full model", picture, note)}
