"""Lists every plan of a small problem."""

import itertools
import math

import numpy as np

from zoneframe.model.arrays import Bools, Ints, ints
from zoneframe.plugin.problem import Problem

_MOST_PLANS = 40_000
_MOST_BEATS = 18
_MOST_PAIRS = 2e8


def every_plan(problem: Problem) -> list[Ints] | None:
    """All plans within the move limit whose zones are whole, and perhaps some whose zones are not.
    None where there are too many."""
    beats, zones, current = len(problem.start), len(problem.zone_ids), problem.current
    limit = beats if problem.rules.max_moves is None else min(problem.rules.max_moves, beats)
    if beats <= _MOST_BEATS:
        return _by_subsets(problem, limit)
    reach = sum(math.comb(beats, moves) * (zones - 1) ** moves for moves in range(limit + 1))
    if current is None or current.max() >= zones or reach > _MOST_PLANS:
        return None
    plans: list[Ints] = []
    for moves in range(limit + 1):
        steps = np.array(list(itertools.product(range(1, zones), repeat=moves)), dtype=np.int64)
        for moved in map(list, itertools.combinations(range(beats), moves)):
            block = np.tile(current, (len(steps), 1))
            block[:, moved] = (current[moved] + steps.reshape(len(steps), moves)) % zones
            plans += map(ints, block)
    return plans


def _by_subsets(problem: Problem, limit: int) -> list[Ints] | None:
    """A set of beats is a number with a bit for each. Zones are chosen one after another."""
    beats, zones = len(problem.start), len(problem.zone_ids)
    bits, whole = 1 << np.arange(beats), _connected(problem)
    sets = np.flatnonzero(whole)
    today = np.zeros(beats, dtype=np.int64) - 1 if problem.current is None else problem.current
    chosen, moves = np.zeros((1, 0), dtype=np.int64), np.zeros(1, dtype=np.int64)
    for zone in range(zones):
        used, newcomers = chosen.sum(axis=1), int(bits[today != zone].sum())
        if zone == zones - 1:
            rows = np.flatnonzero(whole[bits.sum() - used])
            added = bits.sum() - used[rows]
        else:
            near = sets[np.bitwise_count(sets & newcomers) <= limit]
            if len(used) * len(near) > _MOST_PAIRS:
                return None
            free = [near[near & taken == 0] for taken in used.tolist()]
            rows = np.repeat(np.arange(len(used)), [len(each) for each in free])
            added = np.concatenate([near[:0], *free])
        moves = moves[rows] + np.bitwise_count(added & newcomers)
        chosen, moves = (
            np.column_stack([chosen[rows], added])[moves <= limit],
            moves[moves <= limit],
        )
    if len(chosen) > _MOST_PLANS:
        return None
    return list(map(ints, (chosen[:, :, None] & bits).argmax(axis=1)))


def _connected(problem: Problem) -> Bools:
    """For every set of beats, whether it is one piece."""
    neighbours = [sum(1 << near for near in each) for each in problem.city.neighbours]
    around = np.zeros(1, dtype=np.int64)
    for beside in neighbours:
        around = np.concatenate([around, around | beside])
    sets = np.arange(len(around))
    reached = sets & -sets
    for _ in neighbours:
        reached |= around[reached] & sets
    return np.asarray((reached == sets) & (sets > 0))
