"""Where beats lie: who neighbours whom, and how errors correlate with distance."""

from collections.abc import Callable
from typing import Any

import attrs
import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

import zoneframe as zf

KERNELS: dict[str, Callable[[zf.Floats], zf.Floats]] = {
    "exponential": lambda s: np.exp(-s),
    "gaussian": lambda s: np.exp(-(s**2)),
    "matern": lambda s: (1 + np.sqrt(3) * s) * np.exp(-np.sqrt(3) * s),
}
"""Correlation at a distance of s ranges."""

_LANDMARKS = 16
_BLOCK = 250


@attrs.frozen(eq=False)
class Space:
    """The beats that have demand."""

    weights: Any
    """W: sparse, with each row the mean over a beat's neighbours; an island's row is zero."""
    points: zf.Floats
    """Centroids in km, or else places whose distances follow the hops between beats."""
    unit: str

    @classmethod
    def of(cls, city: zf.City, active: zf.Bools) -> "Space":
        size = len(city.beats)
        graph = sparse.csr_array((np.ones(len(city.edges)), city.edges.T), shape=(size, size))
        graph = graph + graph.T
        among = graph[active][:, active]
        weights = sparse.csr_array(sparse.diags_array(1 / np.maximum(among.sum(axis=1), 1)) @ among)
        if city.centroids_km is not None:
            return cls(weights, city.centroids_km[active], "km")
        return cls(weights, _places_by_hops(graph, city.edges)[active], "hops")

    @property
    def spacing(self) -> float:
        """The usual distance from a beat to the nearest other."""
        nearest = KDTree(self.points).query(self.points, k=2)[0][:, 1]
        apart = nearest[np.isfinite(nearest) & (nearest > 0)]
        return float(np.median(apart)) if apart.size else 1.0

    def around(self, values: zf.Floats) -> zf.Floats:
        """Wy, for each row y of `values`."""
        return np.asarray((self.weights @ values.T).T)

    def correlation(self, kernel: str, reach: float, beats: zf.Ints | None = None) -> zf.Floats:
        points = self.points if beats is None else self.points[beats]
        return KERNELS[kernel](cdist(points, points) / reach)

    def blocks(self, beats: zf.Ints | None = None) -> list[zf.Ints]:
        """Compact groups of beats, each small enough to factorise many times."""
        beats = np.arange(len(self.points)) if beats is None else beats
        if len(beats) <= _BLOCK:
            return [beats]
        points = self.points[beats]
        order = np.argsort(points[:, points.var(axis=0).argmax()], kind="stable")
        return [block for half in np.array_split(beats[order], 2) for block in self.blocks(half)]


def _places_by_hops(graph: Any, edges: zf.Ints) -> zf.Floats:
    """Each beat's hops to a few far-flung beats, as its coordinates.

    A kernel of the hops themselves need not be a valid covariance; one of these distances is.
    """
    size = graph.shape[0]
    _, piece = csgraph.connected_components(graph)
    largest = piece == np.bincount(piece).argmax()
    nearest = np.where(largest, np.inf, -1.0)
    columns = []
    for _ in range(_LANDMARKS):
        hops = csgraph.shortest_path(graph, unweighted=True, indices=int(nearest.argmax()))
        nearest = np.minimum(nearest, hops)
        columns.append(np.where(largest, hops, 0))
    places = np.column_stack(columns)
    steps = np.linalg.norm(places[edges[:, 0]] - places[edges[:, 1]], axis=1)
    places /= np.median(steps[steps > 0]) if steps.any() else 1
    # Beats off the mainland lie far from it, and from one another.
    return np.column_stack([places, np.cumsum(~largest) * ~largest * size])
