"""Joins street lines into a graph. Only junctions and ends become nodes."""

import attrs
import numpy as np
import shapely
from scipy.sparse import csr_array

from zoneframe.formats.maps.layer import Shapes
from zoneframe.formats.notes import Notes, counted
from zoneframe.inputs.travel.streets import Streets
from zoneframe.model.arrays import Bools, Floats, Ints

FREEWAY_KMH = 85.0
_SNAP_METRES = 3.0
"""A line that ends this near another meets it."""
_SAME_METRES = 0.05


@attrs.frozen(eq=False)
class Stops:
    """Places along lines. Stops at the same point are one node."""

    line: Ints
    metres: Floats
    """From the start of the line."""
    point: np.ndarray
    """As `_keys` gives it."""

    def __add__(self, other: "Stops") -> "Stops":
        fields = zip(*(attrs.astuple(s, recurse=False) for s in (self, other)), strict=True)
        return Stops(*map(np.concatenate, fields))


def stops_at(streets: Streets, lines: Ints, points: Shapes) -> Stops:
    """Stops on lines, each at the place nearest to a point that names its node."""
    along = shapely.line_locate_point(streets.lines[lines], points)
    return Stops(lines, along, _keys(shapely.get_coordinates(points)))


def junctions(streets: Streets, crossings: str, notes: Notes) -> Stops:
    """Every line's start, then every line's end, and then the places where lines meet."""
    lines, count = streets.lines, len(streets.lines)
    owners = np.tile(np.arange(count), 2)
    ends = np.concatenate([shapely.get_point(lines, 0), shapely.get_point(lines, -1)])
    keys = _keys(shapely.get_coordinates(ends))
    stops = Stops(owners, np.concatenate([np.zeros(count), shapely.length(lines)]), keys)

    tree = shapely.STRtree(lines)
    end, line = tree.query(ends, "dwithin", _SNAP_METRES)
    new = (keys[end] != keys[line]) & (keys[end] != keys[line + count])
    _, node, meeting = np.unique(keys, return_inverse=True, return_counts=True)
    loose = meeting[node] == 1
    end, line = end[new], line[new]
    touching = shapely.distance(ends[end], lines[line]) <= _SAME_METRES
    # An end that meets others already may lie just beside a road that it does not join.
    joined = touching | loose[end]
    if near := len(np.setdiff1d(end[joined], end[touching])):
        notes.mention(
            f"{streets.table.name}: joined {counted(near, 'line end')} to a street within "
            f"{_SNAP_METRES:g} m."
        )
    stops += stops_at(streets, line[joined], ends[end[joined]])
    linked = ~loose
    linked[end[joined]] = True
    freeway = (streets.kmh >= FREEWAY_KMH) & (linked[:count] | linked[count:])
    apart = {"auto": streets.raised | freeway, "join": np.zeros(count, bool)}
    return stops + _crossings(streets, tree, apart.get(crossings, np.ones(count, bool)), notes)


def _crossings(streets: Streets, tree: shapely.STRtree, apart: Bools, notes: Notes) -> Stops:
    lines = streets.lines
    first, second = tree.query(lines, "crosses")
    first, second = first[first < second], second[first < second]
    xy, pair = shapely.get_coordinates(
        shapely.intersection(lines[first], lines[second]), return_index=True
    )
    first, second = first[pair], second[pair]
    vertices, uses = np.unique(_keys(shapely.get_coordinates(lines)), return_counts=True)
    noded = np.isin(_keys(xy), vertices[uses > 1])
    joined = noded | ~(apart[first] | apart[second])
    if not noded.all():
        notes.mention(
            f"{streets.table.name}: lines cross without a node at "
            f"{counted(int((~noded).sum()), 'place')}. {int((joined & ~noded).sum()):,} became "
            f"junctions, and {int((~joined).sum()):,} are taken to pass over each other."
        )
    points = shapely.points(xy[joined])
    return stops_at(streets, first[joined], points) + stops_at(streets, second[joined], points)


def graph_of(streets: Streets, stops: Stops) -> tuple[csr_array, Ints, Floats]:
    """Minutes from node to node, the node of each stop, and where each node lies."""
    points, nodes = np.unique(stops.point, return_inverse=True)
    order = np.lexsort((nodes, stops.metres, stops.line))
    line, metres = stops.line[order][1:], np.diff(stops.metres[order])
    same = line == stops.line[order][:-1]
    tail, head = nodes[order][:-1], nodes[order][1:]
    # Stops in one place are in no order, so the step between them goes both ways.
    direction = np.where(metres <= _SAME_METRES, 0, streets.direction[line])
    forward, backward = same & (direction >= 0), same & (direction <= 0)
    minutes = np.maximum(metres * 0.06 / streets.kmh[line], 1e-12)  # 0 would mean no edge
    minutes = np.concatenate([minutes[forward], minutes[backward]])
    start = np.concatenate([tail[forward], head[backward]])
    end = np.concatenate([head[forward], tail[backward]])
    # A sparse matrix would add up parallel edges, so only the quickest is kept.
    quickest = np.argsort(minutes)
    kept = quickest[np.unique((start * len(points) + end)[quickest], return_index=True)[1]]
    graph = csr_array((minutes[kept], (start[kept], end[kept])), shape=(len(points),) * 2)
    return graph, nodes, np.column_stack([points.real, points.imag])


def _keys(xy: Floats) -> np.ndarray:
    """One complex number for each point, to the centimetre, so that points sort and compare."""
    return np.asarray(np.round(xy[:, 0] * 100) + 1j * np.round(xy[:, 1] * 100))
