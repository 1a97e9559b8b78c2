"""Demand, workload and its variance over time: the charts, and the paper's Table 1."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from zoneframe.model.results.result import PeriodWorkload, Result
from zoneframe.outputs import palette
from zoneframe.report.charts.axes import Axis, magnitude
from zoneframe.report.charts.chart import Chart
from zoneframe.report.charts.marks import DASHED, text_width
from zoneframe.report.charts.plot import EDGE, Plot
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

    plot, steps = Plot(), last.ordinal - start.ordinal + ahead + 1
    _observed(plot, places, totals, palette.INK, len(places))
    if forecast is not None:
        future = places[-1] + np.arange(ahead + 1)
        low, high = np.quantile(forecast.scenarios.sum(axis=2), [0.05, 0.95], axis=0)
        plot.band(future, [totals[-1], *low], [totals[-1], *high], palette.AFTER, 0.18)
        plot.line(future, [totals[-1], *forecast.mean.sum(axis=1)], palette.AFTER, dashes=DASHED)
    time = _time_axis(plot, [str(start + step) for step in range(steps)], steps - ahead)
    unit = "Calls a year" if history.measure == "calls" else "Hours a year"
    picture = plot.picture(time, Axis(unit, low=0, margin=0.1))
    note = "The band is the forecast's 90% range." if forecast else ""
    return {"trend-demand": Chart("Demand across the city", picture, note)}


def _variance_chart(timeline: Sequence[PeriodWorkload], plans: Mapping[str, list[Hours]]) -> Chart:
    spreads = {name: np.array([variance(hours) for hours in rows]) for name, rows in plans.items()}
    factor, unit = magnitude(max(values.max() for values in spreads.values()))
    plot = Plot()
    for name, values in spreads.items():
        label, colour = _STYLES[name]
        _series(plot, timeline, values / factor, colour, label)
    picture = plot.picture(_timeline_axis(plot, timeline), Axis(f"Hours²{unit}", low=0, margin=0.1))
    return Chart("Variance of the zones' workloads", picture, "Lower is more even.")


def _zones_chart(
    title: str, timeline: Sequence[PeriodWorkload], rows: list[Hours], low: float, high: float
) -> Chart:
    margin = 0.12 * (high - low) or 1.0
    zones = list(rows[0])
    few = len(zones) <= len(palette.SERIES)
    plot, colours = Plot(), dict(zip(zones, palette.SERIES, strict=False))
    for zone in zones:
        values = [hours[zone] for hours in rows]
        if few:
            _series(plot, timeline, values, colours[zone])
        else:
            plot.line(range(len(values)), values, palette.AFTER, width=0.8, opacity=0.5)
    names = {zone: shortened(zone, 12) for zone in zones if few}
    floor, last = low - margin, len(rows) - 1
    for zone in sorted(names, key=rows[-1].__getitem__):
        floor = max(rows[-1][zone], floor + 0.055 * (high - low + 2 * margin))
        plot.line([last, 1.09 * last], [rows[-1][zone], floor], colours[zone], width=0.7)
        plot.label(1.09 * last, floor, names[zone], (2, 0), size=8.5, align="left")
    hours = Axis("Hours a year", max(low - margin, 0), max(high + margin, floor))
    spare = max((text_width(name, 8.5) + 18 for name in names.values()), default=0)
    picture = plot.picture(_timeline_axis(plot, timeline), hours, spare=spare)
    return Chart(title, picture, "Each line is a zone.")


def _series(
    plot: Plot, timeline: Sequence[PeriodWorkload], values: Any, colour: str, name: str = ""
) -> None:
    """Solid where observed, and dashed where forecast."""
    observed = sum(not row.forecast for row in timeline)
    _observed(plot, range(observed), values[:observed], colour, len(timeline), name)
    joint = max(observed - 1, 0)
    plot.line(range(joint, len(timeline)), values[joint:], colour, dashes=DASHED)


def _observed(
    plot: Plot, places: Sequence[int], values: Any, colour: str, periods: int, name: str = ""
) -> None:
    plot.line(places, values, colour, name=name, width=1.8 if periods <= 12 else 1.2)
    if periods <= 12:
        plot.dots(places, values, colour, size=5)


def _timeline_axis(plot: Plot, timeline: Sequence[PeriodWorkload]) -> Axis:
    observed = sum(not row.forecast for row in timeline)
    return _time_axis(plot, [row.period for row in timeline], observed)


def _time_axis(plot: Plot, periods: Sequence[str], observed: int) -> Axis:
    """It also shades the periods that are forecast."""
    room = max(32 // max(map(len, periods)), 2)
    places = range(len(periods) - 1, -1, -max(-(-len(periods) // room), 1))
    if observed < len(periods):
        plot.shade_from(observed - 1)
        plot.label(EDGE, EDGE, "forecast", (-3, -6), size=8, colour=palette.MUTED, align="right")
    edge = 0.04 * (len(periods) - 1)
    ticks: dict[float, str] = {place: periods[place] for place in reversed(places)}
    return Axis("", -edge, len(periods) - 1 + edge, ticks)
