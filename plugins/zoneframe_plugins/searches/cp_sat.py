"""Constraint programming with OR-Tools."""

from typing import ClassVar

import attrs
import numpy as np
from attrs.validators import ge, gt

import zoneframe as zf
from zoneframe_plugins.searches.head_start import head_start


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
        from zoneframe_plugins.searches.solvers import cp_sat_solver, cuts, rounds

        leaders = head_start(problem, rng, warm=self.warm_start)
        solver = cp_sat_solver.CpSatSolver(self.work, int(rng.integers(2**31)), leaders)
        model = rounds.new_model(problem)
        model.rows += cuts.opening_cuts(problem, model.x, pairs=True)
        return rounds.solve_in_rounds(model, solver, leaders, self.rounds)
