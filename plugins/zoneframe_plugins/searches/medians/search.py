"""Draws groups around centres: a first plan, a bound, and then the search proper."""

from functools import partial

import attrs
import numpy as np
from scipy.sparse import csgraph

import zoneframe as zf
from zoneframe.toolkit import BestPlans
from zoneframe_plugins.searches.medians.boroughs import improve_by_boroughs, trials_near
from zoneframe_plugins.searches.medians.bound import Bound, lower_bound
from zoneframe_plugins.searches.medians.ground import CELLS, Ground, patch_of
from zoneframe_plugins.searches.medians.limits import limits_of
from zoneframe_plugins.searches.medians.restarts import nearest_centres, restart
from zoneframe_plugins.searches.medians.starts import mended, plan_around, spread_centres
from zoneframe_plugins.searches.medians.trials import Outcome

_SIDE_QUESTION = 0.25
"""The work for a side question of a run, as a share of one restart's."""


def draw_groups(
    problem: zf.Problem, rng: np.random.Generator, restarts: int = 4, steps: int | None = None
) -> zf.Candidates:
    """The best plans for a problem whose `medians` is set. `steps` is the work of a restart."""
    assert problem.medians is not None
    size, groups = len(problem.start), len(problem.zone_ids)
    limits = limits_of(problem.rules, problem.current, size, groups)
    ground = Ground.of(problem.medians, problem.city.edges, limits)
    if not csgraph.connected_components(ground.graph)[0] <= groups <= size:
        return zf.Candidates([], proved=True)
    search = _Search(problem, ground, rng, BestPlans.from_start(problem))
    start = search.first_plan()
    if groups in (1, size):
        search.offer([start])
        return zf.Candidates(search.leaders.plans, proved=bool(search.leaders.plans))
    work = steps or _usual_work(size)
    if not problem.primary:
        search.refine(start, _SIDE_QUESTION * work)
        if search.leaders.plans:
            return zf.Candidates(search.leaders.plans)
    settled = search.settled(start)
    search.offer([settled])
    bound = lower_bound(ground, settled, problem.should_stop)
    if bound is None:
        return zf.Candidates(search.leaders.plans)
    if bound.proves(search.leaders.best):
        pass
    elif size**2 <= CELLS:
        search.restart(settled, bound, work, restarts)
    else:
        search.offer([improve_by_boroughs(problem, ground, settled, work * restarts, rng)])
    search.heed_constraints()
    plans = search.leaders.plans
    proved = bool(plans) and bound.proves(search.leaders.best)
    return zf.Candidates(plans, proved, min(bound.value, search.leaders.best))


def _usual_work(areas: int) -> int:
    return min(30 * areas**3, 150_000 * areas, max(70_000_000, 25_000 * areas))


@attrs.define(eq=False)
class _Search:
    problem: zf.Problem
    ground: Ground
    rng: np.random.Generator
    leaders: BestPlans
    seen: set[bytes] = attrs.field(factory=set)
    refused: zf.Ints | None = None
    """The latest plan that was the best of its batch, but illegal."""

    def offer(self, plans: list[zf.Ints]) -> None:
        """Offer plans, best first, until enough are legal. A renamed plan is no other plan."""
        legal = 0
        for number, labels in enumerate(plans[: self.problem.wanted + 20]):
            shape = _shape(labels)
            if shape not in self.seen and self.leaders.offer(labels) is not None:
                self.seen.add(shape)
            legal += shape in self.seen
            if number == 0:
                self.refused = None if legal else labels
            if legal == self.problem.wanted:
                break

    def first_plan(self) -> zf.Ints:
        """The problem's start with its groups in one piece, or failing that any such plan."""
        if self.leaders.plans:
            self.seen.add(_shape(self.problem.start))
            return self.problem.start
        start = mended(self.ground, self.problem.start)
        return self._fresh(self.problem.start) if start is None else start

    def settled(self, start: zf.Ints) -> zf.Ints:
        """The start or a fresh plan, whichever is better after a few anneals of the whole city."""
        outcomes = []
        for labels in (start, self._fresh(start)):
            for heat in (0.1, 0.3, 0.3):
                trials = trials_near(self.ground, labels, self.rng, self.problem.should_stop)
                outcome = trials.anneal(trials.draft(labels), 60, heat)
                labels = outcome.labels
                outcomes.append(outcome)
                if self.problem.should_stop():
                    return min(outcomes, key=Outcome.rank).labels
        return min(outcomes, key=Outcome.rank).labels

    def refine(self, start: zf.Ints, work: float) -> None:
        trials = trials_near(self.ground, start, self.rng, self.problem.should_stop)
        trials = attrs.evolve(trials, jumps=False)
        self._offer_outcomes(trials.improve(trials.draft(start), work))
        self.heed_constraints()

    def restart(self, start: zf.Ints, bound: Bound, work: float, restarts: int) -> None:
        problem, ground = self.problem, self.ground
        shared = ground, patch_of(ground, np.arange(ground.size)), bound
        outcomes = []
        if not ground.limits.balanced.any():
            seeds = self.rng.integers(2**63, size=restarts).tolist()
            task = partial(nearest_centres, *shared, work, problem.should_stop)
            for centres in problem.map(task, seeds, "Choosing centres"):
                if (labels := plan_around(ground, centres, start)) is not None:
                    trials = trials_near(ground, labels, self.rng, problem.should_stop)
                    outcomes.append(trials.anneal(trials.draft(labels), 100, 0.05))
            self._offer_outcomes(outcomes)
        if not bound.proves(self.leaders.best):
            seeds = self.rng.integers(2**63, size=restarts).tolist()
            walk = partial(restart, *shared, start, work, problem.should_stop)
            for records in problem.map(walk, seeds, "Drawing beats"):
                outcomes += records
            self._offer_outcomes(outcomes)

    def heed_constraints(self) -> None:
        """Where a constraint without a form refuses the best plan, walk on with it in view."""
        problem = self.problem
        if problem.rules_are_complete or self.refused is None:
            return
        size = self.ground.size
        for labels in (self.refused, *self.leaders.plans[:1]):
            trials = trials_near(self.ground, labels, self.rng, problem.should_stop)
            checks = min(100 * size, 5000, 5_000_000 // size)
            self._offer_outcomes(trials.improve_under(problem.excess, labels, checks))

    def _offer_outcomes(self, outcomes: list[Outcome]) -> None:
        ranked = sorted(outcomes, key=Outcome.rank)
        self.offer([each.labels for each in ranked if not each.fault])

    def _fresh(self, like: zf.Ints) -> zf.Ints:
        ground, limits = self.ground, self.ground.limits
        mass = ground.weights ** (2 / 3)  # how the best centres spread over a plane
        if limits.balanced.any():
            mass = limits.loads[limits.balanced][0]
        centres = spread_centres(ground, mass + 1e-6 * mass.mean(), self.rng)
        labels = plan_around(ground, centres, like)
        if labels is None:
            free = limits_of(zf.Rules(), None, ground.size, ground.groups)
            labels = plan_around(attrs.evolve(ground, limits=free), centres, like)
        assert labels is not None  # without rules, each island has a centre and keeps it
        return labels


def _shape(labels: zf.Ints) -> bytes:
    """The same for plans that differ only in the names of their groups."""
    return np.unique(labels, return_index=True)[1][labels].tobytes()
