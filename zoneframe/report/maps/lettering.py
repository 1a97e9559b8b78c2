"""Puts the names of zones and beats on a map, clear of one another."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import shapely

from zoneframe.model.evaluation import Evaluation
from zoneframe.outputs import palette
from zoneframe.report.charts.marks import Label, Mark, Shape, Trace, segment
from zoneframe.report.maps.sheet import WIDTH, Sheet
from zoneframe.wording import number, shortened

SMALL_MAP = 1.5
"""How much larger letters and lines are on a map that is shown at two thirds of a column."""
_MOST_NAMED_MOVES = 12
_BEAT_SIZE = 7.5
_LEGIBLE = 5.5
_NEGLIGIBLE_AREA = 8.0
_DIRECTIONS = np.exp(2j * np.pi * np.arange(12) / 12)


def lettering(
    sheet: Sheet,
    plan: Evaluation,
    moved: Sequence[int],
    captions: Sequence[str] = (),
    *,
    small: bool = False,
    gains: Mapping[int, int] | None = None,
) -> list[Mark]:
    """Name the zones, each with its caption if there is room, and then the moved beats.

    `gains` are the units that beats gain or lose, by position.
    """
    marks: list[Mark] = []
    outlined = list(sheet.shapes[list(moved)])
    gains = {b: n for b, n in (gains or {}).items() if not sheet.shapes[b].is_empty}
    named = () if small or len(moved) > _MOST_NAMED_MOVES else moved
    if sheet.radius is None:
        labels = _zones_on_map(marks, sheet, plan, shapely.union_all(outlined), captions, small)
    else:
        beat_names = [] if small else _beats_on_discs(marks, sheet)
        labels = _zones_on_graph(marks, sheet, plan, beat_names, small)
        named = () if beat_names else named
        labels += beat_names if gains else []
    for beat in named:
        if not sheet.shapes[beat].is_empty:
            labels.append(_beat(marks, sheet, beat, outlined, labels))
    for beat, gain in gains.items():
        fill, size = palette.AFTER if gain > 0 else palette.WARNING, 7.0 * (1.3 if small else 1)
        marks += tag_near(sheet, sheet.posts[beat], number(gain, signed=True), size, fill, labels)
    return marks


def tag_near(
    sheet: Sheet, spot: Any, text: str, size: float, fill: str, taken: list[Any]
) -> list[Mark]:
    """White letters on a plate, as near the spot as `taken` allows. The plate joins `taken`."""
    spots = complex(*spot) + np.append(0, np.outer([1.2, 1.8, 2.6], size * _DIRECTIONS))
    at, box = _clearest(sheet, spots, _width(text, size) + size / 2, 1.4 * size, taken)
    taken.append(box)
    return _tag(Label(at.real, at.imag, text, size, palette.PAPER, bold=True), fill)


def _zones_on_map(
    marks: list[Mark],
    sheet: Sheet,
    plan: Evaluation,
    avoid: Any,
    captions: Sequence[str],
    small: bool,
) -> list[Any]:
    boxes = []
    few = len(plan.zones) <= 14
    size = (9.5 if few else 6.5) * (SMALL_MAP if small else 1)
    for place, zone in enumerate(plan.zones):
        region = sheet.region(plan.members(zone))
        if region.is_empty:
            continue
        clear = region.difference(avoid)
        x, y = deepest(region if clear.area < region.area / 4 else clear)
        name = zone_name(zone, few, prefixed=len(plan.zones) <= 8 and not small)
        caption = captions[place] if few and captions else ""
        rise = 4.0 if caption else 0.0
        marks.append(Label(x, y + rise, name, size, bold=True))
        if caption:
            marks.append(Label(x, y - size / 2 - 1, caption, 0.72 * size))
        width = max(_width(name, size), _width(caption, 0.72 * size))
        boxes.append(_box(x, y, width, size + 2 * rise))
    return boxes


def _beats_on_discs(marks: list[Mark], sheet: Sheet) -> list[Any]:
    """Name every beat of a graph drawing if all the names fit their discs, and else none."""
    assert sheet.radius is not None
    names = [shortened(beat) for beat in sheet.city.beats]
    size = min(8.5, 2 * sheet.radius / max(_width(name, 1) for name in [*names, "xx"]))
    if size < _LEGIBLE:
        return []
    for name, (x, y) in zip(names, sheet.centres, strict=True):
        marks.append(Label(x, y, name, size))
    return [_box(x, y, 2 * sheet.radius, size) for x, y in sheet.centres]


def _zones_on_graph(
    marks: list[Mark], sheet: Sheet, plan: Evaluation, beat_names: list[Any], small: bool
) -> list[Any]:
    """A tag near the middle of each zone, which hides no beat's name."""
    assert sheet.radius is not None
    few = len(plan.zones) <= 14
    size = (7.0 if few else 6.0) * (SMALL_MAP if small else 1)
    boxes: list[Any] = []
    for zone in plan.zones:
        name = zone_name(zone, few, prefixed=few)
        centres = sheet.centres[plan.members(zone)] @ [1, 1j]
        spots = np.array([centres.mean()])
        if beat_names:
            spots = np.add.outer(centres, (sheet.radius + 2) * _DIRECTIONS).ravel()
            spots = spots[np.abs(spots - centres.mean()).argsort(kind="stable")]
        spot, box = _clearest(sheet, spots, _width(name, size), size + 4, [*beat_names, *boxes])
        marks += _tag(Label(spot.real, spot.imag, name, size, palette.PAPER), palette.INK)
        boxes.append(box)
    return boxes


def zone_name(zone: str, few: bool, prefixed: bool) -> str:
    """A short id is not plainly a zone's without the word."""
    name = shortened(zone, 14 if few else 6)
    return f"Zone {name}" if prefixed and len(name) <= 2 else name


def _beat(
    marks: list[Mark], sheet: Sheet, beat: int, outlined: list[Any], labels: list[Any]
) -> Any:
    """Inside the beat if there is room, or else at the nearest clear spot, with a leader."""
    name, shape = shortened(sheet.city.beats[beat]), sheet.shapes[beat]
    width = _width(name, _BEAT_SIZE)
    x, y = deepest(shape)
    inside = _box(x, y, width + 1, _BEAT_SIZE)
    if shape.contains(inside) and not any(inside.intersects(label) for label in labels):
        marks.append(Label(x, y, name, _BEAT_SIZE))
        return inside
    spots = complex(x, y) + np.outer([14, 19, 25, 32, 42, 55], _DIRECTIONS).ravel()
    spot, box = _clearest(sheet, spots, width + 6, _BEAT_SIZE + 6, [*outlined, *labels])
    marks.append(Shape([segment(x, y, spot.real, spot.imag)], edge=palette.INK, width=0.6))
    marks += _tag(Label(spot.real, spot.imag, name, _BEAT_SIZE), palette.PAPER, palette.INK)
    return box


def _clearest(
    sheet: Sheet, spots: Any, width: float, height: float, taken: list[Any]
) -> tuple[complex, Any]:
    """The first of the spots where a label hides least, and its box. Spots are x + yi."""
    boxes = _box(spots.real, spots.imag, width, height)
    shapes = np.array(taken, dtype=object)
    near = shapes[shapely.intersects(shapes, shapely.box(*shapely.total_bounds(boxes)))]
    hidden = shapely.area(shapely.intersection(boxes, shapely.union_all(near)))
    outside = shapely.area(shapely.difference(boxes, shapely.box(0, 0, WIDTH, sheet.height)))
    best = int(np.floor((hidden + 3 * outside) / _NEGLIGIBLE_AREA).argmin())
    return spots[best], boxes[best]


def deepest(shape: Any) -> tuple[float, float]:
    x, y = shapely.maximum_inscribed_circle(shape, 1.0).coords[0]
    return x, y


def _width(text: str, size: float) -> float:
    return 0.6 * size * len(text)


def _box(x: Any, y: Any, width: float, height: float) -> Any:
    return shapely.box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)


def _tag(label: Label, fill: str, edge: str | None = None) -> list[Mark]:
    """A label on a plate with round corners."""
    plate = _box(label.x, label.y, _width(label.text, label.size), 0.9 * label.size)
    corners = shapely.get_coordinates(plate.buffer(0.25 * label.size, quad_segs=2))
    return [Shape([Trace(corners[:-1], closed=True)], fill, edge, 0.5), label]
