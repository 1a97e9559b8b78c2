"""Shapes in a plane, and how far their outlines run beside each other."""

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from zoneframe.errors import InputError
from zoneframe.model.arrays import Bools, Floats, Ints

GAP_METRES = 12.0
"""Outlines this far apart, as on the two sides of a street, are still one border."""
_FACING_COSINE = 0.5
"""Sides at a wider angle than 60° meet, and do not run beside each other."""


@attrs.frozen(eq=False)
class FlatMap:
    """A city's polygons in a plane projection."""

    shapes_km: NDArray[Any]
    gap_km: float = GAP_METRES / 1000

    @classmethod
    def of(cls, geometry: NDArray[Any], centroids_km: Floats | None) -> "FlatMap":
        """From WGS 84 to a plane that is true to scale there, laid over any `centroids_km`."""
        import pyproj
        import shapely

        degrees = shapely.get_coordinates(geometry)
        if not (degrees.size and (np.abs(degrees) <= [360, 90]).all()):
            raise InputError("City.geometry must be in longitude and latitude. Convert it.")
        lon, lat = np.quantile(degrees, 0.5, axis=0, method="lower")
        plane = pyproj.Proj(proj="tmerc", ellps="WGS84", units="km", lon_0=lon, lat_0=lat)
        shapes = shapely.transform(geometry, lambda xy: np.column_stack(plane(*np.array(xy.T))))
        if centroids_km is None:
            return cls(shapes)
        centres, drawn = shapely.get_coordinates(shapely.centroid(shapes), return_index=True)
        offset = (centroids_km[drawn] - centres).mean(axis=0)
        return cls(shapely.transform(shapes, lambda xy: xy + offset))

    def border_km(self, pairs: Ints) -> Floats:
        """The border of each pair, also where the map leaves a gap or an overlap along it."""
        import shapely

        shapes = self.shapes_km
        gap = min(self.gap_km, float(np.sqrt(np.nanmedian(shapely.area(shapes)))) / 10)
        sides = Sides.of(shapes)
        km, shared = sides.shared(pairs)
        loose = sides.only(~shared)
        km += loose.beside(pairs, max(gap, 2.5e-4))
        # A wide overlap has two outlines for one border, and they are out of each other's reach.
        rough = np.flatnonzero(np.isin(pairs, loose.owner).all(axis=1))
        one, other = shapes[pairs[rough].T]
        wide = shapely.is_valid(one) & shapely.is_valid(other)
        wide[wide] = shapely.overlaps(one[wide], other[wide])
        common = shapely.intersection(one[wide], other[wide])
        half_way_round = shapely.length(common) / 2 * (shapely.area(common) > gap**2)
        km[rough[wide]] = np.maximum(km[rough[wide]], half_way_round)
        return km.round(7)


@attrs.frozen(eq=False)
class Sides:
    """The straight pieces of outlines, as complex numbers, each with its shape on the left."""

    start: NDArray[np.complex128]
    end: NDArray[np.complex128]
    owner: Ints

    @classmethod
    def of(cls, shapes: NDArray[Any]) -> "Sides":
        import shapely

        parts, shape = shapely.get_parts(shapely.orient_polygons(shapes), return_index=True)
        rings, part = shapely.get_rings(parts, return_index=True)
        xy, ring = shapely.get_coordinates(rings, return_index=True)
        points = xy[:, 0] + 1j * xy[:, 1]
        real = (ring[1:] == ring[:-1]) & (points[1:] != points[:-1])
        return cls(points[:-1], points[1:], shape[part[ring[1:]]]).only(real)

    def only(self, chosen: Bools) -> "Sides":
        return Sides(self.start[chosen], self.end[chosen], self.owner[chosen])

    def shared(self, pairs: Ints) -> tuple[Floats, Bools]:
        """Each pair's length of sides that both have to the last digit, and all such sides."""
        low, high = np.minimum(self.start, self.end), np.maximum(self.start, self.end)
        order = np.lexsort((high.imag, high.real, low.imag, low.real))
        one, other = order[:-1], order[1:]
        twins = (self.start[one] == self.end[other]) & (self.end[one] == self.start[other])
        one, other = one[twins], other[twins]
        shared = np.zeros(len(order), dtype=bool)
        shared[one] = shared[other] = True
        return self._by_pair(pairs, one, other, np.abs(high - low)[one]), shared

    def beside(self, pairs: Ints, reach: float) -> Floats:
        """How far the sides of each pair face each other within `reach`."""
        import shapely

        ends = np.column_stack([self.start, self.end]).view(np.float64).reshape(-1, 2, 2)
        low, high = ends.min(axis=1) - reach, ends.max(axis=1) + reach
        tree = shapely.STRtree(shapely.linestrings(ends))
        one, other = tree.query(shapely.box(*low.T, *high.T))
        apart = self.owner[one] != self.owner[other]
        one, other = one[apart], other[apart]
        # The other side, in a frame where this one runs along the real axis from 0.
        run = (self.end - self.start)[one]
        length = np.abs(run)
        far = (self.start[other] - self.start[one]) * length / run
        near = (self.end[other] - self.start[one]) * length / run
        step = far - near
        facing = step.real > _FACING_COSINE * np.abs(step)
        near, step, length = near[facing], step[facing], length[facing]
        rise = np.where(np.abs(step.imag) > 1e-30, step.imag, 1e-30)
        limits = np.sort([(-reach - near.imag) / rise, (reach - near.imag) / rise], axis=0)
        first, last = (near.real + limits.clip(0, 1) * step.real).clip(0, length)
        return self._by_pair(pairs, one[facing], other[facing], (last - first) / 2)

    def _by_pair(self, pairs: Ints, one: Ints, other: Ints, lengths: Floats) -> Floats:
        owners = np.column_stack([self.owner[one], self.owner[other]])
        keys = np.sort(np.vstack([pairs, owners]), axis=1) @ [1 << 32, 1]
        places = np.unique(keys, return_inverse=True)[1]
        sums = np.bincount(places[len(pairs) :], lengths, len(keys))
        return sums[places[: len(pairs)]].astype(np.float64)
