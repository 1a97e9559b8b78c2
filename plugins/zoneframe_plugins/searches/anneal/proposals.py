"""Compound proposals: short runs of flips that answer each other."""

from zoneframe_plugins.kernels import inner_kernel, lean_kernel
from zoneframe_plugins.searches.anneal.walk import MOST_STEPS, Walk, below, uniform
from zoneframe_plugins.searches.position import Position, find_pieces, place, span_fault
from zoneframe_plugins.searches.problem_arrays import ProblemArrays


@inner_kernel(inline=True)
def _border(arrays: ProblemArrays, at: Position, walk: Walk, zone: int) -> tuple[int, int]:
    """A random beat of a zone (of any, for -1) and a neighbour in another; or -1 twice."""
    for _ in range(24 if len(arrays.neighbour) and (zone < 0 or at.size[zone]) else 0):
        if zone < 0:
            edge = below(walk, len(arrays.neighbour))
        else:
            beat = at.members[zone, below(walk, at.size[zone])]
            degree = arrays.first_neighbour[beat + 1] - arrays.first_neighbour[beat]
            if not degree:
                continue
            edge = arrays.first_neighbour[beat] + below(walk, degree)
        if at.labels[arrays.owner[edge]] != at.labels[arrays.neighbour[edge]]:
            return arrays.owner[edge], arrays.neighbour[edge]
    return -1, -1


@inner_kernel(inline=True)
def _flip(arrays: ProblemArrays, at: Position, walk: Walk, beat: int, zone: int) -> bool:
    """Move a beat and its partners, unless the zone is closed to it."""
    if zone == at.labels[beat] or zone >= arrays.allowed.shape[1] or not arrays.allowed[beat, zone]:
        return False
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


@inner_kernel()
def propose(arrays: ProblemArrays, at: Position, walk: Walk) -> bool:
    """Make a short run of flips, each answering the last, and undo others to keep the limit.

    A zone that has just gained a beat gives one up, or the zone that lost it takes one: with
    the same two zones that is a swap. Or a neighbour follows the beat, which makes a chain.
    """
    walk.flips = 0
    beats, zones = arrays.allowed.shape
    limited = arrays.max_moves < beats
    last = gave = took = -1
    for _ in range(1 + below(walk, MOST_STEPS)):
        kind, beat, zone = uniform(walk), -1, -1
        if at.moves and kind < (0.0 if not limited else 0.6 if last < 0 else 0.15):
            beat = at.moved[below(walk, at.moves)]
            zone = arrays.current[beat]
        elif kind > 0.99:
            beat, zone = below(walk, beats), below(walk, zones)
        elif last >= 0 and kind > 0.85:
            degree = arrays.first_neighbour[last + 1] - arrays.first_neighbour[last]
            if degree:
                beat, zone = (
                    arrays.neighbour[arrays.first_neighbour[last] + below(walk, degree)],
                    took,
                )
        else:
            takes = last >= 0 and uniform(walk) < 0.5
            anywhere = last < 0 or kind > 0.8
            inner, outer = _border(arrays, at, walk, -1 if anywhere else gave if takes else took)
            if inner >= 0:
                beat, zone = (outer, at.labels[inner]) if takes else (inner, at.labels[outer])
        if beat >= 0:
            left = at.labels[beat]
            if _flip(arrays, at, walk, beat, zone):
                last, gave, took = beat, left, zone
    for _ in range(2 * MOST_STEPS):
        if at.moves <= arrays.max_moves:
            break
        beat = at.moved[below(walk, at.moves)]
        _flip(arrays, at, walk, beat, arrays.current[beat])
    return walk.flips > 0


@lean_kernel(forceinline=True)
def take_back(arrays: ProblemArrays, at: Position, walk: Walk) -> None:
    while walk.flips:
        walk.flips -= 1
        place(arrays, at, walk.trail[walk.flips, 0], walk.trail[walk.flips, 1])


@inner_kernel()
def stays_whole(arrays: ProblemArrays, at: Position, walk: Walk) -> bool:
    """Whether the open proposal keeps the rules that no price can buy: all but the rows."""
    if at.moves > arrays.max_moves:
        return False
    for flip in range(walk.flips):
        beat, left = walk.trail[flip, 0], walk.trail[flip, 1]
        if not arrays.allowed[beat, at.labels[beat]]:
            return False
        for zone in (left, at.labels[beat]):
            if find_pieces(arrays, at, zone)[0] != 1 or span_fault(arrays, at, zone):
                return False
    return True
