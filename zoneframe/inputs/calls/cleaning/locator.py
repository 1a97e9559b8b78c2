"""Finds the beat that holds each pair of coordinates."""

from functools import cached_property
from typing import Any

import attrs
import numpy as np
import shapely
from numpy.typing import NDArray

from zoneframe.formats.maps.projection import WGS84, parse_crs, project
from zoneframe.model.arrays import Bools, Floats, Ints

OFF_MAP = -1

_NEAR_DEGREES = 1e-4  # about ten metres: half a border street, or a gap between polygons


@attrs.frozen(eq=False, slots=False)
class Locator:
    """Beats in WGS 84, and the coordinate system of the points to be placed in them."""

    shapes: NDArray[Any]
    crs: str | None = None

    def __call__(self, x: Floats, y: Floats) -> tuple[Ints, Bools]:
        """Each point's beat or `OFF_MAP`, and whether its axes had to be swapped."""
        beats = self._find(x, y)
        lost = np.flatnonzero(beats == OFF_MAP)
        beats[lost] = self._find(y[lost], x[lost])
        swapped = np.zeros(len(beats), dtype=bool)
        swapped[lost] = beats[lost] != OFF_MAP
        return beats, swapped

    def _find(self, x: Floats, y: Floats) -> Ints:
        if self.crs is not None:
            x, y = project(np.column_stack([x, y]), parse_crs(self.crs), WGS84).T
        beats = np.full(len(x), OFF_MAP)
        # Testing bare coordinates against each polygon is many times faster than making points.
        order = np.argsort(x)
        by_x, by_y = x[order], y[order]
        for beat, (shape, (west, south, east, north)) in enumerate(self._bounded):
            strip = slice(np.searchsorted(by_x, west), np.searchsorted(by_x, east, side="right"))
            boxed = order[strip][(by_y[strip] >= south) & (by_y[strip] <= north)]
            boxed = boxed[beats[boxed] == OFF_MAP]
            beats[boxed[shapely.intersects_xy(shape, x[boxed], y[boxed])]] = beat
        lost = np.flatnonzero((beats == OFF_MAP) & (np.abs(x) <= 180) & (np.abs(y) <= 90))
        points, near = self._tree.query_nearest(
            shapely.points(x[lost], y[lost]), max_distance=_NEAR_DEGREES, all_matches=False
        )
        beats[lost[points]] = near
        return beats

    @cached_property
    def _bounded(self) -> list[tuple[Any, Floats]]:
        shapely.prepare(self.shapes)
        return list(zip(self.shapes, shapely.bounds(self.shapes), strict=True))

    @cached_property
    def _tree(self) -> Any:
        return shapely.STRtree(self.shapes)
