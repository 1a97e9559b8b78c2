"""A head start for an exact search, which then has less to rule out."""

import numpy as np

import zoneframe as zf
from zoneframe.toolkit import BestPlans


def head_start(problem: zf.Problem, rng: np.random.Generator, *, warm: bool) -> BestPlans:
    """The start, and if `warm` what annealing finds."""
    leaders = BestPlans.from_start(problem)
    if warm and problem.medians is not None:
        from zoneframe_plugins.searches.medians.search import draw_groups

        for plan in draw_groups(problem, rng, 2, None).plans:
            leaders.offer(plan)
    elif warm:
        from zoneframe_plugins.searches.anneal.restarts import anneal_all

        leaders = anneal_all(problem, rng, 2, None, share=0.25)
    return leaders
