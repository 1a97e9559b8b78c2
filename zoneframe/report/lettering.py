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
_DIRECTIONS = np.exp(2j * np.pi * np.arange(12) / 12)


def letter(
    axes: Axes, sheet: Sheet, plan: Evaluation, moved: Sequence[int], captions: Sequence[str] = ()
) -> None:
    """Name the zones, each with its caption if there is room, and then the moved beats."""
    taken = list(sheet.shapes[list(moved)])
    named = moved if len(moved) <= _MOST_NAMED_MOVES else ()
    if sheet.radius is None:
        taken += _zones_on_map(axes, sheet, plan, shapely.union_all(taken), captions)
    elif _discs(axes, sheet, plan):
        return
    for beat in named:
        if not sheet.shapes[beat].is_empty:
            taken.append(_beat(axes, sheet, beat, taken))


def _zones_on_map(
    axes: Axes, sheet: Sheet, plan: Evaluation, avoid: Any, captions: Sequence[str]
) -> list[Any]:
    boxes = []
    few = len(plan.zones) <= 14
    size = 11.0 if len(plan.zones) <= 8 else 9.0 if few else 6.5
    for place, zone in enumerate(plan.zones):
        region = sheet.region(plan.members(zone))
        if region.is_empty:
            continue
        clear = region.difference(avoid)
        x, y = _deepest(region if clear.area < region.area / 4 else clear)
        name = shortened(zone, 14 if few else 6)
        caption = captions[place] if few and captions else ""
        rise = 4.0 if caption else 0.0
        _text(axes, x, y + rise, name, size=size, weight="bold")
        if caption:
            _text(axes, x, y - size / 2 - 1, caption, size=0.72 * size)
        width = max(_width(name, size), _width(caption, 0.72 * size))
        boxes.append(_box(x, y, width, size + 2 * rise))
    return boxes


def _discs(axes: Axes, sheet: Sheet, plan: Evaluation) -> bool:
    """Name the zones of a graph drawing, and every beat too if the names fit their discs."""
    assert sheet.radius is not None
    longest = max(map(len, sheet.city.beats))
    size = min(8.5, 1.9 * sheet.radius / _width("x" * max(longest, 2), 1))
    if size >= 5.5:
        for beat, (x, y) in zip(sheet.city.beats, sheet.centres, strict=True):
            _text(axes, x, y, shortened(beat), size=size)
    for zone in plan.zones:
        centres = sheet.centres[plan.members(zone)]
        x, y = centres[np.hypot(*(centres - centres.mean(axis=0)).T).argmin()]
        tag = {"boxstyle": "round,pad=0.2", "facecolor": palette.INK, "linewidth": 0}
        few = len(plan.zones) <= 14
        name = f"Zone {shortened(zone, 14)}" if few else shortened(zone, 6)
        lift = sheet.radius + 3 if size >= 5.5 else 0
        _text(axes, x, y + lift, name, size=7.5 if few else 6, color=palette.PAPER, bbox=tag)
    return bool(size >= 5.5)


def _beat(axes: Axes, sheet: Sheet, beat: int, taken: list[Any]) -> Any:
    """Inside the beat if the name fits, or else at the nearest clear spot, with a leader."""
    name, shape = shortened(sheet.city.beats[beat]), sheet.shapes[beat]
    width, height = _width(name, _BEAT_SIZE) + 3, _BEAT_SIZE + 3
    x, y = _deepest(shape)
    if shape.contains(inside := _box(x, y, width - 2, height - 3)):
        _text(axes, x, y, name, size=_BEAT_SIZE)
        return inside
    spots = complex(x, y) + np.outer([14, 19, 25, 32, 42, 55], _DIRECTIONS).ravel()
    boxes = _box(spots.real, spots.imag, width + 3, height + 3)
    hidden = shapely.area(shapely.intersection(boxes, shapely.union_all(taken)))
    outside = shapely.area(shapely.difference(boxes, shapely.box(0, 0, WIDTH, sheet.height)))
    best = int(np.round(hidden + 3 * outside).argmin())
    spot = spots[best]
    axes.plot([x, spot.real], [y, spot.imag], color=palette.INK, linewidth=0.6, zorder=4)
    tag = {"boxstyle": "round,pad=0.2", "fc": palette.PAPER, "ec": palette.INK, "linewidth": 0.5}
    _text(axes, spot.real, spot.imag, name, size=_BEAT_SIZE, bbox=tag)
    return boxes[best]


def _deepest(shape: Any) -> tuple[float, float]:
    x, y = shapely.maximum_inscribed_circle(shape, 1.0).coords[0]
    return x, y


def _width(text: str, size: float) -> float:
    return 0.6 * size * len(text)


def _box(x: Any, y: Any, width: float, height: float) -> Any:
    return shapely.box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)


def _text(axes: Axes, x: float, y: float, text: str, **style: Any) -> None:
    axes.text(x, y, text, ha="center", va="center_baseline", zorder=5, **style)
