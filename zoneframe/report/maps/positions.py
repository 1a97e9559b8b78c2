"""Where beats lie on a drawing: on a flattened map, or in a graph where there is no map."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from zoneframe.model.arrays import Floats
from zoneframe.model.geography.city import City

Shapes = NDArray[Any]

_ROUNDS = 60


def flat_shapes(city: City) -> Shapes | None:
    """The beats' polygons, true to shape at the city's latitude; None if it has none."""
    return None if city.geometry is None else flattened(city.geometry)


def flattened(geometry: Shapes) -> Shapes | None:
    if not (degrees := shapely.get_coordinates(geometry)).size:
        return None
    meridian, squeeze = degrees[0, 0], np.cos(np.radians(degrees[:, 1].mean()))

    def flat(points: Floats) -> Floats:
        east = (points[:, 0] - meridian + 180) % 360 - 180  # also across the date line
        return np.column_stack([east * squeeze, points[:, 1]])

    shapes = shapely.transform(geometry, flat)
    shapes[shapely.is_missing(shapes)] = shapely.Polygon()
    return np.asarray(shapes)


def simplified(shapes: Shapes, tolerance: float) -> Shapes:
    # A fine, quick pass first leaves the careful one a tenth of the points.
    thin = shapely.simplify(shapes, tolerance / 10, preserve_topology=False)
    shapes = np.where(shapely.is_empty(thin), shapes, thin)
    valid = shapely.make_valid(shapes, method="structure", keep_collapsed=False)
    return np.asarray(shapely.simplify(valid, tolerance))


def nearest_gaps(points: Floats) -> Floats:
    """The distances from points to their nearest others. Empty if all are in one place."""
    spots = shapely.points(points)
    _, gaps = shapely.STRtree(spots).query_nearest(spots, exclusive=True, return_distance=True)
    return np.asarray(gaps)


def graph_positions(city: City) -> Floats:
    """East and north for each beat: its centroid, or else a place that keeps neighbours close."""
    if city.centroids_km is not None and np.isfinite(city.centroids_km).all():
        return city.centroids_km
    size = len(city.beats)
    if size < 3:
        return np.column_stack([np.arange(size, dtype=float), np.zeros(size)])
    from scipy.linalg import eigh
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import shortest_path

    graph = coo_array((np.ones(len(city.edges)), city.edges.T.astype(np.int32)), (size, size))
    hops = shortest_path(graph.tocsr(), directed=False, unweighted=True)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    # Classical scaling finds the overall shape, and stress majorisation then spaces the beats.
    squared = hops**2
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1)[:, None] + squared.mean()
    values, vectors = eigh(-centred / 2, subset_by_index=(size - 2, size - 1))
    points = (vectors * np.sqrt(np.abs(values)))[:, ::-1]
    points = points + np.random.default_rng(0).normal(0, 0.01, points.shape)  # parts twins
    return _spaced(points, hops)


def _spaced(points: Floats, hops: Floats) -> Floats:
    from scipy.spatial.distance import cdist

    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    total = weights.sum(axis=1, keepdims=True)
    for _ in range(_ROUNDS):
        push = weights * hops / np.maximum(cdist(points, points), 1e-9)
        target = ((weights - push) @ points + push.sum(axis=1, keepdims=True) * points) / total
        points = (points + 3 * target) / 4
    return points
