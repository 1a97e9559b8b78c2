"""A head start for an exact search, which then has less to rule out."""

from collections.abc import Callable

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.toolkit import BestPlans


def from_head_start(
    problem: zf.Problem,
    rng: np.random.Generator,
    prove: Callable[[BestPlans], zf.Candidates],
    *,
    warm: bool,
) -> zf.Candidates:
    """What `prove` makes of the start, or if `warm` of the plans that annealing finds."""
    if not warm:
        return prove(BestPlans.from_start(problem))
    if problem.medians is None:
        from zoneframe_plugins.searches.anneal.restarts import anneal_all

        return prove(anneal_all(problem, rng, 2, None, share=0.25))
    from zoneframe_plugins.searches.medians.search import draw_groups

    drawn, leaders = draw_groups(problem, rng, 2, None), BestPlans.from_start(problem)
    for plan in drawn.plans:
        leaders.offer(plan)
    found = prove(leaders)
    if drawn.proved:
        return zf.Candidates(found.plans, proved=True)
    bounds = [bound for bound in (drawn.bound, found.bound) if bound is not None]
    return attrs.evolve(found, bound=max(bounds, default=None))
