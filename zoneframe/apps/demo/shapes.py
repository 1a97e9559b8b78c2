"""Draws the beats of a synthetic city, in kilometres from its centre."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from zoneframe.model.arrays import Floats, Ints

Shapes = NDArray[Any]

_KM2_PER_BEAT = 4.5
_RESIDENTS_PER_BEAT = 150
_RELAXATIONS = 8


def draw_beats(count: int, rng: np.random.Generator) -> Shapes:
    """Polygons that tile an irregular outline, smaller downtown, with winding borders."""
    radius_km = np.sqrt(count * _KM2_PER_BEAT / np.pi)
    outline = _outline(radius_km, rng)
    sites = shapely.multipoints(_sites(outline, count, radius_km, rng))
    cells = shapely.get_parts(shapely.voronoi_polygons(sites, extend_to=outline, ordered=True))
    tiles = [_largest(tile) for tile in shapely.intersection(cells, outline)]
    # Each border is bent once, as a line, so that the beats on its two sides still meet exactly.
    borders = shapely.union_all(shapely.boundary(tiles), grid_size=1e-6)
    bent = shapely.transform(shapely.segmentize(borders, 0.12), lambda xy: _bend(xy, rng))
    pieces = shapely.get_parts(shapely.polygonize(shapely.get_parts(bent)))
    return np.asarray(pieces[np.argsort(-shapely.area(pieces))[:count]])


def shared_borders(shapes: Shapes) -> Ints:
    """The pairs of shapes that meet along a line."""
    first, second = shapely.STRtree(shapes).query(shapes, predicate="intersects")
    first, second = first[first < second], second[first < second]
    along = shapely.length(shapely.intersection(shapes[first], shapes[second])) > 0
    return np.column_stack([first[along], second[along]])


def points_inside(shape: Any, count: int, rng: np.random.Generator) -> Floats:
    """Points spread evenly over a shape."""
    west, south, east, north = shape.bounds
    found = np.empty((0, 2))
    while len(found) < count:
        tries = rng.uniform((west, south), (east, north), (2 * count, 2))
        found = np.vstack([found, tries[shapely.contains_xy(shape, *tries.T)]])
    return found[:count]


def as_geojson(shapes: Iterable[Any], columns: Iterable[Mapping[str, str]]) -> str:
    features = [
        {"type": "Feature", "properties": own, "geometry": shapely.geometry.mapping(shape)}
        for shape, own in zip(shapes, columns, strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "name": "synthetic", "features": features})


def _outline(radius_km: float, rng: np.random.Generator) -> Any:
    angles = np.linspace(0, 2 * np.pi, 180, endpoint=False)
    lobes = np.arange(2, 10)[:, None]
    waves = np.cos(lobes * angles + rng.uniform(0, 2 * np.pi, lobes.shape))
    reach = radius_km * (1 + (0.25 / lobes**1.3 * waves).sum(axis=0))
    return shapely.Polygon(np.column_stack([1.15 * reach * np.cos(angles), reach * np.sin(angles)]))


def _sites(outline: Any, count: int, radius_km: float, rng: np.random.Generator) -> Floats:
    """Lloyd's relaxation over residents who crowd downtown."""
    homes = points_inside(outline, count * _RESIDENTS_PER_BEAT, rng)
    crowding = 0.1 + np.exp(-((np.hypot(*homes.T) / (0.45 * radius_km)) ** 2))
    chance = np.sqrt(crowding) / np.sqrt(crowding).sum()
    sites = homes[rng.choice(len(homes), count, replace=False, p=chance)]
    for _ in range(_RELAXATIONS):
        nearest = KDTree(sites).query(homes)[1]
        mass = np.bincount(nearest, crowding, count)[:, None]
        pull = np.column_stack([np.bincount(nearest, crowding * axis, count) for axis in homes.T])
        sites = np.divide(pull, mass, out=sites, where=mass > 0)
    return sites


def _largest(shape: Any) -> Any:
    return max(shapely.get_parts(shape), key=shapely.area)


def _bend(points: Floats, rng: np.random.Generator) -> Floats:
    """Shears along each axis in turn. A shear is one-to-one, so no two borders come to cross."""
    bent = points.copy()
    for wavelength_km in (6.0, 2.7, 1.3, 0.6):
        for axis in (0, 1):
            phase = 2 * np.pi * (bent[:, 1 - axis] / wavelength_km + rng.random())
            bent[:, axis] += 0.028 * wavelength_km * np.sin(phase)
    return bent
