"""Mixed-integer linear programming."""

import contextlib
import math
from pathlib import Path
from typing import ClassVar, Literal

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.toolkit import BestPlans, ge, lt
from zoneframe_plugins.searches.head_start import from_head_start


@attrs.frozen(kw_only=True)
class Milp:
    """Proves the best plan with a MILP solver, through PuLP or Pyomo."""

    reads_cuts: ClassVar[bool] = True

    solver: str = "highs"
    """`highs`, `cbc`, or any other installed solver that the modeller knows by name."""
    modeller: Literal["pulp", "pyomo"] = "pulp"
    """The library that hands the model to the solver."""
    formulation: Literal["fast", "paper"] = "fast"
    """`fast` has tangents, patterns and lazy cuts; `paper` has McCormick products and flows."""
    nodes: int = attrs.field(default=10_000, validator=[ge(1), lt(2**31)])
    """The budget of HiGHS or CBC, in branch-and-bound nodes."""
    rounds: int = attrs.field(default=40, validator=ge(1))
    """The most times to solve, check the plan and add cuts."""
    warm_start: bool = True
    """Anneal first, so that the solver need only look for something better."""
    write_model: Path | None = attrs.field(default=None)
    """An `.lp` or `.mps` file to write the model to, with the cuts that were needed."""

    @write_model.validator
    def _check_suffix(self, _: object, path: Path | None) -> None:
        if path is not None and Path(path).suffix not in (".lp", ".mps"):
            raise ValueError(f'write_model is "{path}"; expected a name that ends in .lp or .mps')

    def search(self, problem: zf.Problem, rng: np.random.Generator) -> zf.Candidates:
        return from_head_start(problem, rng, self._solve, warm=self.warm_start)

    def _solve(self, leaders: BestPlans) -> zf.Candidates:
        from zoneframe_plugins.searches.solvers import cuts, milp_solver, rounds
        from zoneframe_plugins.searches.solvers.programs import centres, fast, paper

        problem = leaders.problem
        formulate = fast.fast_program if self.formulation == "fast" else paper.paper_program
        if problem.medians is not None and (advice := centres.too_large(problem)):
            return zf.Candidates(leaders.plans, warnings=[advice])
        model = rounds.new_model(problem)
        if problem.medians is not None:
            formulate, model.is_exact = centres.centres_program, True
        solver = milp_solver.MilpSolver(formulate, self.modeller, self.solver, self.nodes)
        if formulate is not paper.paper_program:
            model.rows += cuts.opening_cuts(problem, model.x, pairs=False)
        with contextlib.closing(solver):
            found = rounds.solve_in_rounds(model, solver, leaders, self.rounds)
            if self.write_model is not None and problem.primary:
                whole = attrs.evolve(model, cutoff=math.inf, exclusions=[], scored=[])
                whole.landmarks += leaders.plans
                solver.write(whole, Path(self.write_model))
        return found
