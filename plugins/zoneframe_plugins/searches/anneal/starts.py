"""Where a walk begins: at a plan that obeys the rules, repaired if need be."""

from collections.abc import Iterator

import numpy as np

import zoneframe as zf
from zoneframe_plugins.searches.anneal.repair import repair
from zoneframe_plugins.searches.anneal.walk import Walk
from zoneframe_plugins.searches.position import Position, position_at
from zoneframe_plugins.searches.problem_arrays import ProblemArrays

_CHUNK = 1_000
"""Steps between looks at the clock."""
_STEPS_PER_BEAT = 500
_OTHER_REPAIRS = 16


def starts(
    problem: zf.Problem, arrays: ProblemArrays, walk: Walk, start: zf.Ints
) -> Iterator[Position]:
    """The start or a repair of it, if one is found, and then other repairs of today's plan.

    Where today's plan is illegal, the move limit may leave no way between its repairs.
    """
    at = position_at(arrays, start)
    chunks = range(_STEPS_PER_BEAT * len(start) // _CHUNK + 1)
    tries = (repair(arrays, at, walk, _CHUNK) for _ in chunks if not problem.should_stop())
    if not (_obeys_rules(problem, start) or any(tries)):
        return
    yield at
    today = np.where(arrays.current >= len(problem.zone_ids), problem.start, arrays.current)
    if arrays.max_moves == len(today) or _obeys_rules(problem, today):
        return
    for _ in range(_OTHER_REPAIRS):
        at = position_at(arrays, today)
        if not problem.should_stop() and repair(arrays, at, walk, 2 * _CHUNK):
            yield at


def _obeys_rules(problem: zf.Problem, labels: zf.Ints) -> bool:
    """In Python, so that a study which needs no repair never compiles it."""
    zones = (np.flatnonzero(labels == zone).tolist() for zone in range(len(problem.zone_ids)))
    whole = all(len(problem.city.pieces(zone)) == 1 for zone in zones)
    return whole and problem.rules.holds(labels, problem.current)
