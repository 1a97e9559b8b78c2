"""Compound proposals: short runs of flips that answer each other."""

import zoneframe as zf
from zoneframe_plugins.kernels import inner_kernel, lean_kernel
from zoneframe_plugins.searches.anneal.walk import Walk
from zoneframe_plugins.searches.position import (
    Position,
    find_pieces,
    place,
    recentre,
    refresh,
    span_fault,
)
from zoneframe_plugins.searches.problem_arrays import ProblemArrays
from zoneframe_plugins.searches.randomness import below, uniform

_TRIES = 3
"""How many flips are drawn in search of one that evens out the open proposal."""


@inner_kernel()
def _trace_border(arrays: ProblemArrays, at: Position, walk: Walk, zone: int) -> None:
    size = 0
    for index in range(at.size[zone]):
        beat = at.members[zone, index]
        for edge in range(arrays.first_neighbour[beat], arrays.first_neighbour[beat + 1]):
            if at.labels[arrays.neighbour[edge]] != zone:
                walk.border[zone, size] = edge
                size += 1
    walk.border_size[zone] = size


@inner_kernel(inline=True)
def _copy(source: zf.Floats, target: zf.Floats) -> None:
    for row in range(source.shape[0]):
        for column in range(source.shape[1]):
            target[row, column] = source[row, column]


@lean_kernel()
def begin(arrays: ProblemArrays, at: Position, walk: Walk) -> None:
    """Set a walk down at a position."""
    refresh(arrays, at)
    _copy(at.moments, walk.moments)
    walk.flips = 0
    for zone in range(len(walk.border_size)):
        _trace_border(arrays, at, walk, zone)


@lean_kernel(nogil=False)
def commit(arrays: ProblemArrays, at: Position, walk: Walk) -> None:
    """Close the open proposal, and stay where it has led."""
    for flip in range(walk.flips):
        _trace_border(arrays, at, walk, walk.trail[flip, 1])
        _trace_border(arrays, at, walk, at.labels[walk.trail[flip, 0]])
    walk.flips = 0
    recentre(at)
    _copy(at.moments, walk.moments)


@inner_kernel(inline=True)
def _homeward(arrays: ProblemArrays, at: Position, walk: Walk) -> tuple[int, int]:
    """A moved beat and its home; by preference one that makes up for the open proposal."""
    beat = 0
    for _ in range(_TRIES):
        beat = at.moved[below(walk, at.moves)]
        if not walk.flips or at.labels[beat] == walk.over or arrays.current[beat] == walk.short:
            break
    return beat, arrays.current[beat]


@inner_kernel(inline=True)
def _across_border(arrays: ProblemArrays, at: Position, walk: Walk, takes: bool) -> tuple[int, int]:
    """A beat for the zone that is short, or from the one that is over; best of all, both."""
    zone, other = (walk.short, walk.over) if takes else (walk.over, walk.short)
    if not walk.border_size[zone]:
        return 0, -1
    edge = 0
    for _ in range(_TRIES if zone != other else 1):
        edge = walk.border[zone, below(walk, walk.border_size[zone])]
        if at.labels[arrays.neighbour[edge]] == other:
            break
    inner, outer = arrays.owner[edge], arrays.neighbour[edge]
    return (outer, at.labels[inner]) if takes else (inner, at.labels[outer])


@inner_kernel(inline=True)
def _choose(arrays: ProblemArrays, at: Position, walk: Walk) -> tuple[int, int]:
    """A beat and a zone for it, which may be -1 or closed to it."""
    beats, zones = arrays.allowed.shape
    kind = uniform(walk)
    spare = arrays.max_moves - at.moves
    undoing = 1 - walk.overdraft if walk.flips and spare else 0.5
    if at.moves and spare <= 0 and kind < undoing and arrays.max_moves < beats:
        return _homeward(arrays, at, walk)
    kind = uniform(walk)
    if kind > 0.99:
        return below(walk, beats), below(walk, zones)
    leader = -1
    if not walk.flips:
        walk.short = walk.over = at.labels[below(walk, beats)]
        if at.moves and kind < 0.3:
            leader = at.moved[below(walk, at.moves)]
    elif kind < 0.1:
        leader = walk.trail[walk.flips - 1, 0]
    if leader >= 0:  # a neighbour follows a beat that has moved, which makes a chain
        first, end = arrays.first_neighbour[leader], arrays.first_neighbour[leader + 1]
        if first < end:
            return arrays.neighbour[first + below(walk, end - first)], at.labels[leader]
    return _across_border(arrays, at, walk, uniform(walk) < 0.5)


@inner_kernel()
def extend(arrays: ProblemArrays, at: Position, walk: Walk) -> bool:
    """Try to add a flip to the open proposal. A beat's partners go with it."""
    beat, zone = _choose(arrays, at, walk)
    left = at.labels[beat]
    if zone == left or not 0 <= zone < arrays.allowed.shape[1] or not arrays.allowed[beat, zone]:
        return False
    for flip in range(walk.flips):
        if walk.trail[flip, 0] == beat:
            return False
    if not walk.flips or walk.short == walk.over:
        walk.short, walk.over = left, zone
    else:
        walk.short = left if zone == walk.short else walk.short
        walk.over = zone if left == walk.over else walk.over
    member = beat
    while True:
        if at.labels[member] != zone:
            walk.trail[walk.flips, 0] = member
            walk.trail[walk.flips, 1] = at.labels[member]
            walk.flips += 1
            place(arrays, at, member, zone)
        member = arrays.partner[member]
        if member == beat:
            return True


@lean_kernel(nogil=False)
def take_back(arrays: ProblemArrays, at: Position, walk: Walk) -> None:
    while walk.flips:
        walk.flips -= 1
        place(arrays, at, walk.trail[walk.flips, 0], walk.trail[walk.flips, 1])
    _copy(walk.moments, at.moments)


@inner_kernel()
def stays_whole(arrays: ProblemArrays, at: Position, walk: Walk) -> bool:
    """Whether the zones that the open proposal changes are in one piece, and compact enough."""
    for flip in range(walk.flips):  # a partner may have gone where it is not allowed
        if not arrays.allowed[walk.trail[flip, 0], at.labels[walk.trail[flip, 0]]]:
            return False
    for end in range(2 * walk.flips):
        flip = end % walk.flips  # the zones that were left come first, as they fail most
        zone = walk.trail[flip, 1] if end < walk.flips else at.labels[walk.trail[flip, 0]]
        if find_pieces(arrays, at, zone)[0] != 1 or span_fault(arrays, at, zone):
            return False
    return True
