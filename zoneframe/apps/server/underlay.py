"""Streets or another layer as SVG paths, and the stretches along which their names may stand."""

from collections import defaultdict
from typing import Any

import numpy as np
import shapely

from zoneframe.apps.server.drawing import DETAIL, Frame, svg_path
from zoneframe.model.geography.city import City
from zoneframe.model.geography.underlay import Underlay
from zoneframe.report.maps.positions import Shapes

_MARGIN = 150.0
"""How far beyond the city the layer is drawn, in the drawing's units."""
_TILE = 125.0
"""Lines are grouped by place, so that a browser redraws only those near a change."""
_BEND = 2.0
"""A stretch that strays no further than this from a straight line can carry a name."""
_MAIN_SHARE = 0.25
"""The longest streets by name are drawn as main ones, up to this share of all length."""


def underlay_of(underlay: Underlay | None, city: City) -> dict[str, Any]:
    """`names` holds the longest first, each with its stretches as x, y, x, y."""
    frame = Frame.of(city)
    if underlay is None or frame is None:
        return {"main": [], "minor": [], "names": []}
    features = underlay.features
    shapes = shapely.transform(features.geometry, frame)
    is_area = shapely.get_dimensions(shapes) == 2
    shapes[is_area] = shapely.boundary(shapes[is_area])
    window = shapely.total_bounds(shapely.transform(city.geometry, frame))
    window += _MARGIN * np.array([-1, -1, 1, 1])
    parts, feature = shapely.get_parts(shapely.clip_by_rect(shapes, *window), return_index=True)
    by_name = defaultdict(list)
    for part, each in enumerate(feature.tolist()):
        if name := " ".join((features.names[each] or "").split()):
            by_name[name].append(part)
    lengths = shapely.length(parts)
    names = sorted(by_name, key=lambda name: (-lengths[by_name[name]].sum(), name))
    is_main, room = np.zeros(len(parts), dtype=bool), _MAIN_SHARE * lengths.sum()
    for name in names:
        room -= lengths[by_name[name]].sum()
        is_main[by_name[name]] = room >= 0
    return {
        "main": _tiles(parts[is_main]),
        "minor": _tiles(parts[~is_main]),
        "names": [(name, _stretches(parts[by_name[name]])) for name in names],
    }


def _tiles(parts: Shapes) -> list[str]:
    tiles = defaultdict(list)
    corners = (shapely.bounds(parts)[:, :2] // _TILE).tolist()
    for part, corner in zip(shapely.simplify(parts, DETAIL), corners, strict=True):
        tiles[tuple(corner)].append(svg_path(part))
    return ["".join(paths) for paths in tiles.values()]


def _stretches(parts: Shapes) -> list[list[float]]:
    """Longest first. That of a point begins and ends there."""
    kinds = shapely.get_type_id(parts)
    lines = shapely.geometrycollections(parts[kinds == shapely.GeometryType.LINESTRING])
    straight = shapely.get_parts(shapely.simplify(shapely.line_merge(lines), _BEND))
    points, line = shapely.get_coordinates(straight, return_index=True)
    ends = np.hstack([points[:-1], points[1:]])[line[:-1] == line[1:]]
    ends = ends[np.argsort(-np.hypot(*(ends[:, :2] - ends[:, 2:]).T), kind="stable")]
    spots = shapely.get_coordinates(parts[kinds == shapely.GeometryType.POINT])
    return list(np.vstack([ends, np.tile(spots, 2)]).round(1).tolist())
