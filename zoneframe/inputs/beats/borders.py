"""Which polygons share a border of some length."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from zoneframe.errors import listing
from zoneframe.formats.maps.layer import Shapes
from zoneframe.formats.notes import Notes
from zoneframe.inputs.beats.options import BeatsTable
from zoneframe.model.arrays import Ints

_HAIR_METRES = 0.25
"""Lines this close are the same line, moved by rounding."""
_NOTABLE_METRES = 1.0
"""A border that is too short to count is named if it is longer than this."""


def borders(
    polygons: Shapes, ids: Sequence[str], options: BeatsTable, name: str, notes: Notes
) -> set[tuple[int, int]]:
    """Pairs of neighbours, among polygons in metres."""
    # Tolerances shrink for beats so small that they would reach across one.
    size = float(np.sqrt(np.median(shapely.area(polygons))))
    gap, shortest = min(options.gap_metres, size / 10), min(options.border_metres, size / 50)
    hair = min(_HAIR_METRES, size / 400)
    diagonal = np.sqrt(2) * max(gap, hair)  # where two gaps cross
    first, second = shapely.STRtree(polygons).query(polygons, "dwithin", diagonal)
    first, second = first[first < second], second[first < second]
    outlines = shapely.boundary(polygons)
    shared = shapely.length(shapely.intersection(outlines[first], outlines[second]))
    reaches = max(gap / 3, hair), max(gap, hair)  # a narrower gap allows a shorter border
    found, loose, short = set(), set(), set()
    for a, b, drawn in zip(first.tolist(), second.tolist(), shared, strict=True):
        metres = drawn if drawn >= shortest else _run(outlines[a], outlines[b], hair)
        if metres >= shortest:
            found.add((a, b))
        elif any(_is_loose_border(polygons[a], polygons[b], reach, shortest) for reach in reaches):
            loose.add((a, b))
        elif options.corners:
            found.add((a, b))
        elif metres > _NOTABLE_METRES:
            short.add((a, b))
    found |= loose
    overlapping = _overlapping(polygons, first, second, hair * size)
    findings = {
        "counted as neighbours the beats that overlap": overlapping & found,
        "counted as neighbours the beats that have a gap between them": loose - overlapping,
        f"took for corners the borders under {shortest:.3g} m (border_metres)": short,
    }
    for finding, pairs in findings.items():
        if pairs:
            names = listing((f"{ids[a]}–{ids[b]}" for a, b in sorted(pairs)), 20)
            notes.warn(f"{name}: {finding}: {names}.")
    return found


def _overlapping(
    polygons: Shapes, first: Ints, second: Ints, least_m2: float
) -> set[tuple[int, int]]:
    inner = shapely.relate_pattern(polygons[first], polygons[second], "T********")
    first, second = first[inner], second[inner]
    wide = shapely.area(shapely.intersection(polygons[first], polygons[second])) > least_m2
    return set(zip(first[wide].tolist(), second[wide].tolist(), strict=True))


def _is_loose_border(one: Any, other: Any, gap: float, shortest: float) -> bool:
    length = max(_run(one.boundary, other, gap), _run(other.boundary, one, gap))
    # Corners that overlap do so in a square, and borders in a strip.
    side = np.sqrt(one.intersection(other).area)
    return bool(length >= max(shortest, 3 * gap, min(2.5 * side, 50 * gap)))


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
