"""Simulated annealing."""

from typing import ClassVar

import attrs
import numpy as np
from attrs.validators import optional

import zoneframe as zf
from zoneframe.toolkit import ge


@attrs.frozen(kw_only=True)
class Annealing:
    """Simulated annealing with compound moves: quick, and suits any study, but proves nothing."""

    reads_cuts: ClassVar[bool] = True

    steps: int | None = attrs.field(default=None, validator=optional(ge(1)))
    """Proposals in each restart. By default walks are short, and longer if they disagree."""
    restarts: int = attrs.field(default=4, validator=ge(1))
    """Independent walks, which run in parallel."""

    def prepare(self) -> None:
        from zoneframe_plugins.kernels import compile_ahead
        from zoneframe_plugins.searches.anneal.metropolis import anneal

        compile_ahead(anneal, "search", "annealing")

    def search(self, problem: zf.Problem, rng: np.random.Generator) -> zf.Candidates:
        if problem.medians is not None:
            from zoneframe_plugins.searches.medians.search import draw_groups

            return draw_groups(problem, rng, self.restarts, self.steps)
        from zoneframe_plugins.searches.anneal.restarts import anneal_all

        leaders = anneal_all(problem, rng, self.restarts, self.steps)
        return zf.Candidates(leaders.plans)
