"""Maps of demand, period by period."""

from typing import Any

import numpy as np

from zoneframe.model.results.places import place_zones
from zoneframe.model.results.result import Result
from zoneframe.outputs import palette
from zoneframe.report.charts.chart import Chart
from zoneframe.report.charts.scale import Scale
from zoneframe.report.maps.atlas import Atlas
from zoneframe.report.maps.lettering import SMALL_MAP
from zoneframe.report.maps.zone_maps import scale_top

_MOST_PERIODS = 6
_MOST_FORECASTS = 2


def demand_maps(atlas: Atlas, result: Result) -> dict[str, Chart]:
    """Each place's demand in the latest periods, and in the one that the plan is designed for.

    Areas that are too many to draw are added up into today's beats, or else the best plan's.
    """
    measure, periods = _demand_by_period(result)
    today, plan = result.current, result.current or next(iter(result.plans), None)
    if atlas.shows_places:
        sheet, labels = atlas.places, None if today is None else place_zones(today)
    elif plan is not None and plan.drawing is not None:
        sheet, labels = atlas.beats(plan), None if today is None else today.labels
        beats = plan.drawing.labels
        periods = [(key, title, np.bincount(beats, rates)) for key, title, rates in periods]
    else:
        return {}
    high, clipped = scale_top(np.concatenate([rates for _, _, rates in periods]))
    what = "Calls" if measure == "calls" else "Hours of work"
    scale = Scale(f"{what} a year in each {sheet.city.noun}", palette.SEQUENTIAL, 0, high, clipped)

    def chart(title: str, rates: Any) -> Chart:
        weight = SMALL_MAP if len(periods) > 2 else 1
        marks = sheet.filled(scale.colours_of(rates), labels, 0.3 * weight, 0.5 * weight)
        return Chart(title, sheet.picture(marks), scale=scale)

    return {f"demand-{key}": chart(title, rates) for key, title, rates in periods}


def _demand_by_period(result: Result) -> tuple[str, list[tuple[str, str, Any]]]:
    """`calls` or `hours`, and for each period to draw: its file's name, its title and its rates."""
    history, demand = result.about.history, result.about.designed_for
    if history is None:
        if result.about.areas is not None:  # what plans were scored on is pooled into beats
            demand = result.about.demand
        measure = "hours" if result.about.demand.calls is None else "calls"
        title = "As observed" if demand.period == "observed" else demand.period
        return measure, [("0", title, getattr(demand, measure))]
    known = zip(map(str, history.periods), history.rates, strict=True)
    periods = [(period, period, rates) for period, rates in known]
    ahead = [] if result.forecast is None else list(enumerate(result.forecast.mean, start=1))
    for step, rates in ahead[-_MOST_FORECASTS:]:
        period = str(history.periods[-1] + step)
        periods.append((period, f"{period}, forecast", rates))
    return history.measure, periods[-_MOST_PERIODS:]
