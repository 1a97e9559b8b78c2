"""The branch-and-bound tree: it visits each set of moves at most once.

A node is a set of moves. Its children each add one move from a list that every better legal plan
below the node must draw on, and a later child may not use an earlier child's move. Nodes need not
be legal plans, so moves that are legal only together are found.
"""

import numpy as np

import zoneframe as zf
from zoneframe_plugins.kernels import inner_kernel, lean_kernel
from zoneframe_plugins.searches.branching.bounds import (
    Reach,
    lower_bound,
    most_uneven_zone,
    rows_are_out_of_reach,
)
from zoneframe_plugins.searches.bundle import Bundle
from zoneframe_plugins.searches.position import (
    Position,
    find_pieces,
    place,
    refresh,
    row_fault,
    span_fault,
)
from zoneframe_plugins.searches.problem_arrays import ProblemArrays

LEAF, PAUSED, DONE = range(3)
_FIRST, _NEXT, _END, _ZONE, _MADE = range(5)


class Tree(Bundle):
    limit: int
    hops: zf.Ints
    depth: int
    """The frames in use."""
    visited: int
    frames: zf.Ints
    """A list's first, next and end place in `branches`; the zone that is closed once it is used
    up, or -1; and whether one of its moves is made at present."""
    branches: zf.Ints
    """Moves, as beat × zones + zone."""
    barred: zf.Bools
    closed: zf.Bools
    """Zones that no further move may touch."""
    joined: zf.Ints
    """How many beats have moved into each zone."""


def new_tree(arrays: ProblemArrays, hops: zf.Ints, limit: int) -> Tree:
    beats, zones = arrays.allowed.shape
    depth = limit + zones + 1
    return Tree(
        limit=limit,
        hops=np.array(hops, dtype=np.int64),
        depth=0,
        visited=0,
        frames=np.zeros((depth, 5), dtype=np.int64),
        branches=np.zeros(depth * beats * zones, dtype=np.int64),
        barred=~arrays.allowed,
        closed=np.zeros(max(zones, arrays.current.max() + 1), dtype=bool),
        joined=np.zeros(zones, dtype=np.int64),
    )


@lean_kernel()
def advance(
    arrays: ProblemArrays, reach: Reach, at: Position, tree: Tree, cutoff: float, nodes: int
) -> int:
    """Go on until `at` is a plan that obeys the rules and scores under `cutoff` (LEAF), or
    `nodes` more have been visited (PAUSED), or the tree is used up (DONE)."""
    zones = len(tree.joined)
    refresh(arrays, at)
    if not tree.visited and _visit(arrays, reach, at, tree, cutoff):
        return LEAF
    pause = tree.visited + nodes
    while tree.depth:
        if tree.visited >= pause:
            return PAUSED
        frame = tree.frames[tree.depth - 1]
        if frame[_MADE]:
            beat, zone = divmod(tree.branches[frame[_NEXT] - 1], zones)
            place(arrays, at, beat, arrays.current[beat])
            tree.joined[zone] -= 1
            tree.barred[beat, zone] = True
            frame[_MADE] = 0
        if frame[_NEXT] < frame[_END]:
            beat, zone = divmod(tree.branches[frame[_NEXT]], zones)
            frame[_NEXT] += 1
            frame[_MADE] = 1
            place(arrays, at, beat, zone)
            tree.joined[zone] += 1
            if _visit(arrays, reach, at, tree, cutoff):
                return LEAF
        elif frame[_ZONE] >= 0 and not tree.closed[frame[_ZONE]]:
            tree.closed[frame[_ZONE]] = True
            if lower_bound(arrays, reach, at, tree.closed, tree.limit - at.moves) < cutoff:
                _branch_on_zone(arrays, at, tree)
        else:
            for index in range(frame[_FIRST], frame[_END]):
                beat, zone = divmod(tree.branches[index], zones)
                tree.barred[beat, zone] = False
            if frame[_ZONE] >= 0:
                tree.closed[frame[_ZONE]] = False
            tree.depth -= 1
    return DONE


@inner_kernel()
def _visit(arrays: ProblemArrays, reach: Reach, at: Position, tree: Tree, cutoff: float) -> bool:
    """Open the node's list of branches, if it needs one. Returns whether it is a leaf."""
    tree.visited += 1
    left = tree.limit - at.moves
    if lower_bound(arrays, reach, at, tree.closed, left) >= cutoff:
        return False
    if rows_are_out_of_reach(arrays, reach, at, left):
        return False
    if _branch_on_stray(arrays, at, tree) or _branch_on_pieces(arrays, at, tree):
        return False
    if left:
        _branch_on_zone(arrays, at, tree)
    if lower_bound(arrays, reach, at, tree.closed, 0) >= cutoff or row_fault(arrays, at):
        return False
    fault = 0.0
    for zone in range(len(tree.joined)):
        fault += span_fault(arrays, at, zone)
    return not fault


@inner_kernel()
def _branch_on_stray(arrays: ProblemArrays, at: Position, tree: Tree) -> bool:
    """A beat in a zone that is closed to it must go to another."""
    strays, stray = 0, -1
    for beat in range(len(at.labels)):
        if at.labels[beat] >= len(tree.joined) or not arrays.allowed[beat, at.labels[beat]]:
            strays, stray = strays + 1, beat
    if 0 < strays <= tree.limit - at.moves:
        _open(tree, -1)
        _list_exits(arrays, at, tree, stray)
    return strays > 0


@inner_kernel()
def _branch_on_pieces(arrays: ProblemArrays, at: Position, tree: Tree) -> bool:
    """An empty zone must gain a beat. Of two pieces, one must grow or either must go."""
    left = tree.limit - at.moves
    for zone in range(len(tree.joined)):
        pieces = find_pieces(arrays, at, zone)[0]
        if pieces == 1:
            continue
        if not left:
            return True
        _open(tree, -1)
        if not pieces:
            for beat in range(len(at.labels)):
                _list(arrays, at, tree, beat, zone)
            return True
        smaller, fewest = 0, len(at.labels)
        for piece in (1, 2):
            size, stays, example = 0, False, -1
            for index in range(at.size[zone]):
                beat = at.members[zone, index]
                if at.piece[beat] == piece:
                    size, stays, example = size + 1, stays or arrays.current[beat] != zone, beat
            if size < fewest:
                smaller, fewest = piece, size
            if size <= left and not stays:
                _list_exits(arrays, at, tree, example)
        for index in range(at.size[zone]):
            if at.piece[at.members[zone, index]] == smaller:
                _list_entries(arrays, at, tree, at.members[zone, index])
        return True
    return False


@inner_kernel()
def _branch_on_zone(arrays: ProblemArrays, at: Position, tree: Tree) -> None:
    """A contiguous zone that changes at all loses a beat or gains a neighbour."""
    zone = most_uneven_zone(arrays, at, tree.closed)
    if zone >= 0:
        _open(tree, zone)
        for index in range(at.size[zone]):
            _list_exits(arrays, at, tree, at.members[zone, index])
            _list_entries(arrays, at, tree, at.members[zone, index])


@inner_kernel(inline=True)
def _open(tree: Tree, zone: int) -> None:
    depth = tree.depth
    first = tree.frames[depth - 1, _END] if depth else 0
    frame = tree.frames[depth]
    frame[_FIRST] = frame[_NEXT] = frame[_END] = first
    frame[_ZONE], frame[_MADE] = zone, 0
    tree.depth += 1


@inner_kernel()
def _list_exits(arrays: ProblemArrays, at: Position, tree: Tree, beat: int) -> None:
    for zone in range(len(tree.joined)):
        _list(arrays, at, tree, beat, zone)


@inner_kernel()
def _list_entries(arrays: ProblemArrays, at: Position, tree: Tree, beat: int) -> None:
    """List each neighbour's move into this beat's zone, once."""
    zone, frame = at.labels[beat], tree.frames[tree.depth - 1]
    for edge in range(arrays.first_neighbour[beat], arrays.first_neighbour[beat + 1]):
        near = arrays.neighbour[edge]
        fresh = at.labels[near] != zone
        for index in range(frame[_FIRST], frame[_END] if fresh else 0):
            fresh = fresh and tree.branches[index] != near * len(tree.joined) + zone
        if fresh:
            _list(arrays, at, tree, near, zone)


@inner_kernel(inline=True)
def _list(arrays: ProblemArrays, at: Position, tree: Tree, beat: int, zone: int) -> None:
    home, left = at.labels[beat], tree.limit - at.moves
    if home == zone or home != arrays.current[beat] or tree.barred[beat, zone]:
        return
    # The beat must come to touch what is left of today's zone, unless all of that leaves.
    in_reach = tree.hops[beat, zone] <= tree.joined[zone] + left
    if (in_reach or at.size[zone] - tree.joined[zone] < left) and not (
        tree.closed[home] or tree.closed[zone]
    ):
        frame = tree.frames[tree.depth - 1]
        tree.branches[frame[_END]] = beat * len(tree.joined) + zone
        frame[_END] += 1
