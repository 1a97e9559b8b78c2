"""Which neighbours a river, a railway or a freeway parts."""

from pathlib import Path

import numpy as np

from zoneframe.errors import InputError
from zoneframe.formats.files import locate
from zoneframe.formats.maps.layer import Shapes
from zoneframe.formats.maps.reader import read_map
from zoneframe.formats.notes import Notes, counted
from zoneframe.inputs.beats.adjacency import Edges, read_adjacency, shown
from zoneframe.inputs.beats.places import Places
from zoneframe.inputs.layers import LayerFile
from zoneframe.inputs.matching import Matcher
from zoneframe.model.arrays import Bools, Ints

_GATES = (0.2, 0.5, 0.8)
"""Where along a border a way across is tried."""
_NUDGE_METRES = (0.013, 0.007)
"""Puts a centre that lies on a barrier, as those of cells may, on one side of it."""


def parted(
    layer: LayerFile,
    edges: Edges,
    gap_metres: float,
    folder: Path,
    beats: Matcher,
    places: Places,
    notes: Notes,
) -> Edges:
    """The neighbours between whose centres every way across their border meets the layer."""
    import shapely

    path = locate(folder, layer.path)
    found = read_map(path, notes, kind="lines", options=layer)
    if found.shapes is None or found.crs is None:
        return read_adjacency(path, beats, notes, "barriers")
    if places.plane is None or places.centroids_km is None:
        raise InputError(
            f"[{beats.noun}s] barriers: {path.name} is a map, and the {beats.noun}s have no place "
            "on one. Give them a map or longitude and latitude, or list barriers as pairs of ids."
        )
    shapes = places.plane.metres(found.shapes, found.crs)
    unusable = ~np.isfinite(shapely.length(shapes)) | (shapely.get_dimensions(shapes) < 1)
    notes.account(found.table.without(unusable, "no line or polygon").account("barriers"))
    pairs = np.array(sorted(edges), dtype=np.int64).reshape(-1, 2)
    blocked = _blocked(shapes[~unusable], pairs, places, gap_metres)
    cut = {(a, b) for a, b in pairs[blocked].tolist()}
    notes.warn(
        f"{path.name} parts {counted(len(cut), 'pair')} of neighbours: {shown(cut, beats.ids)}. "
        f"For a bridge, add its pair to links under [{beats.noun}s]."
        if cut
        else f"{path.name} parts no neighbours. Check the file, and its crs."
    )
    return cut


def _blocked(barriers: Shapes, pairs: Ints, places: Places, gap_metres: float) -> Bools:
    import shapely

    assert places.centroids_km is not None
    tree, polygons = shapely.STRtree(shapely.make_valid(barriers)), places.bodies
    centres, tried = places.centroids_km * 1000, np.arange(len(pairs))
    if polygons is not None:
        outside = ~shapely.contains_xy(polygons, *centres.T)
        centres[outside] = shapely.get_coordinates(shapely.point_on_surface(polygons[outside]))
        near = tree.query(polygons, "dwithin", gap_metres)[0]
        tried = np.flatnonzero(np.isin(pairs, near).any(axis=1))
    start, end = (centres + _NUDGE_METRES)[pairs[tried].T]
    gates = np.tile((start + end) / 2, (len(_GATES), 1, 1))
    if polygons is not None:
        one, other = polygons[pairs[tried].T]
        borders = shapely.intersection(shapely.boundary(one), shapely.buffer(other, gap_metres + 1))
        borders = shapely.line_merge(borders)
        drawn = shapely.length(borders) > 0
        for gate, share in zip(gates, _GATES, strict=True):
            points = shapely.line_interpolate_point(borders[drawn], share, normalized=True)
            gate[drawn] = shapely.get_coordinates(points)
    crossings = np.zeros(len(pairs), dtype=np.int64)
    for gate in gates if len(tried) else ():
        ways = shapely.linestrings(np.stack([start, gate, end], axis=1))
        crossings[tried[np.unique(tree.query(ways, "intersects")[0])]] += 1
    return np.asarray(crossings == len(_GATES))
