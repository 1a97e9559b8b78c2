"""The report's maps."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from zoneframe.model.evaluation import Evaluation
from zoneframe.model.results.result import Result
from zoneframe.outputs import palette
from zoneframe.report.charts.chart import Chart
from zoneframe.report.charts.marks import Picture, Shape
from zoneframe.report.charts.scale import Scale
from zoneframe.report.maps.atlas import Atlas
from zoneframe.report.maps.lettering import SMALL_MAP, lettering
from zoneframe.report.text.moves import moves_in_words
from zoneframe.wording import PLAN_NAMES, count, number

_MOST_PERIODS = 6
_MOST_FORECASTS = 2


def zone_map(atlas: Atlas, plan: Evaluation, title: str) -> Chart:
    """A colour for each zone, with the moved beats outlined."""
    notes = ["Outlined beats move, and have their new zone's colour."] if plan.moves else []
    if atlas.city.geometry is None:
        notes.append("The study has no map: each disc is a beat, and lines join neighbours.")
    return Chart(title, _zones(atlas, plan), " ".join(notes))


def candidate_map(atlas: Atlas, plan: Evaluation, title: str, best: Evaluation) -> Chart:
    """A small zone map. Its note says in words what is too small to see."""
    notes = [f"Moves {moves_in_words(plan) or 'nothing'}."] if plan.current else []
    if plan.drawing is None and (different := int(np.count_nonzero(plan.labels != best.labels))):
        notes.append(f"Differs from Plan 1 in {count(different, 'beat')}.")
    return Chart(title, _zones(atlas, plan, small=True), " ".join(notes))


def workload_maps(
    atlas: Atlas, today: Evaluation | None, best: Evaluation | None
) -> dict[str, Chart]:
    """Before and after, on one scale that is centred on an even share of the work."""
    plans = {"today": today, "proposed": best}
    hours = {
        name: np.array([zone.workload_hours for zone in plan.zones.values()])
        for name, plan in plans.items()
        if plan is not None
    }
    if not hours:
        return {}
    even = float(list(hours.values())[-1].mean())
    # A floor on the range keeps trifling differences from looking dramatic.
    reach = max(*(float(np.abs(each - even).max()) for each in hours.values()), even / 10) or 1.0
    scale = Scale("Zone workload, hours a year", palette.DIVERGING, even - reach, even + reach)
    moved = _moved(best) if best and best.drawing is None else []

    def chart(plan: Evaluation, title: str) -> Chart:
        by_beat = [plan.zones[zone].workload_hours for zone in plan.assignment.values()]
        captions = [number(zone.workload_hours) for zone in plan.zones.values()]
        picture = _plan(atlas, plan, scale.colours_of(by_beat), moved, captions)
        return Chart(title, picture, scale=scale)

    return {
        f"workload-{name}": chart(plan, f"Workload under {PLAN_NAMES[name]}")
        for name, plan in plans.items()
        if plan is not None
    }


def response_maps(atlas: Atlas, plan: Evaluation, name: str) -> dict[str, Chart]:
    """Response by beat, and its change where beats move. `name` is `today` or `proposed`."""
    after = _responses(plan)
    if np.isnan(after).all():
        return {}
    note = "Grey beats have no figure, since their zone is or was overloaded."
    high, clipped = _reach(after)
    low = min(float(np.nanmin(after)), 0.8 * high)
    scale = Scale("Mean response, minutes", palette.SEQUENTIAL[:4], low, high, clipped)
    layers = {f"response-{name}": (f"Response under {PLAN_NAMES[name]}", after, scale)}
    if plan.current is not None and plan.moves and plan.drawing is None:
        shift = after - _responses(plan.current)
        if not np.isnan(shift).all():
            reach, clipped = _reach(np.abs(shift), 0.5)
            label = "Minutes sooner (blue) or later (orange)"
            scale = Scale(label, palette.DIVERGING, -reach, reach, clipped, signed=True)
            layers["response-change"] = ("Change in response", shift, scale)

    def chart(title: str, values: Any, scale: Scale) -> Chart:
        picture = _plan(atlas, plan, scale.colours_of(values), _moved(plan))
        return Chart(title, picture, note if np.isnan(values).any() else "", scale)

    return {key: chart(*layer) for key, layer in layers.items()}


def demand_maps(atlas: Atlas, result: Result) -> dict[str, Chart]:
    """Each beat's demand in the latest periods, and in the one that the plan is designed for."""
    measure, periods = _demand_by_period(result)
    high, clipped = _reach(np.concatenate([rates for _, _, rates in periods]))
    label = f"{'Calls' if measure == 'calls' else 'Hours of work'} a year in each beat"
    scale = Scale(label, palette.SEQUENTIAL, 0, high, clipped)
    sheet, today = atlas.places, result.current
    labels = today and (today.labels[today.drawing.labels] if today.drawing else today.labels)

    def chart(title: str, rates: Any) -> Chart:
        weight = SMALL_MAP if len(periods) > 2 else 1
        marks = sheet.filled(scale.colours_of(rates), labels, 0.3 * weight, 0.5 * weight)
        return Chart(title, sheet.picture(marks), scale=scale)

    return {f"demand-{key}": chart(title, rates) for key, title, rates in periods}


def _demand_by_period(result: Result) -> tuple[str, list[tuple[str, str, Any]]]:
    """`calls` or `hours`, and for each period to draw: its file's name, its title and its rates."""
    history, demand = result.about.history, result.about.designed_for
    if history is None:
        demand = result.about.demand  # by area, where the other is pooled into beats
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


def _zones(atlas: Atlas, plan: Evaluation, *, small: bool = False) -> Picture:
    colours = palette.zone_colours(plan)
    return _plan(atlas, plan, [colours[label] for label in plan.labels], _moved(plan), small=small)


def _plan(
    atlas: Atlas,
    plan: Evaluation,
    colours: Sequence[str],
    moved: list[int],
    captions: Sequence[str] = (),
    *,
    small: bool = False,
) -> Picture:
    sheet = atlas.beats(plan)
    seam, border = 0.45 * (SMALL_MAP if small else 1), 0.7 if len(plan.zones) <= 14 else 0.4
    outlines = [trace for beat in moved for trace in sheet.traces[beat]]
    return sheet.picture(
        [
            *sheet.filled(colours, plan.labels, seam, border),
            Shape(outlines, edge="#000000", width=1.9 if len(moved) <= 20 else 1.0),
            *lettering(sheet, plan, moved, captions, small=small),
        ]
    )


def _moved(plan: Evaluation) -> list[int]:
    return [plan.city.index(move.beat) for move in plan.moves]


def _responses(plan: Evaluation) -> Any:
    return np.array([beat.response_minutes for beat in plan.beats.values()], dtype=float)


def _reach(values: Any, least: float = 0.0) -> tuple[float, bool]:
    """The top of a scale, and whether values pass it. One outlier must not pale the whole map."""
    top, usual = float(np.nanmax(values)), float(np.nanquantile(values, 0.95))
    high = max(min(top, 2 * usual) or top, least) or 1.0
    return high, top > high
