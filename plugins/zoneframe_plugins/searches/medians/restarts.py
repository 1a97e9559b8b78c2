"""Searches a city whose costs fit in memory, by independent restarts."""

from functools import partial

import numpy as np

import zoneframe as zf
from zoneframe_plugins.searches.medians.bound import Bound
from zoneframe_plugins.searches.medians.ground import Ground, Patch, patch_of
from zoneframe_plugins.searches.medians.interchange import interchanged
from zoneframe_plugins.searches.medians.starts import fresh_plan, plan_around
from zoneframe_plugins.searches.medians.trials import Outcome, Trials

_OPENING = 0.4
"""The share of a restart's work that goes into choosing a plan to improve."""
_BUILDING = 20_000
"""What building a fresh plan counts for, in proposals."""


def search_whole(
    problem: zf.Problem, ground: Ground, bound: Bound, start: zf.Ints, work: float, seeds: list[int]
) -> list[Outcome]:
    """One restart for each seed. Without a balance, the best centres alone may settle it."""
    patch, outcomes = patch_of(ground, np.arange(ground.size)), []
    if not ground.limits.balanced.any():
        nearest = partial(_by_interchange, problem, ground, patch, bound, start, work / 2)
        outcomes = problem.map(nearest, seeds, "Choosing centres")
        if any(each.rank() <= (0, bound.enough) for each in outcomes):
            return outcomes
        work /= 2
    restart = partial(_restart, problem, ground, patch, bound, start, work)
    return outcomes + [each for met in problem.map(restart, seeds, "Drawing beats") for each in met]


def _restart(
    problem: zf.Problem,
    ground: Ground,
    patch: Patch,
    bound: Bound,
    start: zf.Ints,
    work: float,
    seed: int,
) -> list[Outcome]:
    """Anneal several plans built around the relaxation's centres, and improve the best."""
    rng, work = np.random.default_rng(seed), min(work, problem.work_left)
    trials = Trials(problem, patch, bound.openness + ground.groups / ground.size, rng)
    openings: list[Outcome] = []
    spent = 0
    while not openings or (spent < _OPENING * work and not problem.should_stop()):
        # Where rules name groups, the turns are: the start, a plan named after it, any names.
        labels, turn = start, (len(openings) + seed) % 3
        if turn or ground.limits.are_anonymous:
            like = rng.permutation(ground.groups)[start] if turn == 2 else start
            labels = fresh_plan(ground, bound.mass(ground.weights), like, rng)
        draft = trials.draft(labels)
        openings.append(trials.anneal(draft, 150, rng.choice([0.3, 1.0, 1.5])))
        spent += draft.work + _BUILDING
    best = min(openings, key=Outcome.rank)
    return openings + trials.improve(trials.draft(best.labels), (1 - _OPENING) * work)


def _by_interchange(
    problem: zf.Problem,
    ground: Ground,
    patch: Patch,
    bound: Bound,
    start: zf.Ints,
    work: float,
    seed: int,
) -> Outcome:
    """The best centres under no rule at all, and a plan in one piece around them."""
    sites = np.argsort(-bound.openness, kind="stable")[: 3 * ground.groups + 60]
    chosen = interchanged(problem, patch.cost.T[sites], bound.enough, work, seed)
    trials = Trials(problem, patch, bound.openness, np.random.default_rng(seed))
    labels = plan_around(ground, sites[chosen], start)
    draft = trials.draft(start if labels is None else labels)
    if Outcome.of(draft).rank() > (0, bound.enough):
        trials.anneal(draft, 100, 0.1)
        return trials.improve(draft, work / 4)[-1]
    return Outcome.of(draft)
