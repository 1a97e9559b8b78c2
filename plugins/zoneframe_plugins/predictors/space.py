"""Where beats lie: who neighbours whom, and how errors correlate with distance."""

from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

import zoneframe as zf

KERNELS: dict[str, Callable[[zf.Floats], zf.Floats]] = {
    "exponential": lambda s: np.exp(-s),
    "gaussian": lambda s: np.exp(-(s**2)),
    "matern": lambda s: (1 + np.sqrt(3) * s) * np.exp(-np.sqrt(3) * s),
}
"""Correlation at a distance of s ranges."""

_LANDMARKS = 16
_BLOCK = 250
"""Up to so many beats, whole matrices take less time than loading SciPy's sparse ones."""


@attrs.frozen(eq=False)
class Space:
    """The beats that have demand."""

    weights: Any
    """W, dense or sparse. Each row is the mean over a beat's neighbours, or zero for an island."""
    points: zf.Floats
    """Centroids in km, or else places whose distances follow the hops between beats."""
    unit: str

    @classmethod
    def of(cls, city: zf.City, active: zf.Bools) -> "Space":
        size, places = int(active.sum()), np.cumsum(active) - 1
        edges = places[city.edges[active[city.edges].all(axis=1)]]
        rows, columns = np.concatenate([edges, edges[:, ::-1]]).T
        shares = 1 / np.bincount(rows)[rows]
        if size <= _BLOCK:
            weights = np.zeros((size, size))
            weights[rows, columns] = shares
        else:
            from scipy.sparse import csr_array

            weights = csr_array((shares, (rows, columns)), shape=(size, size))
        if city.centroids_km is not None:
            return cls(weights, city.centroids_km[active], "km")
        return cls(weights, _places_by_hops(city)[active], "hops")

    @property
    def spacing(self) -> float:
        """The usual distance from a beat to the nearest other."""
        if len(self.points) <= _BLOCK:
            nearest = (_distances(self.points) + np.diag([np.inf] * len(self.points))).min(axis=1)
        else:
            from scipy.spatial import KDTree

            nearest = KDTree(self.points).query(self.points, k=2)[0][:, 1]
        apart = nearest[np.isfinite(nearest) & (nearest > 0)]
        return float(np.median(apart)) if apart.size else 1.0

    def around(self, values: zf.Floats) -> zf.Floats:
        """Wy, for each row y of `values`."""
        return np.asarray((self.weights @ values.T).T)

    def log_determinant(self, lag: float) -> float:
        """log |I − ρW|."""
        size = len(self.points)
        if size <= _BLOCK:
            return float(np.linalg.slogdet(np.eye(size) - lag * self.weights)[1])
        from scipy import sparse
        from scipy.sparse.linalg import splu

        factors = splu(sparse.csc_array(sparse.eye_array(size) - lag * self.weights))
        return float(np.log(np.abs(factors.U.diagonal())).sum())

    def correlation(self, kernel: str, reach: float, beats: zf.Ints | None = None) -> zf.Floats:
        points = self.points if beats is None else self.points[beats]
        return KERNELS[kernel](_distances(points) / reach)

    def blocks(self, beats: zf.Ints | None = None) -> list[zf.Ints]:
        """Compact groups of beats, each small enough to factorise many times."""
        beats = np.arange(len(self.points)) if beats is None else beats
        if len(beats) <= _BLOCK:
            return [beats]
        points = self.points[beats]
        order = np.argsort(points[:, points.var(axis=0).argmax()], kind="stable")
        return [block for half in np.array_split(beats[order], 2) for block in self.blocks(half)]


def _distances(points: zf.Floats) -> zf.Floats:
    return np.asarray(np.sqrt(sum(np.subtract.outer(axis, axis) ** 2 for axis in points.T)))


def _places_by_hops(city: zf.City) -> zf.Floats:
    """Each beat's hops to a few far-flung beats, as its coordinates.

    A kernel of the hops themselves need not be a valid covariance; one of these distances is.
    """
    size, edges = len(city.beats), city.edges
    largest = np.isin(np.arange(size), city.pieces(range(size))[0])
    nearest = np.where(largest, np.inf, -1.0)
    columns = []
    for _ in range(_LANDMARKS):
        reached, hops = city.hops([int(nearest.argmax())]), np.full(size, np.inf)
        hops[list(reached)] = list(reached.values())
        nearest = np.minimum(nearest, hops)
        columns.append(np.where(largest, hops, 0))
    places = np.column_stack(columns)
    steps = np.linalg.norm(places[edges[:, 0]] - places[edges[:, 1]], axis=1)
    places /= np.median(steps[steps > 0]) if steps.any() else 1
    # Beats off the mainland lie far from it, and from one another.
    return np.column_stack([places, np.cumsum(~largest) * ~largest * size])
