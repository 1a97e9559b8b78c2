"""Judges proposals by the Metropolis rule, with a price on each broken row.

Today's plan often sits exactly on a limit, and the way to a better plan leads across it. So a walk
may break rows. Their prices rise while it does and fall while it does not, which holds it close to
the edge of the legal plans, where the best ones lie.
"""

import math

from zoneframe_plugins.kernels import inner_kernel, lean_kernel
from zoneframe_plugins.searches.anneal.proposals import propose, stays_whole, take_back
from zoneframe_plugins.searches.anneal.walk import Walk, keep, uniform
from zoneframe_plugins.searches.position import (
    Position,
    find_pieces,
    refresh,
    row_excess,
    row_fault,
    score,
    span_fault,
)
from zoneframe_plugins.searches.problem_arrays import ProblemArrays

_REPAIR_TEMPERATURE = 0.25
HEAT_STEP = 0.05
PRICE_STEP = 1.1
"""A price changes by this factor in the time that the walk takes to go uphill once."""
LEAST_PRICE, MOST_PRICE = 1e-9, 1e9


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
    refresh(arrays, at)
    fault = _fault(arrays, at)
    for _ in range(steps):
        if not fault:
            break
        propose(arrays, at, walk)
        proposed = _fault(arrays, at)
        if proposed <= fault - _REPAIR_TEMPERATURE * math.log(1 - uniform(walk)):
            fault = proposed
        else:
            take_back(arrays, at, walk)
    return not fault


@inner_kernel(inline=True)
def _penalty(arrays: ProblemArrays, at: Position, walk: Walk) -> float:
    """What the broken rows cost, as a share of the score; 0 if all hold."""
    penalty = 0.0
    for row in range(len(at.totals)):
        excess = row_excess(arrays, at, row)
        if excess > 0:
            penalty += walk.prices[row] * (0.01 + excess)
    return penalty


@lean_kernel()
def reprice(arrays: ProblemArrays, at: Position, walk: Walk) -> float:
    """Raise the prices of the broken rows, or lower all if none is. Returns the new penalty."""
    legal = not _penalty(arrays, at, walk)
    for row in range(len(at.totals)):
        if legal and walk.prices[row] > LEAST_PRICE:
            walk.prices[row] /= PRICE_STEP
        elif row_excess(arrays, at, row) > 0 and walk.prices[row] < MOST_PRICE:
            walk.prices[row] *= PRICE_STEP
    return _penalty(arrays, at, walk)


@lean_kernel()
def propose_within(
    arrays: ProblemArrays, at: Position, walk: Walk, most: float
) -> tuple[float, float]:
    """Open a proposal whose penalty is at most so much. Returns that, or -1, and its score."""
    for _ in range(200):
        if propose(arrays, at, walk):
            penalty = _penalty(arrays, at, walk)
            if penalty <= most and stays_whole(arrays, at, walk):
                return penalty, score(arrays, at)
        take_back(arrays, at, walk)
    return -1.0, 0.0


@lean_kernel()
def anneal(arrays: ProblemArrays, at: Position, walk: Walk, steps: int, acceptance: float) -> None:
    """Walk on the arrays' own objective, and keep the best legal plans. Dear checks come last.

    The temperature is steered toward a rate of `acceptance` for uphill proposals. That suits any
    objective's scale, and reheats a walk that is stuck.
    """
    refresh(arrays, at)
    present, paid = score(arrays, at), _penalty(arrays, at, walk)
    bar = keep(at, walk, math.inf if paid else present)
    due = 0.0
    for _ in range(steps):
        due += acceptance
        if due >= 1:
            due, paid = 0.0, reprice(arrays, at, walk)
        if not propose(arrays, at, walk):
            continue
        proposed, penalty = score(arrays, at), _penalty(arrays, at, walk)
        rise = (proposed - present) / (abs(present) or 1.0) + penalty - paid
        passes = rise <= -walk.heat * math.log(1 - uniform(walk))
        worth_keeping = proposed < bar and not penalty
        whole = (passes or worth_keeping) and stays_whole(arrays, at, walk)
        if whole and worth_keeping:
            bar = keep(at, walk, proposed)
        if rise > 1e-9:
            walk.heat = min(walk.heat * (1 + HEAT_STEP * (acceptance - (passes and whole))), 1e6)
        if passes and whole:
            present, paid = proposed, penalty
        else:
            take_back(arrays, at, walk)
