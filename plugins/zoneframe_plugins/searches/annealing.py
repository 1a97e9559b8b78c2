"""Simulated annealing."""

from typing import ClassVar

import attrs
import numpy as np
from attrs.validators import ge, optional

import zoneframe as zf


@attrs.frozen(kw_only=True)
class Annealing:
    """Simulated annealing with compound moves: quick, and suits any study, but proves nothing."""

    reads_cuts: ClassVar[bool] = True

    steps: int | None = attrs.field(default=None, validator=optional(ge(1)))
    """Proposals in each restart. By default it follows the city's size and the objective's cost."""
    restarts: int = attrs.field(default=4, validator=ge(1))
    """Independent walks, which run in parallel."""

    def search(self, problem: zf.Problem, rng: np.random.Generator) -> zf.Candidates:
        from zoneframe_plugins.searches.anneal.restarts import anneal_all

        return zf.Candidates(anneal_all(problem, rng, self.restarts, self.steps).plans)
