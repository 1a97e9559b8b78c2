"""Searches a city whose costs fit in memory, by restarts that pool what they find."""

from functools import partial

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.searches.medians.bound import Bound
from zoneframe_plugins.searches.medians.ground import Ground, Patch, patch_of
from zoneframe_plugins.searches.medians.interchange import interchanged
from zoneframe_plugins.searches.medians.recombining import Pool, recombined
from zoneframe_plugins.searches.medians.starts import fresh_plan, plan_around
from zoneframe_plugins.searches.medians.trials import Outcome, Trials

_OPENING, _ALONE = 0.3, 0.3
"""A restart's shares of work: to choose a plan, and to improve it."""
_TOGETHER = 0.2, 0.2
"""The shares of the further rounds, in each of which all go on from the best plan."""
_BUILDING = 20_000
"""What building a fresh plan counts for, in proposals."""

Met = tuple[list[Outcome], Pool]


def search_whole(
    problem: zf.Problem,
    ground: Ground,
    bound: Bound,
    start: Outcome,
    work: float,
    restarts: int,
    rng: np.random.Generator,
) -> list[Outcome]:
    """Without a balance, the best centres alone may settle it."""
    walk = _Walk(problem, ground, patch_of(ground, np.arange(ground.size)), bound)
    rounds = [(walk.afresh, 1.0), *((walk.onward, share) for share in _TOGETHER)]
    if not ground.limits.balanced.any():
        rounds = [(step, share / 2) for step, share in [(walk.by_interchange, 1.0), *rounds]]
    outcomes, pool = [start], Pool()
    for number, (step, share) in enumerate(rounds):
        best = min(outcomes, key=Outcome.rank)
        if best.rank() <= (0, bound.enough):
            break
        task = partial(step, best.labels if step == walk.onward else start.labels, share * work)
        seeds = rng.integers(2**63, size=restarts).tolist()
        for met, groups in problem.map(
            task, seeds, f"Drawing beats, {number + 1} of {len(rounds)}"
        ):
            outcomes += met
            pool |= groups
        outcomes += walk.recombine(pool, min(outcomes, key=Outcome.rank))
    return outcomes


@attrs.frozen(eq=False)
class _Walk:
    problem: zf.Problem
    ground: Ground
    patch: Patch
    bound: Bound

    def afresh(self, start: zf.Ints, work: float, seed: int) -> Met:
        """Anneal several plans built around the relaxation's centres, and improve the best."""
        ground, trials, work = self.ground, self._trials(seed), min(work, self.problem.work_left)
        openings: list[Outcome] = []
        spent, rng = 0, trials.rng
        while not openings or (spent < _OPENING * work and not self.problem.should_stop()):
            # Where rules name groups, the turns are: the start, a plan named after it, any names.
            labels, turn = start, (len(openings) + seed) % 3
            if turn or ground.limits.are_anonymous:
                like = rng.permutation(ground.groups)[start] if turn == 2 else start
                labels = fresh_plan(ground, self.bound.mass(ground.weights), like, rng)
            draft = trials.draft(labels)
            openings.append(trials.anneal(draft, 150, rng.choice([0.3, 1.0, 1.5])))
            spent += draft.work + _BUILDING
        best = min(openings, key=Outcome.rank)
        return openings + trials.improve(trials.draft(best.labels), _ALONE * work), trials.pool

    def onward(self, start: zf.Ints, work: float, seed: int) -> Met:
        trials = self._trials(seed)
        return trials.improve(trials.draft(start), work), trials.pool

    def by_interchange(self, start: zf.Ints, work: float, seed: int) -> Met:
        """The best centres under no rule at all, and a plan in one piece around them."""
        enough, trials = self.bound.enough, self._trials(seed)
        sites = np.argsort(-self.bound.openness, kind="stable")[: 3 * self.ground.groups + 60]
        chosen = interchanged(self.problem, self.patch.cost.T[sites], enough, work, seed)
        labels = plan_around(self.ground, sites[chosen], start)
        draft = trials.draft(start if labels is None else labels)
        if Outcome.of(draft).rank() > (0, enough):
            trials.anneal(draft, 100, 0.1)
        return trials.improve(draft, 0), trials.pool

    def recombine(self, pool: Pool, best: Outcome) -> list[Outcome]:
        ground = self.ground
        if best.fault or best.cost <= self.bound.enough or not pool:
            return []
        if not (ground.limits.are_anonymous and ground.limits.are_local):
            return []
        labels = recombined(pool, ground.size, ground.groups, best.cost, self.problem.should_stop)
        return [] if labels is None else [Outcome.of(self._trials(0).draft(labels))]

    def _trials(self, seed: int) -> Trials:
        appeal = self.bound.openness + self.ground.groups / self.ground.size
        return Trials(self.problem, self.patch, appeal, np.random.default_rng(seed))
