"""Drives annealing's walks: compiled where the objective has a form, and by `score` otherwise."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import zoneframe as zf
from zoneframe.toolkit import BestPlans
from zoneframe_plugins.searches.anneal import metropolis as kernels
from zoneframe_plugins.searches.anneal.scored import ScoredWalk
from zoneframe_plugins.searches.anneal.walk import Walk, new_walk
from zoneframe_plugins.searches.position import Position, position_at
from zoneframe_plugins.searches.problem_arrays import ProblemArrays, arrays_of
from zoneframe_plugins.searches.within_reach import move_limit

_CHUNK = 10_000
"""Compiled steps between looks at the clock."""
_COMPILED_STEPS_PER_BEAT = 10_000
_COMPILED_ACCEPTANCE = 0.03, 0.001
_SCORED_STEPS = 12_000
_REPAIR_STEPS_PER_BEAT = 500
_OTHER_REPAIRS = 16
_TRIAL_SHARE = 0.25
"""Extra steps, as a share of the budget, to learn which repair leads furthest."""


def anneal_all(
    problem: zf.Problem, rng: np.random.Generator, restarts: int, steps: int | None
) -> BestPlans:
    leaders, form = BestPlans.from_start(problem), problem.form
    arrays = arrays_of(problem)
    any_plan_will_do = form is not None and not len(arrays.weight) and not arrays.cut_weight

    def run(walker: Callable[..., list[zf.Ints]], count: int) -> None:
        start = leaders.plans[0] if leaders.plans else problem.start
        task = partial(walker, problem, arrays, start, count)
        for plans in problem.map(task, rng.integers(2**63, size=restarts).tolist(), "Annealing"):
            for plan in plans:
                leaders.offer(plan)

    enough = 40 * _plans_at_most(problem)
    if form is not None:
        default = _COMPILED_STEPS_PER_BEAT * len(problem.start) // max(len(arrays.weight) // 8, 1)
        budget = steps or min(default, 100 * enough)
        run(_compiled_walk, 1 if any_plan_will_do else budget)
    if form is None or not (problem.rules_are_complete or (any_plan_will_do and leaders.plans)):
        default = max(_SCORED_STEPS // (10 if any_plan_will_do else problem.scenarios), 500)
        budget = min(steps, 10 * default) if steps and form else steps or min(default, enough)
        run(_scored_walk, budget)
    return leaders


def first_plans(problem: zf.Problem, rng: np.random.Generator) -> BestPlans:
    """A head start for an exact search, which then has less to rule out."""
    return anneal_all(problem, rng, 2, None)


def _plans_at_most(problem: zf.Problem) -> int:
    beats, others = len(problem.start), len(problem.zone_ids) - 1
    return sum(math.comb(beats, k) * others**k for k in range(min(move_limit(problem), 8) + 1))


def _compiled_walk(
    problem: zf.Problem, arrays: ProblemArrays, start: zf.Ints, steps: int, seed: int
) -> list[zf.Ints]:
    # Constraints without a linear form will reject some of what is kept.
    keep = problem.wanted if problem.rules_are_complete else max(problem.wanted, 100)
    at, walk = position_at(arrays, start), new_walk(seed, arrays, keep)
    if not _repaired(problem, arrays, at, walk):
        return []
    if steps > 1 and (others := list(_other_repairs(problem, arrays, walk))):
        trial = int(_TRIAL_SHARE * steps / (len(others) + 1))
        for each in (at, *others):
            kernels.anneal(arrays, each, walk, trial, max(_COMPILED_ACCEPTANCE))
        at = position_at(arrays, walk.kept[walk.kept_scores.argmin()])
    chunks = max(-(-steps // _CHUNK), min(steps, 20))
    for acceptance in np.geomspace(*_COMPILED_ACCEPTANCE, chunks):
        kernels.anneal(arrays, at, walk, steps // chunks, acceptance)
        if problem.should_stop():
            break
    order = np.argsort(walk.kept_scores, kind="stable")
    return [walk.kept[index] for index in order if walk.kept_scores[index] < np.inf]


def _scored_walk(
    problem: zf.Problem, arrays: ProblemArrays, start: zf.Ints, steps: int, seed: int
) -> list[zf.Ints]:
    at, walk = position_at(arrays, start), new_walk(seed, arrays, 1)
    if not _repaired(problem, arrays, at, walk):
        return []
    leaders = BestPlans(problem)
    for each in (at, *_other_repairs(problem, arrays, walk)):
        if leaders.offer(each.labels) == leaders.best:
            at = each
    ScoredWalk(problem, arrays, walk, leaders).run(at, steps, np.random.default_rng(seed))
    return leaders.plans


def _other_repairs(problem: zf.Problem, arrays: ProblemArrays, walk: Walk) -> Iterator[Position]:
    """Where today's plan is illegal, the move limit may leave no way between its repairs."""
    if arrays.max_moves == len(arrays.current):
        return
    dissolved = arrays.current >= len(problem.zone_ids)
    for _ in range(_OTHER_REPAIRS):
        at = position_at(arrays, np.where(dissolved, problem.start, arrays.current))
        if problem.should_stop() or kernels.repair(arrays, at, walk, 0):
            return
        if kernels.repair(arrays, at, walk, _CHUNK // 5):
            yield at


def _repaired(problem: zf.Problem, arrays: ProblemArrays, at: Position, walk: Walk) -> bool:
    chunk = _CHUNK // 10
    for _ in range(_REPAIR_STEPS_PER_BEAT * len(at.labels) // chunk + 1):
        if kernels.repair(arrays, at, walk, chunk):
            return True
        if problem.should_stop():
            break
    return False
