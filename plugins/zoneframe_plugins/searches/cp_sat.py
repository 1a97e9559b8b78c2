"""Constraint programming with OR-Tools."""

from functools import partial
from typing import ClassVar

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.toolkit import BestPlans, ge, gt
from zoneframe_plugins.searches.head_start import from_head_start


@attrs.frozen(kw_only=True)
class CpSat:
    """Proves the best plan with OR-Tools' CP-SAT, in integers that are rounded safely."""

    reads_cuts: ClassVar[bool] = True

    work: float = attrs.field(default=300.0, validator=gt(0))
    """The budget, in CP-SAT's deterministic seconds. They count work, and so repeat exactly."""
    rounds: int = attrs.field(default=40, validator=ge(1))
    """The most times to solve, check the plans and add cuts."""
    warm_start: bool = True
    """Anneal first, so that the solver need only look for something better."""

    def search(self, problem: zf.Problem, rng: np.random.Generator) -> zf.Candidates:
        prove = partial(self._solve, int(rng.integers(2**31)))
        return from_head_start(problem, rng, prove, warm=self.warm_start)

    def _solve(self, seed: int, leaders: BestPlans) -> zf.Candidates:
        from zoneframe_plugins.searches.solvers import cp_sat_solver, cuts, rounds

        solver = cp_sat_solver.CpSatSolver(self.work, seed, leaders)
        model = rounds.new_model(leaders.problem)
        model.rows += cuts.opening_cuts(model.problem, model.x, pairs=True)
        return rounds.solve_in_rounds(model, solver, leaders, self.rounds)
