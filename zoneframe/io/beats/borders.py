"""Which polygons share a border of some length."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from zoneframe.errors import listing
from zoneframe.io.beats.options import BeatsTable
from zoneframe.io.maps.layer import Shapes
from zoneframe.io.notes import Notes

_HAIR_METRES = 0.25
"""Lines this close are the same line, moved by rounding."""


def borders(
    polygons: Shapes, ids: Sequence[str], options: BeatsTable, name: str, notes: Notes
) -> set[tuple[int, int]]:
    """Pairs of neighbours, among polygons in metres."""
    # Tolerances shrink for beats so small that they would reach across one.
    size = float(np.sqrt(np.median(shapely.area(polygons))))
    gap, shortest = min(options.gap_metres, size / 10), min(options.border_metres, size / 50)
    hair = min(_HAIR_METRES, size / 400)
    first, second = shapely.STRtree(polygons).query(polygons, "dwithin", max(gap, hair))
    first, second = first[first < second], second[first < second]
    outlines = shapely.boundary(polygons)
    drawn = shapely.length(shapely.intersection(outlines[first], outlines[second])) >= shortest
    found = set(zip(first[drawn].tolist(), second[drawn].tolist(), strict=True))
    mended: dict[str, list[str]] = {}
    for a, b in sorted(zip(first[~drawn].tolist(), second[~drawn].tolist(), strict=True)):
        if _run(outlines[a], outlines[b], hair) >= shortest:
            found.add((a, b))
        elif flaw := _flawed_border(polygons[a], polygons[b], max(gap, hair), shortest):
            found.add((a, b))
            mended.setdefault(flaw, []).append(f"{ids[a]}–{ids[b]}")
        elif options.corners:
            found.add((a, b))
    for flaw, pairs in sorted(mended.items()):
        notes.warn(f"{name}: counted as neighbours the beats that {flaw}: {listing(pairs, 20)}.")
    return found


def _flawed_border(one: Any, other: Any, gap: float, shortest: float) -> str | None:
    length = max(_run(one.boundary, other, gap), _run(other.boundary, one, gap))
    overlap = one.intersection(other).area
    # Corners that overlap do so in a square, and borders in a strip.
    if length < max(shortest, 3 * gap, min(2.5 * np.sqrt(overlap), 50 * gap)):
        return None
    return "overlap along their border" if overlap > 0.01 * length else "have a gap between them"


def _run(line: Any, other: Any, reach: float) -> float:
    """How far a line runs beside a shape.

    The length within `reach` is the border plus ends that grow in step with the reach, the
    faster the sharper the angle. Measuring at two reaches removes the ends, so that a corner
    touch comes to nothing at any angle.
    """
    line = shapely.clip_by_rect(line, *_grown(other.bounds, 3 * reach))
    if line.is_empty:
        return 0.0
    other = other.intersection(shapely.box(*_grown(line.bounds, 3 * reach))).simplify(reach / 50)
    near, far = (line.intersection(other.buffer(times * reach)).length for times in (1, 2))
    return float(2 * near - far)


def _grown(bounds: tuple[float, ...], margin: float) -> tuple[float, ...]:
    west, south, east, north = bounds
    return west - margin, south - margin, east + margin, north + margin
