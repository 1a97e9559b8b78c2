"""Demand, workload and its variance over time: the charts, and the paper's Table 1."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from zoneframe.model.results.result import PeriodWorkload, Result
from zoneframe.outputs import palette
from zoneframe.report.charts.axes import figures_axis, key_above, magnitude
from zoneframe.report.charts.chart import Chart
from zoneframe.report.text.table import Table
from zoneframe.wording import MISSING, PLAN_NAMES, change, number, shortened

_MOST_OBSERVED_ROWS = 6
_MOST_FORECAST_ROWS = 4
_MOST_ZONE_COLUMNS = 8
_STYLES = {"today": ("Today's plan", palette.BEFORE), "proposed": ("Proposed", palette.AFTER)}

Hours = Mapping[str, float]


def variance(hours: Hours) -> float:
    return float(np.var(list(hours.values())))


def plans_over_time(result: Result) -> dict[str, list[Hours]]:
    """Zone workloads in every period, for `today` and, where it differs, `proposed`."""
    found = {
        "today": [row.current for row in result.timeline if row.current],
        "proposed": [row.proposed for row in result.timeline if row.proposed],
    }
    if found["today"] == found["proposed"]:
        del found["proposed"]
    return {
        name: rows for name, rows in found.items() if rows and len(rows) == len(result.timeline)
    }


def trend_charts(result: Result) -> dict[str, Chart]:
    charts = _demand_chart(result)
    plans = plans_over_time(result)
    if len(result.timeline) < 2 or not plans:
        return charts
    charts["trend-variance"] = _variance_chart(result.timeline, plans)
    every = [value for rows in plans.values() for hours in rows for value in hours.values()]
    for name, rows in plans.items():
        title = f"Zone workloads under {PLAN_NAMES[name]}"
        charts[f"trend-{name}"] = _zones_chart(title, result.timeline, rows, min(every), max(every))
    return charts


def timeline_table(result: Result) -> Table | None:
    """Zone workloads, their total and variance, and its change from the last observed period."""
    plans, timeline = plans_over_time(result), result.timeline
    if not plans:
        return None
    last_observed = max(sum(not row.forecast for row in timeline) - 1, 0)
    places = range(len(timeline))
    shown = [
        *places[: last_observed + 1][-_MOST_OBSERVED_ROWS:],
        *places[last_observed + 1 :][-_MOST_FORECAST_ROWS:],
    ]
    base = next(iter(plans.values()))[last_observed]
    zones = list(dict.fromkeys(zone for rows in plans.values() for zone in rows[0]))
    each_zone = len(zones) <= _MOST_ZONE_COLUMNS

    def figures(hours: Hours) -> list[str]:
        ends = min(hours.values()), max(hours.values())
        loads = [hours.get(zone) for zone in zones] if each_zone else ends
        spread = variance(hours)
        difference = MISSING if hours is base else change(variance(base), spread)
        return [*map(number, loads), number(sum(hours.values())), number(spread), difference]

    names = [row.period + (" forecast" if row.forecast else "") for row in timeline]
    rows = [
        [_STYLES[plan][0], names[place], *figures(periods[place])]
        for plan, periods in plans.items()
        for place in shown
    ]
    columns = [f"Zone {zone}" for zone in zones] if each_zone else ["Lightest zone", "Busiest zone"]
    origin = f"{PLAN_NAMES[next(iter(plans))]} in {names[last_observed]}"
    note = f"Change is in the variance, from {origin}."
    if len(shown) < len(timeline) or not each_zone:
        note += " result.json has every zone in every period."
    header = ["Plan", "Period", *columns, "Total", "Variance", "Change"]
    return Table("Workload by period, hours a year", header, rows, note, labels=2)


def _demand_chart(result: Result) -> dict[str, Chart]:
    history, forecast = result.about.history, result.forecast
    if history is None or (forecast is None and len(history.periods) < 2):
        return {}
    start, last = history.periods[0], history.periods[-1]
    places = [period.ordinal - start.ordinal for period in history.periods]
    totals = history.rates.sum(axis=1)
    ahead = 0 if forecast is None else len(forecast.mean)

    def draw(axes: Axes) -> None:
        axes.plot(places, totals, **_line(palette.INK, len(places)))
        if forecast is not None:
            future = places[-1] + np.arange(ahead + 1)
            low, high = np.quantile(forecast.scenarios.sum(axis=2), [0.05, 0.95], axis=0)
            band = [totals[-1], *low], [totals[-1], *high]
            axes.fill_between(future, *band, color=palette.AFTER, alpha=0.18, linewidth=0)
            mean = [totals[-1], *forecast.mean.sum(axis=1)]
            axes.plot(future, mean, "--", color=palette.AFTER)
        steps = last.ordinal - start.ordinal + ahead + 1
        _time_axis(axes, [str(start + step) for step in range(steps)], steps - ahead)
        figures_axis(axes, "Calls a year" if history.measure == "calls" else "Hours a year")
        axes.set_ylim(0, 1.08 * axes.get_ylim()[1])

    note = "The band is the forecast's 90% range." if forecast else ""
    return {"trend-demand": Chart("Demand across the city", draw, note=note)}


def _variance_chart(timeline: Sequence[PeriodWorkload], plans: Mapping[str, list[Hours]]) -> Chart:
    spreads = {name: np.array([variance(hours) for hours in rows]) for name, rows in plans.items()}
    factor, unit = magnitude(max(values.max() for values in spreads.values()))

    def draw(axes: Axes) -> None:
        for name, values in spreads.items():
            label, colour = _STYLES[name]
            _series(axes, timeline, values / factor, colour, label)
        _timeline_axis(axes, timeline)
        figures_axis(axes, f"Hours²{unit}")
        axes.set_ylim(0, 1.08 * axes.get_ylim()[1])
        key_above(axes)

    return Chart("Variance of the zones' workloads", draw, note="Lower is more even.")


def _zones_chart(
    title: str, timeline: Sequence[PeriodWorkload], rows: list[Hours], low: float, high: float
) -> Chart:
    margin = 0.12 * (high - low) or 1.0
    zones = list(rows[0])
    few = len(zones) <= len(palette.SERIES)

    def draw(axes: Axes) -> None:
        colours = dict(zip(zones, palette.SERIES, strict=False))
        for zone in zones:
            values = [hours[zone] for hours in rows]
            if few:
                _series(axes, timeline, values, colours[zone])
            else:
                axes.plot(values, color=palette.AFTER, linewidth=0.8, alpha=0.5)
        floor = low - margin
        for zone in sorted(zones, key=rows[-1].__getitem__) if few else ():
            floor = max(rows[-1][zone], floor + 0.055 * (high - low + 2 * margin))
            axes.annotate(
                shortened(zone, 12),
                (len(rows) - 1, rows[-1][zone]),
                (1.05, floor),
                textcoords=("axes fraction", "data"),
                arrowprops={"arrowstyle": "-", "color": colours[zone], "linewidth": 0.7},
                va="center",
                size=8.5,
            )
        _timeline_axis(axes, timeline)
        figures_axis(axes, "Hours a year")
        axes.set_ylim(max(low - margin, 0), high + margin)

    return Chart(title, draw, note="Each line is a zone.")


def _series(
    axes: Axes, timeline: Sequence[PeriodWorkload], values: Any, colour: str, label: str = ""
) -> None:
    """Solid where observed, and dashed where forecast."""
    observed = sum(not row.forecast for row in timeline)
    axes.plot(values[:observed], label=label, **_line(colour, len(timeline)))
    joint = max(observed - 1, 0)
    axes.plot(range(joint, len(timeline)), values[joint:], "--", color=colour, clip_on=False)


def _line(colour: str, points: int) -> dict[str, Any]:
    if points <= 12:
        return {"color": colour, "marker": "o", "clip_on": False}
    return {"color": colour, "linewidth": 1.2}


def _timeline_axis(axes: Axes, timeline: Sequence[PeriodWorkload]) -> None:
    _time_axis(axes, [row.period for row in timeline], sum(not row.forecast for row in timeline))


def _time_axis(axes: Axes, periods: Sequence[str], observed: int) -> None:
    room = max(32 // max(map(len, periods)), 2)
    places = range(len(periods) - 1, -1, -max(-(-len(periods) // room), 1))
    axes.set_xticks(places, [periods[place] for place in places])
    edge = 0.04 * (len(periods) - 1)
    axes.set_xlim(-edge, len(periods) - 1 + edge)
    if observed < len(periods):
        axes.axvspan(observed - 1, len(periods) - 1 + edge, color=palette.WASH, zorder=0, lw=0)
        corner: dict[str, Any] = {"transform": axes.transAxes, "ha": "right", "va": "top"}
        axes.text(0.99, 0.99, "forecast", size=8, color=palette.MUTED, **corner)
