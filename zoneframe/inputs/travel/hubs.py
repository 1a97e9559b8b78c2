"""Exact quickest ways between many places of a graph, without a matrix of all pairs.

The graph is cut in two along a line of nodes, its hubs, and each half is cut again. A way
between two places passes a hub of some region that holds both, so a place needs only its
minutes to and from the hubs of its own regions: a few hundred numbers.
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from zoneframe.model.arrays import Bools, Floats, Ints

Ticks = NDArray[np.int32]
"""Millionths of a minute. Whole numbers add up exactly, and many at a time."""
_TICKS_A_MINUTE = 1e6
_NEVER = 2**30 - 1
"""About 18 hours. Two of these still fit in 32 bits."""
_FEWEST_PLACES = 24
"""A region with no more places is not cut: they are its hubs."""
_HUBS_AT_ONCE = 32
_COLUMNS_AT_ONCE = 64
"""So many destinations' hubs stay in the processor's cache."""
_DIRECTIONS = np.array([[1, 0], [0, 1], [1, 1], [1, -1]])


@attrs.frozen(eq=False)
class HubTravel:
    """Minutes between places, with NaN where there is no way."""

    regions: Ints
    """By place and depth, the region that holds it, or -1."""
    ends: Ints
    """By place and depth, where that region's hubs start in its rows; then where they end."""
    to_hubs: Ticks
    from_hubs: Ticks

    @classmethod
    def of(cls, graph: csr_array, positions: Floats, nodes: Ints) -> "HubTravel":
        """For the places at `nodes`. `positions` lay all nodes out, and affect only the speed."""
        wanted = np.zeros(len(positions), dtype=bool)
        wanted[nodes] = True
        row = np.cumsum(wanted) - 1
        cuts = list(_cuts(graph, positions, wanted, np.arange(len(positions)), 0, 0))
        depths = max(cut.depth for cut in cuts) + 1
        width = max(cut.start + len(cut.hubs) for cut in cuts)
        size, two_way = int(wanted.sum()), not (graph != graph.T).nnz
        regions, ends = np.full((size, depths), -1), np.zeros((size, depths + 1), np.int64)
        labels = np.full((1 if two_way else 2, size, width), _NEVER, np.int32)
        for number, cut in enumerate(cuts):
            places = np.flatnonzero(wanted[cut.nodes])
            rows, span = row[cut.nodes[places]], slice(cut.start, cut.start + len(cut.hubs))
            regions[rows, cut.depth], ends[rows, cut.depth + 1] = number, span.stop
            for way in range(len(labels) if len(cut.hubs) else 0):
                ticks = _ticks(cut.graph.T.tocsr() if way else cut.graph, cut.hubs, places)
                labels[way, rows, span] = ticks.T
        order = row[nodes]
        rows_of = [each[order] for each in labels]
        return cls(regions[order], ends[order], rows_of[-1], rows_of[0])

    def between(self, origins: Ints, destinations: Ints) -> Floats:
        minutes = np.empty((len(origins), len(destinations)))
        places = (np.array(each, dtype=np.int64) for each in (origins, destinations))
        _compiled()(*attrs.astuple(self, recurse=False), *places, minutes)
        return minutes


@attrs.frozen(eq=False)
class _Cut:
    nodes: Ints
    graph: csr_array
    hubs: Ints
    """Positions in `nodes`."""
    depth: int
    start: int
    """How many hubs the regions around this one have."""


def _cuts(
    graph: csr_array, positions: Floats, wanted: Bools, nodes: Ints, depth: int, start: int
) -> Iterator[_Cut]:
    places = np.flatnonzero(wanted[nodes])
    if len(places) <= _FEWEST_PLACES:
        if len(places):
            yield _Cut(nodes, graph, places, depth, start)
        return
    tail, head = graph.nonzero()
    choices = []
    for along in _DIRECTIONS @ positions[nodes].T:
        first = np.zeros(len(nodes), dtype=bool)
        first[np.argsort(along, kind="stable")[: len(nodes) // 2]] = True
        across = first[tail] != first[head]
        banks = np.unique(np.concatenate([tail[across], head[across]]))
        choices += [(banks[first[banks]], first), (banks[~first[banks]], first)]
    hubs, first = min(choices, key=lambda choice: len(choice[0]))
    yield _Cut(nodes, graph, hubs, depth, start)
    for half in (first, ~first):
        kept = np.setdiff1d(np.flatnonzero(half), hubs, assume_unique=True)
        inner = graph[kept][:, kept]
        yield from _cuts(inner, positions, wanted, nodes[kept], depth + 1, start + len(hubs))


def _ticks(graph: csr_array, hubs: Ints, places: Ints) -> Ticks:
    batches = np.array_split(hubs, -(-len(hubs) // _HUBS_AT_ONCE))
    minutes = np.vstack([dijkstra(graph, indices=batch)[:, places] for batch in batches])
    return np.asarray(np.minimum(np.rint(minutes * _TICKS_A_MINUTE), _NEVER), np.int32)


@cache
def _compiled() -> Callable[..., Any]:
    import numba

    return numba.njit(nogil=True)(_quickest)


def _quickest(
    regions: Ints,
    ends: Ints,
    to_hubs: Ticks,
    from_hubs: Ticks,
    origins: Ints,
    destinations: Ints,
    minutes: Floats,
) -> None:
    for first in range(0, len(destinations), _COLUMNS_AT_ONCE):
        for row, a in enumerate(origins):
            outward = to_hubs[a]
            for column in range(first, min(first + _COLUMNS_AT_ONCE, len(destinations))):
                b, common = destinations[column], 1
                while common < regions.shape[1] and 0 <= regions[a, common] == regions[b, common]:
                    common += 1
                inward, best = from_hubs[b], np.int32(_NEVER)
                for hub in range(ends[a, common]):
                    best = min(best, np.int32(outward[hub] + inward[hub]))
                minutes[row, column] = best / _TICKS_A_MINUTE if best < _NEVER else np.nan
