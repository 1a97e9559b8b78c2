"""Maps of a plan's zones, and of their workload and response."""

from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from zoneframe.model.evaluation import Evaluation
from zoneframe.model.results import places
from zoneframe.model.results.headlines import differs_from_today
from zoneframe.outputs import palette
from zoneframe.report.charts.chart import Chart
from zoneframe.report.charts.marks import Picture, Shape
from zoneframe.report.charts.scale import Scale
from zoneframe.report.maps.atlas import Atlas
from zoneframe.report.maps.beat_maps import beat_map
from zoneframe.report.maps.lettering import SMALL_MAP, lettering
from zoneframe.report.maps.post_maps import units_gained
from zoneframe.report.text.moves import change_in_words
from zoneframe.wording import PLAN_NAMES, count, number

_MOST_TAGS = 16


def zone_map(atlas: Atlas, plan: Evaluation, title: str) -> Chart:
    """A colour for each zone. Moved beats are outlined, and changes in their units are marked."""
    notes = ["Outlined beats move, and have their new zone's colour."] if _moved(plan) else []
    if _gains(plan):
        shifts = ", added up over the shifts" if plan.demand.shifts else ""
        notes.append(f"A tag such as +1 gives the units that a beat gains or loses{shifts}.")
    if atlas.beats(plan).radius is not None:
        notes.append("The study has no map, so each disc is a beat and lines join neighbours.")
    return Chart(title, _zones(atlas, plan), " ".join(notes))


def plan_map(atlas: Atlas, plan: Evaluation, title: str) -> Chart:
    """The map that shows most of a plan: its beats where it draws them, and else its zones."""
    return (zone_map if plan.drawing is None else beat_map)(atlas, plan, title)


def small_map(atlas: Atlas, plan: Evaluation, title: str, note: str) -> Chart:
    """A zone map for a third of the page. Its note should say what is too small to see."""
    return Chart(title, _zones(atlas, plan, small=True), note)


def candidate_map(atlas: Atlas, plan: Evaluation, title: str, best: Evaluation) -> Chart:
    notes = [f"It {change_in_words(plan)}."] if plan.current else []
    ours, theirs = (each.areas or each.assignment for each in (plan, best))
    if different := sum(ours[place] != theirs[place] for place in ours):
        notes.append(f"It differs from Plan 1 in {count(different, atlas.city.noun)}.")
    if plan.drawing is None:
        return small_map(atlas, plan, title, " ".join(notes))
    return attrs.evolve(beat_map(atlas, plan, title, small=True), note=" ".join(notes))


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
    moved = _moved(best) if best else []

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
    """Response by beat, and its change against today. `name` is `today` or `proposed`."""
    after = _responses(plan)
    if np.isnan(after).all():
        return {}
    note = "Grey beats have no figure, since their zone is or was overloaded."
    high, clipped = scale_top(after)
    low = min(float(np.nanmin(after)), 0.8 * high)
    scale = Scale("Mean response, minutes", palette.SEQUENTIAL[:4], low, high, clipped)
    layers = {f"response-{name}": (f"Response under {PLAN_NAMES[name]}", after, scale)}
    if plan.current is not None and differs_from_today(plan):
        shift = _changes(plan)
        if not np.isnan(shift).all():
            reach, clipped = scale_top(np.abs(shift), 0.5)
            label = "Minutes sooner (blue) or later (orange)"
            scale = Scale(label, palette.DIVERGING, -reach, reach, clipped, signed=True)
            layers["response-change"] = ("Change in response", shift, scale)

    def chart(title: str, values: Any, scale: Scale) -> Chart:
        picture = _plan(atlas, plan, scale.colours_of(values), _moved(plan))
        return Chart(title, picture, note if np.isnan(values).any() else "", scale)

    return {key: chart(*layer) for key, layer in layers.items()}


def _zones(atlas: Atlas, plan: Evaluation, *, small: bool = False) -> Picture:
    colours = palette.zone_colours(plan)
    by_beat = [colours[label] for label in plan.labels]
    return _plan(atlas, plan, by_beat, _moved(plan), small=small, gains=_gains(plan))


def _plan(
    atlas: Atlas,
    plan: Evaluation,
    colours: Sequence[str],
    moved: list[int],
    captions: Sequence[str] = (),
    *,
    small: bool = False,
    gains: dict[int, int] | None = None,
) -> Picture:
    sheet = atlas.beats(plan)
    seam, border = 0.45 * (SMALL_MAP if small else 1), 0.7 if len(plan.zones) <= 14 else 0.4
    outlines = [trace for beat in moved for trace in sheet.traces[beat]]
    return sheet.picture(
        [
            *sheet.filled(colours, plan.labels, seam, border),
            Shape(outlines, edge="#000000", width=1.9 if len(moved) <= 20 else 1.0),
            *lettering(sheet, plan, moved, captions, small=small, gains=gains),
        ]
    )


def _moved(plan: Evaluation) -> list[int]:
    """A beat that is redrawn is not the one that was there before, so it is not said to move."""
    if plan.drawing is not None and plan.drawing.moves:
        return []
    return [plan.city.index(move.beat) for move in plan.moves]


def _gains(plan: Evaluation) -> dict[int, int]:
    gains = {beat: n for beat, n in enumerate(units_gained(plan).sum(axis=0).tolist()) if n}
    return gains if len(gains) <= _MOST_TAGS else {}


def _changes(plan: Evaluation) -> Any:
    """By beat. A drawn beat has the mean change for the calls of its areas."""
    changes = places.response_changes(plan)
    changes[np.isinf(changes)] = np.nan
    if plan.drawing is None:
        return changes
    beats, calls = plan.drawing.labels, places.place_calls(plan) + 1e-9
    return np.bincount(beats, calls * changes) / np.bincount(beats, calls)


def _responses(plan: Evaluation) -> Any:
    return np.array([beat.response_minutes for beat in plan.beats.values()], dtype=float)


def scale_top(values: Any, least: float = 0.0) -> tuple[float, bool]:
    """The top of a scale, and whether values pass it. One outlier must not pale the whole map."""
    top, usual = float(np.nanmax(values)), float(np.nanquantile(values, 0.95))
    high = max(min(top, 2 * usual) or top, least) or 1.0
    return high, top > high
