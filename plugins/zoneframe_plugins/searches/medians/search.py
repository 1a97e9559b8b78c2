"""Draws groups around centres: a first plan, a bound, and then the search proper."""

from functools import partial

import attrs
import numpy as np
from scipy.sparse import csgraph

import zoneframe as zf
from zoneframe.toolkit import BestPlans
from zoneframe_plugins.searches.medians.boroughs import improve_by_boroughs, trials_near
from zoneframe_plugins.searches.medians.bound import Bound, lower_bound
from zoneframe_plugins.searches.medians.ground import Ground
from zoneframe_plugins.searches.medians.limits import limits_of
from zoneframe_plugins.searches.medians.restarts import search_whole
from zoneframe_plugins.searches.medians.starts import fresh_plan, mended
from zoneframe_plugins.searches.medians.trials import Outcome

_SIDE_QUESTION = 0.25
"""The work for a side question of a run, as a share of one restart's."""
_SETTLING = 6
"""Anneals of a large city as a whole, between which its sites are chosen anew."""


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
    finds, work = _Finds(BestPlans(problem)), steps or _usual_work(size)
    start = mended(ground, problem.start)
    if start is None:
        start = fresh_plan(ground, ground.mass, problem.start, rng)
    finds.offer([problem.start, start])
    if groups in (1, size):  # there is one way to cut the city, though names may matter
        plans = finds.leaders.plans or list(filter(problem.is_legal, [start]))
        return zf.Candidates(plans, proved=bool(plans) or groups == 1)

    is_aside = problem.refining or not problem.primary
    if is_aside:
        trials = attrs.evolve(trials_near(problem, ground, start, rng), jumps=False)
        finds.offer_best(trials.improve(trials.draft(start), _SIDE_QUESTION * work))
        _heed_constraints(problem, ground, finds, rng)
        if finds.leaders.plans:
            return zf.Candidates(finds.leaders.plans)

    starts = [start, fresh_plan(ground, ground.mass, start, rng)]
    settled = _settled(problem, ground, starts, rng, in_haste=is_aside)
    finds.offer_best(settled)
    bound = None
    if settled and not (is_aside and finds.leaders.plans):
        bound = lower_bound(ground, settled[0].labels, problem.should_stop)
    if bound is None:
        return zf.Candidates(finds.leaders.plans)

    if finds.leaders.best > bound.enough:
        if not ground.is_large:
            finds.offer_best(search_whole(problem, ground, bound, settled[0], work, restarts, rng))
        else:
            finds.offer([_search_large(problem, ground, bound, settled[0], work * restarts, rng)])
        _heed_constraints(problem, ground, finds, rng)
    best = finds.leaders.best
    return zf.Candidates(finds.leaders.plans, best <= bound.enough, min(bound.value, best))


def _usual_work(areas: int) -> int:
    """A large city gets less for each area, since its boroughs settle early."""
    return min(300_000 + 30 * areas**3, 120_000 * areas, max(60_000_000, 12_000 * areas))


@attrs.define(eq=False)
class _Finds:
    """The best legal plans, of which no two differ only in the names of their groups."""

    leaders: BestPlans
    shapes: set[bytes] = attrs.field(factory=set)
    refused: zf.Ints | None = None
    """The first plan of the latest offer, if it was illegal."""

    def offer(self, plans: list[zf.Ints]) -> None:
        """Offer plans in turn, until enough are new and legal."""
        wanted = self.leaders.problem.wanted
        by_shape: dict[bytes, zf.Ints] = {}
        for labels in plans:
            by_shape.setdefault(np.unique(labels, return_index=True)[1][labels].tobytes(), labels)
        for number, (shape, labels) in enumerate(list(by_shape.items())[: wanted + 20]):
            if shape not in self.shapes and self.leaders.offer(labels) is not None:
                self.shapes.add(shape)
            wanted -= shape in self.shapes
            if number == 0:
                self.refused = None if shape in self.shapes else labels
            if not wanted:
                break

    def offer_best(self, outcomes: list[Outcome]) -> None:
        self.offer([each.labels for each in sorted(outcomes, key=Outcome.rank) if not each.fault])


def _settled(
    problem: zf.Problem,
    ground: Ground,
    plans: list[zf.Ints],
    rng: np.random.Generator,
    in_haste: bool = False,
) -> list[Outcome]:
    """What annealing the whole city makes of each plan, best first. Haste stops at a legal one."""
    tasks = list(zip(plans, rng.integers(2**63, size=len(plans)).tolist(), strict=True))
    outcomes = problem.map(partial(_settle, problem, ground, in_haste), tasks, "Laying out beats")
    return sorted(outcomes, key=Outcome.rank)


def _settle(
    problem: zf.Problem, ground: Ground, in_haste: bool, task: tuple[zf.Ints, int]
) -> Outcome:
    labels, rng = task[0], np.random.default_rng(task[1])
    for heat in [1.5] * (_SETTLING if ground.is_large else 1) + [0.3]:
        trials = trials_near(problem, ground, labels, rng)
        outcome = trials.anneal(trials.draft(labels), 80, heat)
        labels = outcome.labels
        if problem.should_stop() or (in_haste and not outcome.fault):
            break
    return outcome


def _search_large(
    problem: zf.Problem,
    ground: Ground,
    bound: Bound,
    known: Outcome,
    work: float,
    rng: np.random.Generator,
) -> zf.Ints:
    guided = [fresh_plan(ground, bound.mass(ground.weights), known.labels, rng) for _ in range(2)]
    best = min([known, *_settled(problem, ground, guided, rng)], key=Outcome.rank)
    return improve_by_boroughs(problem, ground, best.labels, work, rng)


def _heed_constraints(
    problem: zf.Problem, ground: Ground, finds: _Finds, rng: np.random.Generator
) -> None:
    """Where a constraint without a form refuses the best plan, walk on with it in view."""
    if problem.rules_are_complete or finds.refused is None:
        return
    checks = min(100 * ground.size, 5000, 5_000_000 // ground.size)
    for labels in (finds.refused, *finds.leaders.plans[:1]):
        trials = trials_near(problem, ground, labels, rng)
        finds.offer_best(trials.improve_with_checks(labels, checks))
