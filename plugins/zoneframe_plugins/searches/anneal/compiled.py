"""The walk for an objective that has a form, which a kernel can score."""

import numpy as np

import zoneframe as zf
from zoneframe_plugins.searches.anneal.metropolis import anneal
from zoneframe_plugins.searches.anneal.starts import starts
from zoneframe_plugins.searches.anneal.walk import kept_plans, new_walk
from zoneframe_plugins.searches.position import position_at
from zoneframe_plugins.searches.problem_arrays import ProblemArrays

_CHUNK = 50_000
"""Steps between looks at the clock."""
_ACCEPTANCE = 0.15, 0.03
"""At the start and at the end, where few beats can move. More need a colder end to settle."""
_FEW_BEATS = 6
_TRIAL_SHARE = 0.25
"""The share of the steps that goes to learning which repair leads furthest."""


def compiled_walk(
    problem: zf.Problem, arrays: ProblemArrays, start: zf.Ints, steps: int, seed: int
) -> list[tuple[float, zf.Ints]]:
    """The best plans that obey the rules, with their scores."""
    # Constraints without a linear form will reject some of what is kept.
    keep = problem.wanted if problem.rules_are_complete else max(problem.wanted, 100)
    walk = new_walk(seed, arrays, keep)
    positions = list(starts(problem, arrays, walk, start))
    if not positions:
        return []
    steps = int(min(steps, problem.work_left))
    walk.overdraft, at, (hot, cold) = 0.8, positions[0], _ACCEPTANCE
    if len(positions) > 1:
        trial = int(_TRIAL_SHARE * steps / len(positions))
        for each in positions:
            anneal(arrays, each, walk, trial, cold)
        at = position_at(arrays, walk.kept[walk.kept_scores.argmin()])
        steps -= trial * len(positions)
        problem.record(trial * len(positions))
    share = min(max(_FEW_BEATS / max(arrays.max_moves, 1), 0.05), 1)
    hot, cold = hot * share**0.3, cold * share
    chunks, best = max(-(-steps // _CHUNK), min(steps, 20)), np.inf
    for chunk in range(chunks):
        anneal(arrays, at, walk, steps // chunks, hot * (cold / hot) ** (chunk / chunks))
        leader = walk.kept_scores.argmin()
        is_better, best = walk.kept_scores[leader] < best, walk.kept_scores[leader]
        is_news = is_better and problem.rules_are_complete
        problem.record(steps // chunks, walk.kept[leader].copy() if is_news else None)
        if problem.should_stop():
            break
    return kept_plans(walk)
