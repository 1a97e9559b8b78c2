"""Runs annealing's walks: short ones first, and long ones only if those disagree."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

import zoneframe as zf
from zoneframe.toolkit import BestPlans
from zoneframe_plugins.searches.anneal.compiled import compiled_walk
from zoneframe_plugins.searches.anneal.scored import scored_walk
from zoneframe_plugins.searches.problem_arrays import arrays_of
from zoneframe_plugins.searches.within_reach import move_limit

Found = list[tuple[float, zf.Ints]]

_COMPILED_STEPS_PER_BEAT = 2_000, 10_000
_SCORED_STEPS = 3_000, 9_000
"""In the short walks and in the long ones."""
_LARGE_CITY = 250
"""Beyond so many beats, steps grow with their square root, as more would gain little."""
_REFINING_STEPS = 15_000
_VOTES = 3, 2, 2
"""How many walks must have found the best plan, the second and the third."""


def anneal_all(
    problem: zf.Problem,
    rng: np.random.Generator,
    restarts: int,
    steps: int | None,
    share: float = 1,
) -> BestPlans:
    """Where the problem has a budget of work, the walks spend this `share` of it."""
    leaders, form, arrays = BestPlans.from_start(problem), problem.form, arrays_of(problem)
    any_plan_will_do = form is not None and not len(arrays.weight) and not arrays.cut_weight
    work = share * problem.work_left
    by_work = steps is None and work < math.inf
    if by_work:
        kinds = 2 if form and not problem.rules_are_complete else 1
        steps = max(int(work) // (restarts * kinds), 1)

    def run(walker: Callable[..., Found], waves: Sequence[int], count: int = restarts) -> None:
        for length in waves:
            start = leaders.plans[0] if leaders.plans else problem.start
            task = partial(walker, problem, arrays, start, length)
            found = problem.map(task, rng.integers(2**63, size=count).tolist(), "Annealing")
            _offer(leaders, found)
            if _agree(found, start) or (any_plan_will_do and leaders.plans):
                break

    enough = 40 * _plans_at_most(problem)
    if form is not None:
        beats = len(problem.start)
        size = min(beats, math.sqrt(_LARGE_CITY * beats)) / max(len(arrays.weight) // 8, 1)
        waves = [min(int(each * size) + 1, 100 * enough) for each in _COMPILED_STEPS_PER_BEAT]
        run(compiled_walk, [1] if any_plan_will_do else [steps] if steps else waves)
        if problem.rules_are_complete or (any_plan_will_do and leaders.plans):
            return leaders
    cost = 10 if any_plan_will_do else min(problem.scenarios, 24)
    if steps and by_work and share == 1:
        run(scored_walk, [5 * steps])  # a step to a known plan is no work, so the budget ends it
    elif steps:
        run(scored_walk, [min(steps, 10 * sum(_SCORED_STEPS) // cost) if form else steps])
    elif problem.refining:  # small gains add up along one walk, and not across several
        run(scored_walk, [min(_REFINING_STEPS // cost, enough)], count=1)
    else:
        run(scored_walk, [min(each // cost, enough) for each in _SCORED_STEPS])
    return leaders


def _offer(leaders: BestPlans, found: list[Found]) -> None:
    """Best first, so that plans which cannot be kept are not checked."""
    for score, plan in sorted((each for walk in found for each in walk), key=lambda e: e[0]):
        if score <= leaders.bar + 1e-6 * abs(leaders.bar):
            leaders.offer(plan)


def _agree(found: list[Found], start: zf.Ints) -> bool:
    """Whether several walks came to the same best scores. Meeting the start does not count."""
    votes: Counter[float] = Counter()
    for walk in found:
        votes.update({float(f"{s:.7g}") for s, plan in walk if not np.array_equal(plan, start)})
    best = zip(sorted(votes), _VOTES, strict=False)
    return len(found) > 1 and bool(votes) and all(votes[s] >= min(n, len(found)) for s, n in best)


def _plans_at_most(problem: zf.Problem) -> int:
    beats, others = len(problem.start), len(problem.zone_ids) - 1
    return sum(math.comb(beats, k) * others**k for k in range(min(move_limit(problem), 8) + 1))
