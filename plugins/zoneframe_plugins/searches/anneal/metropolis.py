"""Judges proposals by the Metropolis rule, with a price on each broken row.

Today's plan often sits exactly on a limit, and the way to a better plan leads across it. So a walk
may break rows and the move limit. Their prices rise while it does and fall while it does not, which
holds it close to the edge of the legal plans, where the best ones lie.
"""

import math

from zoneframe_plugins.kernels import inner_kernel, lean_kernel
from zoneframe_plugins.searches.anneal.proposals import (
    begin,
    commit,
    extend,
    stays_whole,
    take_back,
)
from zoneframe_plugins.searches.anneal.walk import Walk, keep
from zoneframe_plugins.searches.position import Position, recentre, row_excess, score
from zoneframe_plugins.searches.problem_arrays import ProblemArrays
from zoneframe_plugins.searches.randomness import below, uniform

_FLIPS = 4
HEAT_STEP = 0.05
PRICE_STEP = 1.1
"""A price changes by this factor in the time that the walk takes to go uphill once."""
LEAST_PRICE, MOST_PRICE = 1e-9, 1e9


@inner_kernel(inline=True)
def _excess(arrays: ProblemArrays, at: Position, rule: int) -> float:
    """How far a row is broken, or after the last row the move limit; 0 or less if it holds."""
    if rule == len(at.totals):
        return float(at.moves - arrays.max_moves)
    return row_excess(arrays, at, rule)


@inner_kernel(inline=True)
def _penalty(arrays: ProblemArrays, at: Position, walk: Walk) -> float:
    """What the broken rules cost, as a share of the score; 0 if all hold."""
    penalty = 0.0
    for rule in range(len(walk.prices)):
        excess = _excess(arrays, at, rule)
        if excess > 0:
            penalty += walk.prices[rule] * (0.01 + excess)
    return penalty


@lean_kernel(nogil=False)
def reprice(arrays: ProblemArrays, at: Position, walk: Walk) -> float:
    """Raise the prices of the broken rules, or lower all if none is. Returns the new penalty."""
    legal = not _penalty(arrays, at, walk)
    for rule in range(len(walk.prices)):
        if legal and walk.prices[rule] > LEAST_PRICE:
            walk.prices[rule] /= PRICE_STEP
        elif _excess(arrays, at, rule) > 0 and walk.prices[rule] < MOST_PRICE:
            walk.prices[rule] *= PRICE_STEP
    return _penalty(arrays, at, walk)


@lean_kernel(nogil=False)
def propose_within(
    arrays: ProblemArrays, at: Position, walk: Walk, most: float
) -> tuple[float, float]:
    """Open a proposal whose penalty is at most so much. Returns that, or -1, and its score."""
    for _ in range(200):
        length = 1 + below(walk, 3)
        for _ in range(length + 3):
            if extend(arrays, at, walk) and walk.flips >= length and at.moves <= arrays.max_moves:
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
    begin(arrays, at, walk)
    present, paid, due = score(arrays, at), _penalty(arrays, at, walk), 0.0
    if not paid:
        keep(at, walk, present)
    while steps > 0:
        due += acceptance
        if due >= 1:
            due, paid = 0.0, reprice(arrays, at, walk)
        scale = abs(present) or 1.0
        most = present + scale * (paid - walk.heat * math.log(1 - uniform(walk)))
        walk.heat *= 1 + HEAT_STEP * acceptance if walk.heat < 1e6 else 1.0
        # Each flip makes a longer proposal, and the first one that passes is taken.
        for _ in range(_FLIPS if steps > _FLIPS else steps):
            steps -= 1
            if not extend(arrays, at, walk):
                continue
            proposed, penalty = score(arrays, at), _penalty(arrays, at, walk)
            passes = proposed + scale * penalty <= most
            worth_keeping = proposed < walk.bar and not penalty
            if not ((passes or worth_keeping) and stays_whole(arrays, at, walk)):
                continue
            if worth_keeping:
                recentre(at)  # a flip of a huge beat can leave more rounding than there is score
                keep(at, walk, score(arrays, at))
            if passes:
                if proposed - present + scale * (penalty - paid) > 1e-9 * scale:
                    walk.heat *= 1 - HEAT_STEP
                commit(arrays, at, walk)
                present, paid = score(arrays, at), penalty
                break
        take_back(arrays, at, walk)
