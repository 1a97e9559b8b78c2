"""Searches a city whose costs fit in memory, by independent restarts."""

from collections.abc import Callable

import numpy as np

import zoneframe as zf
from zoneframe_plugins.searches.medians.bound import Bound
from zoneframe_plugins.searches.medians.ground import Ground, Patch
from zoneframe_plugins.searches.medians.interchange import interchanged
from zoneframe_plugins.searches.medians.starts import plan_around, spread_centres
from zoneframe_plugins.searches.medians.trials import Outcome, Trials

_OPENING = 0.3
"""The share of a restart's work that goes into choosing a plan to improve."""
_LOOKS_PER_PROPOSAL = 10
"""An interchange looks at this many costs for one unit of work."""


def restart(
    ground: Ground,
    patch: Patch,
    bound: Bound,
    start: zf.Ints,
    work: float,
    should_stop: Callable[[], bool],
    seed: int,
) -> list[Outcome]:
    """Anneal several plans built around the relaxation's centres, and improve the best."""
    rng = np.random.default_rng(seed)
    mass = bound.openness + 0.05 * ground.groups * ground.weights / ground.weights.sum()
    trials = Trials(patch, bound.openness + ground.groups / ground.size, rng, should_stop)
    openings: list[Outcome] = []
    spent = 0
    while spent < _OPENING * work and not (openings and should_stop()):
        labels = None
        if ground.limits.are_anonymous or len(openings) % 2:
            labels = plan_around(ground, spread_centres(ground, mass, rng), start)
        draft = trials.draft(start if labels is None else labels)
        openings.append(trials.anneal(draft, 150, rng.choice([0.3, 1.0])))
        spent += draft.work + 20_000
    best = min(openings, key=Outcome.rank)
    return trials.improve(trials.draft(best.labels), (1 - _OPENING) * work)


def nearest_centres(
    ground: Ground,
    patch: Patch,
    bound: Bound,
    work: float,
    should_stop: Callable[[], bool],
    seed: int,
) -> zf.Ints:
    """The best centres without any rule, which are hard to beat where no balance binds."""
    rng = np.random.default_rng(seed)
    by_openness = np.argsort(-bound.openness, kind="stable")
    sites = by_openness[: 3 * ground.groups + 60]
    chosen = interchanged(
        np.ascontiguousarray(patch.cost[:, sites].T),
        np.arange(ground.groups),
        rng,
        int(work * _LOOKS_PER_PROPOSAL),
        lambda cost: cost < np.inf and (bound.proves(cost) or should_stop()),
    )
    return sites[chosen]
