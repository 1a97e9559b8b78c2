"""Walks from a plan that breaks the rules to one that obeys them."""

import math

from zoneframe_plugins.kernels import inner_kernel, lean_kernel
from zoneframe_plugins.searches.anneal.proposals import begin, commit, extend, take_back
from zoneframe_plugins.searches.anneal.walk import MOST_FLIPS, Walk
from zoneframe_plugins.searches.position import Position, find_pieces, row_fault, span_fault
from zoneframe_plugins.searches.problem_arrays import ProblemArrays
from zoneframe_plugins.searches.randomness import below, uniform

_TEMPERATURE = 0.25


@inner_kernel()
def _fault(arrays: ProblemArrays, at: Position) -> float:
    fault = row_fault(arrays, at) + max(at.moves - arrays.max_moves, 0)
    for beat in range(len(at.labels)):
        fault += 0.0 if arrays.allowed[beat, at.labels[beat]] else 2.0
    for zone in range(arrays.allowed.shape[1]):
        detached = at.size[zone] - find_pieces(arrays, at, zone)[1]
        fault += span_fault(arrays, at, zone) + (detached if at.size[zone] else 2.0)
    return fault


@lean_kernel()
def repair(arrays: ProblemArrays, at: Position, walk: Walk, steps: int) -> bool:
    """Walk toward a plan that obeys the rules. Returns whether it has reached one."""
    begin(arrays, at, walk)
    fault = _fault(arrays, at)
    for _ in range(steps):
        if not fault:
            break
        length = 1 + below(walk, 4)
        for tried in range(MOST_FLIPS):
            if tried >= length and at.moves <= arrays.max_moves:
                break
            extend(arrays, at, walk)
        proposed = _fault(arrays, at)
        if proposed <= fault - _TEMPERATURE * math.log(1 - uniform(walk)):
            fault = proposed
            commit(arrays, at, walk)
        else:
            take_back(arrays, at, walk)
    return not fault
