"""A chain of recombinations, with late acceptance."""

import math
import random

import numpy as np

import zoneframe as zf
from zoneframe_recom.recombination import recombine

_STEPS_PER_MEMORY = 100
"""A longer chain remembers more, and so settles more slowly."""


def run_chain(
    problem: zf.Problem, steps: int, tolerance: float, rng: random.Random
) -> list[zf.Ints]:
    """The best legal plans that the chain met.

    It takes a step that is no worse than its plan now, or than its plan some steps ago. That
    lets it climb out of a hollow without knowing the objective's scale.
    """
    plan = _joined(problem)
    rank = _rank(problem, plan)
    memory = [rank] * (steps // _STEPS_PER_MEMORY + 2)
    legal = {} if rank[0] else {plan.tobytes(): (rank[1], plan)}
    for step in range(steps):
        proposal = None if problem.should_stop() else recombine(problem, plan, tolerance, rng)
        if proposal is None:
            break
        slot = step % len(memory)
        if rank[0] or problem.rules.holds(proposal, problem.current):  # cheaper than evaluating
            broken, score = proposed = _rank(problem, proposal)
            if not broken:
                legal[proposal.tobytes()] = score, proposal
            if broken <= rank[0] and proposed <= max(rank, memory[slot]):
                plan, rank = proposal, proposed
        memory[slot] = rank
    return [plan for _, plan in sorted(legal.values(), key=lambda kept: kept[0])[: problem.wanted]]


def _rank(problem: zf.Problem, plan: zf.Ints) -> tuple[int, float]:
    """Violations first. Illegal plans tie on the score, so a chain roams until it finds a way."""
    broken = len(problem.violations(plan))
    return broken, math.inf if broken else problem.score(plan)


def _joined(problem: zf.Problem) -> zf.Ints:
    """The start, with its zones' detached pieces given to the zones that they touch."""
    city, plan = problem.city, problem.start.copy()
    zones = (np.flatnonzero(plan == zone).tolist() for zone in np.unique(plan))
    settled = [beat for members in zones for beat in city.pieces(members)[0]]
    detached = set(range(len(plan))).difference(settled)
    for beat in settled:
        for near in sorted(detached.intersection(city.neighbours[beat])):
            plan[near] = plan[beat]
            detached.remove(near)
            settled.append(near)
    return plan
