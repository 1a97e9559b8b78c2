"""A city as SVG paths: its polygons, or discs and links where it has no map.

The report's maps are simplified for paper. These keep enough detail to zoom into.
"""

from typing import Any

import numpy as np
import shapely

from zoneframe.model.arrays import Floats
from zoneframe.model.city import City
from zoneframe.report.maps.positions import (
    Shapes,
    flat_shapes,
    graph_positions,
    nearest_gaps,
    simplified,
)

_SIZE = 1000.0
"""The longer side of a drawing. The other lengths here are in the same units."""
_DETAIL = 0.1
_TOUCH = 0.8
"""Polygons this close share a border; real maps have slivers between neighbours."""
_SPARE_RADIUS = 12.0


def drawing_of(city: City) -> dict[str, Any]:
    flat = flat_shapes(city)
    is_map = flat is not None
    shapes = _discs(graph_positions(city)) if flat is None else _polygons(flat)
    # Each of these lines runs from the centre of the largest circle inside a beat to its edge.
    radii = shapely.maximum_inscribed_circle(shapes, 5 * _DETAIL)
    centres = shapely.get_coordinates(shapely.get_point(radii, 0))
    apart = ~shapely.dwithin(*shapes[city.edges.T], _TOUCH)
    return {
        "kind": "map" if is_map else "graph",
        "bounds": shapely.total_bounds(shapes).round(1).tolist(),
        "paths": [_path(shapely.boundary(shape)) for shape in shapes],
        "centres": centres.round(1).tolist(),
        "radii": shapely.length(radii).round(1).tolist(),
        "borders": _borders(shapes) if is_map else [],
        "links": (city.edges[apart] if is_map else city.edges).tolist(),
    }


def _polygons(flat: Shapes) -> Shapes:
    whole = shapely.get_coordinates(flat)
    shapes = simplified(shapely.transform(flat, lambda points: _fitted(points, whole)), _DETAIL)
    # A beat without an area must still be there to click, so it gets a disc below the map.
    spare = np.flatnonzero(~(shapely.area(shapes) > 0))
    pitch = 3 * _SPARE_RADIUS
    row, column = np.divmod(np.arange(len(spare)), _SIZE // pitch)
    bottom = _fitted(whole, whole)[:, 1].max()
    places = shapely.points((column + 0.5) * pitch, bottom + (row + 1) * pitch)
    shapes[spare] = shapely.buffer(places, _SPARE_RADIUS)
    return np.asarray(shapes)


def _discs(positions: Floats) -> Shapes:
    points = _fitted(positions, positions)
    _, first, place, sharing = np.unique(
        points.round(), axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    gaps = nearest_gaps(points[first])
    radius = float(np.clip(0.4 * np.quantile(gaps, 0.1), 2, 50)) if len(gaps) else 50.0
    radii = np.full(len(points), radius)
    for shared in np.flatnonzero(sharing > 1):  # beats with one centroid stand in a ring
        beats = np.flatnonzero(place == shared)
        angles = np.linspace(0, 2 * np.pi, len(beats), endpoint=False)
        points[beats] += 0.7 * radius * np.column_stack([np.cos(angles), np.sin(angles)])
        radii[beats] = 0.65 * radius * np.sin(np.pi / len(beats))
    return np.asarray(shapely.buffer(shapely.points(points), radii))


def _fitted(points: Floats, whole: Floats) -> Floats:
    """From east and north to right and down."""
    scale = _SIZE / (np.ptp(whole, axis=0).max() or 1.0)
    return np.asarray((points - [whole[:, 0].min(), whole[:, 1].max()]) * [scale, -scale])


def _borders(shapes: Shapes) -> list[tuple[int, int, str]]:
    """The line between each two beats that touch. The page draws those between zones."""
    pairs = shapely.STRtree(shapes).query(shapes, "dwithin", _TOUCH)
    first, second = pairs[:, pairs[0] < pairs[1]]
    grown = shapely.buffer(shapes, _TOUCH, quad_segs=2)
    lines = shapely.line_merge(shapely.intersection(shapely.boundary(shapes)[first], grown[second]))
    return [
        (int(first[pair]), int(second[pair]), _path(lines[pair]))
        for pair in np.flatnonzero(shapely.length(lines) > 0)
    ]


def _path(lines: Any) -> str:
    commands = []
    for line in shapely.get_parts(lines):
        points = " ".join(f"{x:g},{y:g}" for x, y in shapely.get_coordinates(line).round(2))
        commands.append(f"M{points}{'Z' if line.is_closed else ''}")
    return "".join(commands)
