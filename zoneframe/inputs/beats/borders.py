"""Which polygons share a border of some length."""

from collections.abc import Sequence

import numpy as np
import shapely

from zoneframe.errors import listing
from zoneframe.formats.maps.layer import Shapes
from zoneframe.formats.notes import Notes
from zoneframe.inputs.beats.options import BeatsTable
from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.geography.outlines import Sides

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
    pairs, sides = np.column_stack([first, second]), Sides.of(polygons)
    drawn, shared = sides.shared(pairs)
    sides = sides.only(~shared)

    def run(reach: float) -> Floats:
        # The length within reach is the border plus ends that grow in step with the reach, the
        # faster the sharper the angle. Two reaches remove the ends, so a corner comes to nothing.
        return drawn + 2 * sides.beside(pairs, reach) - sides.beside(pairs, 2 * reach)

    metres = run(hair)
    firm = np.maximum(drawn, metres) >= shortest
    overlap_m2, inside = _overlaps(polygons, pairs, sides.owner)
    # Corners that overlap do so in a square, and borders in a strip.
    least = np.maximum(shortest, np.minimum(2.5 * np.sqrt(overlap_m2), 50 * max(gap, hair)))
    loose = np.zeros(len(pairs), dtype=bool)
    for reach in max(gap / 3, hair), max(gap, hair):  # a narrower gap allows a shorter border
        loose |= ~firm & (np.maximum(run(reach), inside) >= np.maximum(least, 3 * reach))
    found = firm | loose | options.corners
    overlapping, short = overlap_m2 > hair * size, ~found & (metres > _NOTABLE_METRES)
    places = f"{options.noun}s"
    findings = {
        f"counted as neighbours the {places} that overlap": overlapping & found,
        f"counted as neighbours the {places} that have a gap between them": loose & ~overlapping,
        f"took for corners the borders under {shortest:.3g} m (border_metres)": short,
    }
    for finding, chosen in findings.items():
        if chosen.any():
            names = listing((f"{ids[a]}–{ids[b]}" for a, b in sorted(pairs[chosen].tolist())), 20)
            notes.mention(f"{name}: {finding}: {names}.")
    return {(a, b) for a, b in pairs[found].tolist()}


def _overlaps(polygons: Shapes, pairs: Ints, rough: Ints) -> tuple[Floats, Floats]:
    """The area that each pair shares, and how far one's outline runs inside the other.

    Only the `rough` polygons can overlap: the rest share every side with a neighbour.
    """
    chosen = np.flatnonzero(np.isin(pairs, rough).any(axis=1))
    chosen = chosen[shapely.relate_pattern(*polygons[pairs[chosen].T], "T********")]
    one, other = polygons[pairs[chosen].T]
    area, length = np.zeros((2, len(pairs)))
    area[chosen] = shapely.area(shapely.intersection(one, other))
    inner = shapely.intersection(shapely.boundary([one, other]), [other, one])
    length[chosen] = shapely.length(inner).max(axis=0)
    return area, length
