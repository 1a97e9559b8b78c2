"""Makes one valid area for each id out of a map's features."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from zoneframe.errors import listing
from zoneframe.formats.maps.layer import Shapes
from zoneframe.formats.notes import Notes
from zoneframe.model.arrays import Ints

_MOST_OPEN = 0.01
"""A line counts as closed if its ends are at most this share of its length apart."""


def areas_of(shapes: Shapes, ids: Sequence[str], name: str, notes: Notes) -> Shapes:
    """A valid polygon or multipolygon for each feature, or None where it encloses nothing."""
    areas = np.full(len(shapes), None)
    repairs: dict[str, set[str]] = {}
    for place, shape in enumerate(shapes):
        if shape is None:
            continue
        shape, repair = _area_of(shape)
        if shape.area > 0:
            areas[place] = shape
            repairs.setdefault(repair, set()).add(ids[place])
    for repair, names in sorted(repairs.items()):
        if repair:
            notes.mention(f"{name}: {repair}: {listing(sorted(names), 20)}.")
    return areas


def dissolved(areas: Shapes, owners: Ints, count: int) -> Shapes:
    """The union of each owner's areas, in a form that does not depend on the features' order."""
    groups: list[list[Any]] = [[] for _ in range(count)]
    for owner, area in zip(owners.tolist(), shapely.normalize(areas), strict=True):
        if area is not None:
            groups[owner].append(area)
    merged = np.full(count, None)
    for owner, group in enumerate(groups):
        if len(group) > 1:
            merged[owner] = shapely.union_all(sorted(group, key=lambda area: area.wkb))
        elif group:
            merged[owner] = group[0]
    return merged


def still_valid(areas: Shapes) -> Shapes:
    """Projecting can push a vertex across an edge that it only touched."""
    areas = areas.copy()
    for place in np.flatnonzero(~shapely.is_valid(areas) & ~shapely.is_missing(areas)):
        areas[place] = _valid(areas[place])
    return areas


def _area_of(shape: Any) -> tuple[Any, str]:
    """What a shape encloses, and the repair that this took, if any."""
    parts = [part for part in _parts(shape) if not part.is_empty]
    polygons = [_without_empty_holes(part) for part in parts if isinstance(part, shapely.Polygon)]
    if not polygons:
        return _enclosed(parts), "turned closed lines into polygons"
    area = polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)
    if area.is_valid:
        return area, ""
    return shapely.union_all([_valid(part) for part in polygons]), "repaired invalid polygons"


def _without_empty_holes(polygon: Any) -> Any:
    """GEOS calls such a polygon valid, and then crashes on it."""
    holes = [hole for hole in polygon.interiors if not hole.is_empty]
    return shapely.Polygon(polygon.exterior, holes)


def _valid(area: Any) -> Any:
    return shapely.make_valid(area, method="structure", keep_collapsed=False)


def _parts(shape: Any) -> list[Any]:
    if not hasattr(shape, "geoms"):
        return [shape]
    return [part for member in shape.geoms for part in _parts(member)]


def _enclosed(parts: Sequence[Any]) -> Any:
    lines = [part for part in parts if isinstance(part, shapely.LineString) and part.length]
    closed = []
    for line in shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines))):
        points = shapely.get_coordinates(line)
        nearly = np.hypot(*(points[0] - points[-1])) <= _MOST_OPEN * line.length
        closed.append(shapely.LineString([*points, points[0]]) if nearly else line)
    return shapely.build_area(shapely.union_all(closed)) if closed else shapely.Polygon()
