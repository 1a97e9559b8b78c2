"""The random walk behind annealing: compound proposals, and the loop that judges them."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import zoneframe as zf
from zoneframe_plugins.kernels import inner_kernel, lean_kernel
from zoneframe_plugins.searches.position import (
    Position,
    find_pieces,
    place,
    refresh,
    row_fault,
    score,
    span_fault,
)
from zoneframe_plugins.searches.problem_arrays import ProblemArrays

_MOST_STEPS = 4
"""The longest run of related flips in one proposal."""
_REPAIR_TEMPERATURE = 0.25


class Walk(NamedTuple):
    random: NDArray[np.uint64]
    flips: zf.Ints
    """One entry: how many rows of `trail` the open proposal has."""
    trail: zf.Ints
    """A beat and the zone that it left, for each flip."""
    heat: zf.Floats
    """One entry: the temperature, as a share of the present score."""
    kept: zf.Ints
    """The best distinct legal plans met so far."""
    kept_scores: zf.Floats


def new_walk(seed: int, beats: int, keep: int) -> Walk:
    return Walk(
        random=np.array([seed], dtype=np.uint64),
        flips=np.zeros(1, dtype=np.int64),
        trail=np.zeros((4 * _MOST_STEPS * beats, 2), dtype=np.int64),
        heat=np.full(1, 0.1),
        kept=np.zeros((keep, beats), dtype=np.int64),
        kept_scores=np.full(keep, np.inf),
    )


@inner_kernel(inline=True)
def _uniform(walk: Walk) -> float:
    """SplitMix64, so that a walk owns its randomness whichever thread it runs on."""
    walk.random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = walk.random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@inner_kernel(inline=True)
def _below(walk: Walk, count: int) -> int:
    return int(_uniform(walk) * count)


@inner_kernel(inline=True)
def _border(arrays: ProblemArrays, at: Position, walk: Walk, zone: int) -> tuple[int, int]:
    """A random beat of a zone (of any, for -1) and a neighbour in another; or -1 twice."""
    for _ in range(24 if len(arrays.neighbour) and (zone < 0 or at.size[zone]) else 0):
        if zone < 0:
            edge = _below(walk, len(arrays.neighbour))
        else:
            beat = at.members[zone, _below(walk, at.size[zone])]
            degree = arrays.first_neighbour[beat + 1] - arrays.first_neighbour[beat]
            if not degree:
                continue
            edge = arrays.first_neighbour[beat] + _below(walk, degree)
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
            walk.trail[walk.flips[0], 0] = member
            walk.trail[walk.flips[0], 1] = at.labels[member]
            walk.flips[0] += 1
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
    walk.flips[0] = 0
    beats, zones = arrays.allowed.shape
    limited = arrays.max_moves < beats
    last = gave = took = -1
    for _ in range(1 + _below(walk, _MOST_STEPS)):
        kind, beat, zone = _uniform(walk), -1, -1
        if at.moves[0] and kind < (0.0 if not limited else 0.6 if last < 0 else 0.15):
            beat = at.moved[_below(walk, at.moves[0])]
            zone = arrays.current[beat]
        elif kind > 0.99:
            beat, zone = _below(walk, beats), _below(walk, zones)
        elif last >= 0 and kind > 0.85:
            degree = arrays.first_neighbour[last + 1] - arrays.first_neighbour[last]
            if degree:
                beat, zone = (
                    arrays.neighbour[arrays.first_neighbour[last] + _below(walk, degree)],
                    took,
                )
        else:
            takes = last >= 0 and _uniform(walk) < 0.5
            anywhere = last < 0 or kind > 0.8
            inner, outer = _border(arrays, at, walk, -1 if anywhere else gave if takes else took)
            if inner >= 0:
                beat, zone = (outer, at.labels[inner]) if takes else (inner, at.labels[outer])
        if beat >= 0:
            left = at.labels[beat]
            if _flip(arrays, at, walk, beat, zone):
                last, gave, took = beat, left, zone
    for _ in range(2 * _MOST_STEPS):
        if at.moves[0] <= arrays.max_moves:
            break
        beat = at.moved[_below(walk, at.moves[0])]
        _flip(arrays, at, walk, beat, arrays.current[beat])
    return walk.flips[0] > 0  # type: ignore[no-any-return]


@lean_kernel(forceinline=True)
def take_back(arrays: ProblemArrays, at: Position, walk: Walk) -> None:
    while walk.flips[0]:
        walk.flips[0] -= 1
        place(arrays, at, walk.trail[walk.flips[0], 0], walk.trail[walk.flips[0], 1])


@inner_kernel()
def _stays_legal(arrays: ProblemArrays, at: Position, walk: Walk) -> bool:
    """Whether a legal plan still obeys the rules after the open proposal."""
    if at.moves[0] > arrays.max_moves or row_fault(arrays, at):
        return False
    for flip in range(walk.flips[0]):
        beat, left = walk.trail[flip, 0], walk.trail[flip, 1]
        if not arrays.allowed[beat, at.labels[beat]]:
            return False
        for zone in (left, at.labels[beat]):
            if find_pieces(arrays, at, zone)[0] != 1 or span_fault(arrays, at, zone):
                return False
    return True


@lean_kernel()
def propose_legal(arrays: ProblemArrays, at: Position, walk: Walk) -> bool:
    for _ in range(200):
        if propose(arrays, at, walk) and _stays_legal(arrays, at, walk):
            return True
        take_back(arrays, at, walk)
    return False


@inner_kernel()
def _fault(arrays: ProblemArrays, at: Position) -> float:
    fault = row_fault(arrays, at) + max(at.moves[0] - arrays.max_moves, 0)
    for beat in range(len(at.labels)):
        fault += 0.0 if arrays.allowed[beat, at.labels[beat]] else 2.0
    for zone in range(arrays.allowed.shape[1]):
        detached = at.size[zone] - find_pieces(arrays, at, zone)[1]
        fault += span_fault(arrays, at, zone) + (detached if at.size[zone] else 2.0)
    return fault


@lean_kernel()
def repair(arrays: ProblemArrays, at: Position, walk: Walk, steps: int) -> bool:
    """Walk toward a plan that obeys the rules. Returns whether it has reached one."""
    refresh(arrays, at)
    fault = _fault(arrays, at)
    for _ in range(steps):
        if not fault:
            break
        propose(arrays, at, walk)
        proposed = _fault(arrays, at)
        if proposed <= fault - _REPAIR_TEMPERATURE * math.log(1 - _uniform(walk)):
            fault = proposed
        else:
            take_back(arrays, at, walk)
    return not fault


@lean_kernel(forceinline=True)
def threshold(walk: Walk, present: float) -> float:
    """The Metropolis rule, as the highest score that the next proposal may have."""
    scale = abs(present) if present else 1.0
    return present - walk.heat[0] * scale * math.log(1 - _uniform(walk))  # type: ignore[no-any-return]


@lean_kernel(forceinline=True)
def steer(walk: Walk, accepted: bool, target: float) -> None:
    """After an uphill proposal, nudge the temperature toward a target rate of acceptance.

    Steering by acceptance suits any objective's scale, and reheats a walk that is stuck.
    """
    walk.heat[0] = min(walk.heat[0] * (1 + 0.05 * (target - accepted)), 1e6)


@inner_kernel()
def _keep(at: Position, walk: Walk, value: float) -> float:
    """Keep a plan in place of the worst one kept. Returns the score that is now the worst."""
    worst = 0
    for index in range(len(walk.kept_scores)):
        same = abs(walk.kept_scores[index] - value) <= 1e-6 * max(abs(value), 1e-6)
        for beat in range(len(at.labels) if same else 0):
            same = same and walk.kept[index, beat] == at.labels[beat]
        if same:
            value = np.inf
        if walk.kept_scores[index] > walk.kept_scores[worst]:
            worst = index
    if value < walk.kept_scores[worst]:
        walk.kept_scores[worst] = value
        for beat in range(len(at.labels)):
            walk.kept[worst, beat] = at.labels[beat]
    bar = -np.inf
    for index in range(len(walk.kept_scores)):
        bar = max(bar, walk.kept_scores[index])
    return bar


@lean_kernel()
def anneal(arrays: ProblemArrays, at: Position, walk: Walk, steps: int, acceptance: float) -> None:
    """Walk among legal plans on the arrays' own objective. The dear checks come last."""
    refresh(arrays, at)
    present = score(arrays, at)
    bar = _keep(at, walk, present)
    for _ in range(steps):
        if not propose(arrays, at, walk):
            continue
        proposed = score(arrays, at)
        passes = proposed <= threshold(walk, present)
        legal = (passes or proposed < bar) and _stays_legal(arrays, at, walk)
        if legal and proposed < bar:
            bar = _keep(at, walk, proposed)
        if proposed > present + 1e-9 * abs(present):
            steer(walk, passes and legal, acceptance)
        if passes and legal:
            present = proposed
        else:
            take_back(arrays, at, walk)
