"""Puts the names of zones and beats on a map, clear of one another."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes

from zoneframe.report import palette
from zoneframe.report.sheet import WIDTH, Sheet
from zoneframe.report.wording import shortened
from zoneframe.values.evaluation import Evaluation

_MOST_NAMED_MOVES = 12
_BEAT_SIZE = 7.5
_LEGIBLE = 5.5
_NEGLIGIBLE_AREA = 8.0
_DIRECTIONS = np.exp(2j * np.pi * np.arange(12) / 12)


def letter(
    axes: Axes,
    sheet: Sheet,
    plan: Evaluation,
    moved: Sequence[int],
    captions: Sequence[str] = (),
    *,
    small: bool = False,
) -> None:
    """Name the zones, each with its caption if there is room, and then the moved beats."""
    outlined, labels = list(sheet.shapes[list(moved)]), []
    named = () if small or len(moved) > _MOST_NAMED_MOVES else moved
    if sheet.radius is None:
        labels = _zones_on_map(axes, sheet, plan, shapely.union_all(outlined), captions, small)
    elif _discs(axes, sheet, plan, small):
        return
    for beat in named:
        if not sheet.shapes[beat].is_empty:
            labels.append(_beat(axes, sheet, beat, outlined, labels))


def _zones_on_map(
    axes: Axes, sheet: Sheet, plan: Evaluation, avoid: Any, captions: Sequence[str], small: bool
) -> list[Any]:
    boxes = []
    few = len(plan.zones) <= 14
    size = 9.5 if few else 6.5
    for place, zone in enumerate(plan.zones):
        region = sheet.region(plan.members(zone))
        if region.is_empty:
            continue
        clear = region.difference(avoid)
        x, y = _deepest(region if clear.area < region.area / 4 else clear)
        name = shortened(zone, 14 if few else 6)
        if len(plan.zones) <= 8 and len(name) <= 2 and not small:
            name = f"Zone {name}"
        caption = captions[place] if few and captions else ""
        rise = 4.0 if caption else 0.0
        _text(axes, x, y + rise, name, size=size, weight="bold")
        if caption:
            _text(axes, x, y - size / 2 - 1, caption, size=0.72 * size)
        width = max(_width(name, size), _width(caption, 0.72 * size))
        boxes.append(_box(x, y, width, size + 2 * rise))
    return boxes


def _discs(axes: Axes, sheet: Sheet, plan: Evaluation, small: bool) -> bool:
    """Name the zones of a graph drawing, and every beat too if the names fit their discs."""
    assert sheet.radius is not None
    longest = max(map(len, sheet.city.beats))
    size = 0 if small else min(8.5, 1.9 * sheet.radius / _width("x" * max(longest, 2), 1))
    if size >= _LEGIBLE:
        for beat, (x, y) in zip(sheet.city.beats, sheet.centres, strict=True):
            _text(axes, x, y, shortened(beat), size=size)
    few = len(plan.zones) <= 14
    tag = {"boxstyle": "round,pad=0.2", "facecolor": palette.INK, "linewidth": 0}
    for zone in plan.zones:
        centres = sheet.centres[plan.members(zone)]
        middle = centres.mean(axis=0)
        name, height = (f"Zone {shortened(zone, 14)}", 7.0) if few else (shortened(zone, 6), 6.0)
        if size >= _LEGIBLE:  # the tag must hide no name
            by_distance = centres[np.hypot(*(centres - middle).T).argsort()]
            spots = np.add.outer(by_distance @ [1, 1j], (sheet.radius + 8) * _DIRECTIONS).ravel()
            spot, _ = _clearest(sheet, spots, _width(name, height), height + 2, list(sheet.shapes))
            middle = np.array([spot.real, spot.imag])
        _text(axes, middle[0], middle[1], name, size=height, color=palette.PAPER, bbox=tag)
    return bool(size >= _LEGIBLE)


def _beat(axes: Axes, sheet: Sheet, beat: int, outlined: list[Any], labels: list[Any]) -> Any:
    """Inside the beat if there is room, or else at the nearest clear spot, with a leader."""
    name, shape = shortened(sheet.city.beats[beat]), sheet.shapes[beat]
    width = _width(name, _BEAT_SIZE)
    x, y = _deepest(shape)
    inside = _box(x, y, width + 1, _BEAT_SIZE)
    if shape.contains(inside) and not any(inside.intersects(label) for label in labels):
        _text(axes, x, y, name, size=_BEAT_SIZE)
        return inside
    spots = complex(x, y) + np.outer([14, 19, 25, 32, 42, 55], _DIRECTIONS).ravel()
    spot, box = _clearest(sheet, spots, width + 6, _BEAT_SIZE + 6, [*outlined, *labels])
    axes.plot([x, spot.real], [y, spot.imag], color=palette.INK, linewidth=0.6, zorder=4)
    tag = {"boxstyle": "round,pad=0.2", "fc": palette.PAPER, "ec": palette.INK, "linewidth": 0.5}
    _text(axes, spot.real, spot.imag, name, size=_BEAT_SIZE, bbox=tag)
    return box


def _clearest(
    sheet: Sheet, spots: Any, width: float, height: float, taken: list[Any]
) -> tuple[complex, Any]:
    """The first of the spots where a label hides least, and its box. Spots are x + yi."""
    boxes = _box(spots.real, spots.imag, width, height)
    hidden = shapely.area(shapely.intersection(boxes, shapely.union_all(taken)))
    outside = shapely.area(shapely.difference(boxes, shapely.box(0, 0, WIDTH, sheet.height)))
    best = int(np.floor((hidden + 3 * outside) / _NEGLIGIBLE_AREA).argmin())
    return spots[best], boxes[best]


def _deepest(shape: Any) -> tuple[float, float]:
    x, y = shapely.maximum_inscribed_circle(shape, 1.0).coords[0]
    return x, y


def _width(text: str, size: float) -> float:
    return 0.6 * size * len(text)


def _box(x: Any, y: Any, width: float, height: float) -> Any:
    return shapely.box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)


def _text(axes: Axes, x: float, y: float, text: str, **style: Any) -> None:
    axes.text(x, y, text, ha="center", va="center_baseline", zorder=5, **style)
