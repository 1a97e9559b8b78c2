"""The report's maps."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from zoneframe.model.evaluation import Evaluation
from zoneframe.model.results.result import Result
from zoneframe.outputs import palette
from zoneframe.report.charts.chart import Chart, Scale
from zoneframe.report.maps.lettering import letter
from zoneframe.report.maps.sheet import Sheet
from zoneframe.report.text.moves import moves_in_words
from zoneframe.wording import PLAN_NAMES, count, number

_SMALL = 2 / 3
_MOST_PERIODS = 6
_MOST_FORECASTS = 2
_NO_FIGURE = "#b9b9b9"


def zone_map(sheet: Sheet, plan: Evaluation, title: str) -> Chart:
    """A colour for each zone, with the moved beats outlined."""
    notes = ["Outlined beats move, and have their new zone's colour."] if plan.moves else []
    if sheet.radius is not None:
        notes.append("The study has no map: each disc is a beat, and lines join neighbours.")
    return Chart(title, partial(_zones, sheet, plan), sheet.inches(), " ".join(notes), is_map=True)


def candidate_map(sheet: Sheet, plan: Evaluation, title: str, best: Evaluation) -> Chart:
    """A small zone map. Its note says in words what is too small to see."""
    notes = [f"Moves {moves_in_words(plan) or 'nothing'}."] if plan.current else []
    if different := int(np.count_nonzero(plan.labels != best.labels)):
        notes.append(f"Differs from Plan 1 in {count(different, 'beat')}.")
    draw = partial(_zones, sheet, plan, small=True)
    return Chart(title, draw, sheet.inches(_SMALL), " ".join(notes), is_map=True)


def workload_maps(
    sheet: Sheet, today: Evaluation | None, best: Evaluation | None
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
    moved = _moved(best) if best else []

    def chart(plan: Evaluation, title: str) -> Chart:
        by_beat = [plan.zones[zone].workload_hours for zone in plan.assignment.values()]
        captions = [number(zone.workload_hours) for zone in plan.zones.values()]

        def draw(axes: Axes) -> None:
            _plan(axes, sheet, plan, _coloured(scale, by_beat), moved)
            letter(axes, sheet, plan, moved, captions)

        return Chart(title, draw, sheet.inches(), scale=scale, is_map=True)

    return {
        f"workload-{name}": chart(plan, f"Workload under {PLAN_NAMES[name]}")
        for name, plan in plans.items()
        if plan is not None
    }


def response_maps(sheet: Sheet, plan: Evaluation, name: str) -> dict[str, Chart]:
    """Response by beat, and its change where beats move. `name` is `today` or `proposed`."""
    after = _responses(plan)
    if np.isnan(after).all():
        return {}
    note = "Grey beats have no figure, since their zone is or was overloaded."
    high, clipped = _reach(after)
    low = min(float(np.nanmin(after)), 0.8 * high)
    scale = Scale("Mean response, minutes", palette.SEQUENTIAL[:4], low, high, clipped)
    layers = {f"response-{name}": (f"Response under {PLAN_NAMES[name]}", after, scale)}
    if plan.current is not None and plan.moves:
        shift = after - _responses(plan.current)
        if not np.isnan(shift).all():
            reach, clipped = _reach(np.abs(shift), 0.5)
            label = "Minutes sooner (blue) or later (orange)"
            scale = Scale(label, palette.DIVERGING, -reach, reach, clipped, signed=True)
            layers["response-change"] = ("Change in response", shift, scale)

    def chart(title: str, values: Any, scale: Scale) -> Chart:
        def draw(axes: Axes) -> None:
            _plan(axes, sheet, plan, _coloured(scale, values), _moved(plan))
            letter(axes, sheet, plan, _moved(plan))

        gaps = note if np.isnan(values).any() else ""
        return Chart(title, draw, sheet.inches(), gaps, scale, is_map=True)

    return {key: chart(*layer) for key, layer in layers.items()}


def demand_maps(sheet: Sheet, result: Result) -> dict[str, Chart]:
    """Each beat's demand in the latest periods, and in the one that the plan is designed for."""
    measure, periods = _demand_by_period(result)
    high, clipped = _reach(np.concatenate([rates for _, _, rates in periods]))
    label = f"{'Calls' if measure == 'calls' else 'Hours of work'} a year in each beat"
    scale = Scale(label, palette.SEQUENTIAL, 0, high, clipped)
    labels = None if result.current is None else result.current.labels

    def chart(title: str, rates: Any) -> Chart:
        def draw(axes: Axes) -> None:
            sheet.frame(axes)
            sheet.fill(axes, _coloured(scale, rates), 0.3)
            sheet.borders(axes, labels, 0.5)

        inches = sheet.inches(_SMALL if len(periods) > 2 else 1)
        return Chart(title, draw, inches, scale=scale, is_map=True)

    return {f"demand-{key}": chart(title, rates) for key, title, rates in periods}


def _demand_by_period(result: Result) -> tuple[str, list[tuple[str, str, Any]]]:
    """`calls` or `hours`, and for each period to draw: its file's name, its title and its rates."""
    history, demand = result.about.history, result.about.designed_for
    if history is None:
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


def _zones(sheet: Sheet, plan: Evaluation, axes: Axes, *, small: bool = False) -> None:
    colours = palette.zone_colours(plan)
    _plan(axes, sheet, plan, [colours[label] for label in plan.labels], _moved(plan), small)
    letter(axes, sheet, plan, _moved(plan), small=small)


def _plan(
    axes: Axes,
    sheet: Sheet,
    plan: Evaluation,
    colours: Sequence[Any],
    moved: list[int],
    small: bool = False,
) -> None:
    weight = 0.7 if small else 1.0
    sheet.frame(axes)
    sheet.fill(axes, colours, 0.45)
    sheet.borders(axes, plan.labels, weight * (0.7 if len(plan.zones) <= 14 else 0.4))
    width = weight * (1.9 if len(moved) <= 20 else 1.0)
    sheet.outline(axes, sheet.shapes[moved], edgecolor="black", linewidth=width)


def _moved(plan: Evaluation) -> list[int]:
    return [plan.city.index(move.beat) for move in plan.moves]


def _responses(plan: Evaluation) -> Any:
    return np.array([beat.response_minutes for beat in plan.beats.values()], dtype=float)


def _reach(values: Any, least: float = 0.0) -> tuple[float, bool]:
    """The top of a scale, and whether values pass it. One outlier must not pale the whole map."""
    top, usual = float(np.nanmax(values)), float(np.nanquantile(values, 0.95))
    high = max(min(top, 2 * usual) or top, least) or 1.0
    return high, top > high


def _coloured(scale: Scale, values: Any) -> list[Any]:
    values = np.asarray(values, dtype=float)
    colours = scale.mappable.to_rgba(np.nan_to_num(values)).tolist()
    return [_NO_FIGURE if np.isnan(v) else tuple(c) for v, c in zip(values, colours, strict=True)]
