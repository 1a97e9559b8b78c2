"""Shapes from GeoJSON's lists of coordinates.

Shapely's own readers lose a whole shape to one stray height, and GDAL too to one collapsed ring.
Published maps have both.
"""

from typing import Any

import numpy as np
import shapely

from zoneframe.model.arrays import Floats

_KINDS = ("Point", "LineString", "Polygon")


def with_shape(value: dict[str, Any]) -> Any:
    """A JSON object as a shape if it is one, and else unchanged."""
    kind = str(value.get("type"))
    try:
        if kind == "GeometryCollection" and "geometries" in value:
            members = [part for part in value["geometries"] if isinstance(part, shapely.Geometry)]
            return shapely.GeometryCollection(members)
        if kind.removeprefix("Multi") in _KINDS and "coordinates" in value:
            parts = value["coordinates"] if kind.startswith("Multi") else [value["coordinates"]]
            return _shape(kind.removeprefix("Multi"), parts)
    except (ValueError, TypeError, LookupError, OverflowError, shapely.errors.ShapelyError):
        return shapely.Polygon()  # reported later, with its id, as a feature with no shape
    return value


def _shape(kind: str, parts: list[Any]) -> Any:
    if kind == "Point":
        shape = shapely.MultiPoint(_flat(parts))
    elif kind == "LineString":
        shape = shapely.MultiLineString([_flat(line) for line in parts if len(line) > 1])
    else:
        polygons = [[_flat(ring) for ring in rings if len(ring) > 2] for rings in parts]
        shape = shapely.MultiPolygon([(rings[0], rings[1:]) for rings in polygons if rings])
    return shape.geoms[0] if len(shape.geoms) == 1 else shape


def _flat(positions: list[Any]) -> Floats:
    return np.array([(position[0], position[1]) for position in positions], dtype=float)
