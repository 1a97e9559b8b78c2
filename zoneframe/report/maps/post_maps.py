"""Maps of where a plan's units stand."""

from typing import Any

import numpy as np
import shapely

from zoneframe.model.arrays import Ints
from zoneframe.model.evaluation import Evaluation
from zoneframe.model.units import units_by_zone
from zoneframe.outputs import palette
from zoneframe.report.charts.chart import Chart
from zoneframe.report.charts.marks import Dots, Mark
from zoneframe.report.maps.atlas import Atlas
from zoneframe.report.maps.lettering import deepest, tag_near, zone_name
from zoneframe.report.maps.sheet import Sheet
from zoneframe.wording import count

_MOST_SHIFTS = 8
_MOST_NAMED_ZONES = 14
_ABREAST = 3
_STYLES = (
    {"fill": palette.INK},
    {"fill": palette.AFTER, "edge": palette.PAPER},
    {"fill": palette.PAPER, "edge": palette.WARNING},
)
"""For a unit that stays, one that is new, and one that leaves."""
_KEY = " A large blue dot is a new post, and an orange ring is one that is given up."


def post_maps(atlas: Atlas, plan: Evaluation) -> dict[str, Chart]:
    """One for each shift."""
    sheet, colours = atlas.beats(plan), palette.zone_colours(plan)
    zones = sheet.filled([colours[label] for label in plan.labels], plan.labels, 0.45, 0.7)
    shifts = [f", in the shift {shift.name}" for shift in plan.demand.shifts] or [""]
    charts = {}
    for row, (units, gains) in enumerate(zip(plan.units, units_gained(plan), strict=True)):
        dots = _dots(sheet, units, gains)
        marks = [*zones, *dots, *_totals(sheet, plan, units, dots)]
        note = "Each dot is a unit." + _KEY * bool(gains.any())
        name = f"posts-{row + 1}" if plan.demand.shifts else "posts"
        charts[name] = Chart(f"Where the units stand{shifts[row]}", sheet.picture(marks), note)
    return dict(list(charts.items())[:_MOST_SHIFTS])


def units_gained(plan: Evaluation) -> Ints:
    """By shift and beat, against today. A beat that is new gains nothing."""
    gains, today = np.zeros_like(plan.units), plan.current
    if today is not None:
        before = dict(zip(today.city.beats, today.units.T, strict=True))
        for beat, name in enumerate(plan.city.beats):
            gains[:, beat] = plan.units[:, beat] - before.get(name, plan.units[:, beat])
    return gains


def _dots(sheet: Sheet, units: Ints, gains: Ints) -> list[Dots]:
    size = min(4.0, 40 / len(units) ** 0.5)
    spots: list[list[Any]] = [[], [], []]
    for post, held, gain in zip(sheet.posts, units.tolist(), gains.tolist(), strict=True):
        kinds = [0] * (held - max(gain, 0)) + [1] * gain + [2] * -gain
        for place, kind in enumerate(() if np.isnan(post).any() else kinds):
            row, column = divmod(place, _ABREAST)
            across = column - (min(len(kinds), _ABREAST) - 1) / 2
            spots[kind].append(post + 1.5 * size * np.array([across, -row]))
    return [
        Dots(np.reshape(each, (-1, 2)), size=size * growth, **style)  # type: ignore[arg-type]
        for each, style, growth in zip(spots, _STYLES, (1, 1.9, 1.5), strict=True)
    ]


def _totals(sheet: Sheet, plan: Evaluation, units: Ints, dots: list[Dots]) -> list[Mark]:
    if len(plan.zones) > _MOST_NAMED_ZONES:
        return []
    spots = shapely.points(np.concatenate([each.points for each in dots]))
    taken, marks = list(shapely.buffer(spots, 3, quad_segs=1)), []
    for zone, held in units_by_zone(units, plan.labels, plan.zone_ids).items():
        members = plan.members(zone)
        if not (region := sheet.region(members)).is_empty:
            middle = sheet.centres[members].mean(axis=0) if sheet.radius else deepest(region)
            text = f"{zone_name(zone, few=True, prefixed=True)}: {count(held, 'unit')}"
            marks += tag_near(sheet, middle, text, 6.5, palette.MUTED, taken)
    return marks
