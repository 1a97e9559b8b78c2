"""A city as SVG paths: its polygons, or discs and links where it has no map.

The report's maps are simplified for paper. These keep enough detail to zoom into.
"""

from typing import Any, Self

import attrs
import numpy as np
import shapely

from zoneframe.model.arrays import Floats
from zoneframe.model.geography.city import City
from zoneframe.report.maps.positions import Shapes, graph_positions, nearest_gaps, simplified

_SIZE = 1000.0
"""The longer side of a drawing. The other lengths here are in the same units."""
DETAIL = 0.1
_TOUCH = 0.8
"""Polygons this close share a border; real maps have slivers between neighbours."""
_SPARE_RADIUS = 12.0


@attrs.frozen(eq=False)
class Frame:
    """From longitude and latitude to the drawing, true to shape at the city's latitude."""

    meridian: float
    squeeze: float
    corners: Floats

    @classmethod
    def of(cls, city: City) -> Self | None:
        """None for a city without a map."""
        if city.geometry is None or not (degrees := shapely.get_coordinates(city.geometry)).size:
            return None
        frame = cls(degrees[0, 0], np.cos(np.radians(degrees[:, 1].mean())), degrees)
        flat = frame._flat(degrees)
        return attrs.evolve(frame, corners=np.array([flat.min(axis=0), flat.max(axis=0)]))

    def __call__(self, degrees: Floats) -> Floats:
        return _fitted(self._flat(degrees), self.corners)

    def _flat(self, degrees: Floats) -> Floats:
        east = (degrees[:, 0] - self.meridian + 180) % 360 - 180  # also across the date line
        return np.column_stack([east * self.squeeze, degrees[:, 1]])


def drawing_of(city: City) -> dict[str, Any]:
    frame = Frame.of(city)
    is_map = frame is not None
    shapes = _discs(graph_positions(city)) if frame is None else _polygons(city, frame)
    # Each of these lines runs from the centre of the largest circle inside a beat to its edge.
    radii = shapely.maximum_inscribed_circle(shapes, 5 * DETAIL)
    centres = shapely.get_coordinates(shapely.get_point(radii, 0))
    apart = ~shapely.dwithin(*shapes[city.edges.T], _TOUCH)
    return {
        "kind": "map" if is_map else "graph",
        "bounds": shapely.total_bounds(shapes).round(1).tolist(),
        "paths": [svg_path(shapely.boundary(shape)) for shape in shapes],
        "centres": centres.round(1).tolist(),
        "radii": shapely.length(radii).round(1).tolist(),
        "borders": _borders(shapes) if is_map else [],
        "links": (city.edges[apart] if is_map else city.edges).tolist(),
    }


def _polygons(city: City, frame: Frame) -> Shapes:
    shapes = shapely.transform(city.geometry, frame)
    bottom = shapely.total_bounds(shapes)[3]
    shapes[shapely.is_missing(shapes)] = shapely.Polygon()
    shapes = simplified(shapes, DETAIL)
    # A beat without an area must still be there to click, so it gets a disc below the map.
    spare = np.flatnonzero(~(shapely.area(shapes) > 0))
    pitch = 3 * _SPARE_RADIUS
    row, column = np.divmod(np.arange(len(spare)), _SIZE // pitch)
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
        (int(first[pair]), int(second[pair]), svg_path(lines[pair]))
        for pair in np.flatnonzero(shapely.length(lines) > 0)
    ]


def svg_path(lines: Any) -> str:
    """A point becomes a line of no length, which a round cap shows as a dot."""
    commands = []
    for line in shapely.get_parts(lines):
        points = [f"{x:g},{y:g}" for x, y in shapely.get_coordinates(line).round(2).tolist()]
        commands.append(f"M{' '.join(points)}{'Z' if points[:1] == points[-1:] else ''}")
    return "".join(commands)
