"""Translates the model into integers for CP-SAT.

Every rounding is outward by its full error, so the integer model admits all that the real one
does. CP-SAT lists the plans under the cutoff, and each is then scored without rounding.
"""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import attrs
import numpy as np
from ortools.sat.python import cp_model

import zoneframe as zf
from zoneframe.toolkit import BestPlans
from zoneframe_plugins.searches.precision import TIE
from zoneframe_plugins.searches.solvers.goal import Affine, Part
from zoneframe_plugins.searches.solvers.model import Model, Solved
from zoneframe_plugins.searches.solvers.variables import Inequality

_ROW_STEPS = 2**30
_GOAL_STEPS = 2**34
_LINEAR_GOAL_STEPS = 2**42
"""So fine that ties fall outside the rounding, and are not listed."""
_LARGEST = 2**50
_MOST_ILLEGAL = 50
"""Illegal plans after which it pays to start again with cuts against them."""


@attrs.define(eq=False)
class CpSatSolver:
    work: float
    """What is left of the budget, in CP-SAT's deterministic seconds."""
    seed: int
    leaders: BestPlans
    tolerance: float = TIE

    def solve(self, model: Model) -> Solved:
        translation = _Translation(model)
        solver = cp_model.CpSolver()
        # One worker and a deterministic budget make a run repeatable.
        solver.parameters.num_workers = 1
        solver.parameters.max_deterministic_time = self.work
        solver.parameters.max_number_of_conflicts = int(min(model.problem.work_left, 2**62))
        solver.parameters.random_seed = self.seed
        solver.parameters.catch_sigint_signal = False
        listing = model.cutoff < math.inf
        # Near a variance of 0 the linear relaxation says nothing, and costs much.
        solver.parameters.linearization_level = 0 if listing and translation.has_squares else 1
        solver.parameters.enumerate_all_solutions = listing
        if not listing and not translation.has_squares:
            translation.cp.minimize(translation.objective)
        collector = _Collector(translation, self.leaders, listing)
        with ThreadPoolExecutor(1) as pool:  # so that this thread stays free to hear Ctrl-C
            running = pool.submit(solver.solve, translation.cp, collector)
            try:
                while not (wait([running], 0.05).done or model.problem.should_stop()):
                    pass
            finally:
                while not running.done():
                    solver.stop_search()
                    wait([running], 0.05)
        status = running.result()
        if status == cp_model.MODEL_INVALID:
            raise ValueError(f"CP-SAT rejected the model: {translation.cp.validate()}")
        self.work -= solver.response_proto.deterministic_time
        model.problem.record(solver.num_conflicts)
        listed_all = listing and status == cp_model.OPTIMAL and not collector.cut_short
        return Solved(
            list(collector.plans.values()),
            exhausted=listed_all or status == cp_model.INFEASIBLE,
            spent=self.work <= 0 or status == cp_model.UNKNOWN,
        )


class _Translation:
    def __init__(self, model: Model) -> None:
        self.model, self.cp = model, cp_model.CpModel()
        self.x = [self.cp.new_bool_var("") for _ in range(len(model.x))]
        self.binaries = self.x + [self.cp.new_bool_var("") for _ in model.borders.variable]
        for row in (*model.rows, *model.exclusions):
            self._add_row(row)
        parts = [part for parts in model.goal.scenarios for part in parts]
        self.has_squares = any(part.kind == "squares" for part in parts)
        self.objective: Any = 0
        if model.cutoff < math.inf or not self.has_squares:
            self._add_goal(parts)

    def _add_row(self, row: Inequality) -> None:
        values = np.array(list(row.coefficients.values()), dtype=float)
        whole = np.array_equal(values, values.round()) and np.abs(values).sum() < _LARGEST
        scale = 1.0 if whole else _ROW_STEPS / np.abs(values).max()
        rounded = (values * scale).round()
        most = np.abs(rounded).sum() + 1
        slack = np.abs(values * scale - rounded).sum() + zf.Rules.TOLERANCE * max(most, scale)
        low, high = np.clip([row.low * scale - slack, row.high * scale + slack], -most, most)
        total = self._sum(list(row.coefficients), rounded)
        self.cp.add(total >= math.ceil(low))
        self.cp.add(total <= math.floor(high))

    def _add_goal(self, parts: list[Part]) -> None:
        """`objective` is the sum of the tail's scenarios, in steps of `unit`."""
        goal, cutoff = self.model.goal, self.model.cutoff
        sizes = [
            max(each.size, np.abs(each.slope).sum()) / _LARGEST
            for part in parts
            for each in part.expressions
        ]
        cuts = np.array(list(goal.cuts.values()))
        size = max([*sizes, cuts.sum() / _LARGEST]) * (len(parts) + 1)
        steps = _GOAL_STEPS if self.has_squares else _LINEAR_GOAL_STEPS
        wanted = abs(cutoff) / steps if cutoff < math.inf else size * 2**26
        unit = max(wanted, size**2 if self.has_squares else 0, 1e-300)
        unit = max(unit, size) if goal.cuts or any(part.kind == "max" for part in parts) else unit
        scores, errors = [], []
        for scenario in goal.scenarios:
            written = [self._add_part(part, unit) for part in scenario]
            scores.append(sum(value for value, _ in written))
            errors.append(sum(error for _, error in written))
        # Weights are rounded down, which can only understate the score.
        borders = self._sum(list(goal.cuts), goal.tail * np.floor(cuts / unit))
        self.objective = sum(self._largest(scores, goal.tail)) + borders
        if cutoff < math.inf:
            self.cp.add(self.objective <= math.ceil(goal.tail * (cutoff / unit + max(errors))))

    def _largest(self, scores: list[Any], count: int) -> list[Any]:
        """By a sorting network, in which x settles every variable: no plan is listed twice."""
        if count == len(scores):
            return scores
        reach, largest = 2**59 // (len(scores) * count), list[Any]()
        for score in scores:
            for place, holder in enumerate(largest):
                high, low = (self.cp.new_int_var(-reach, reach, "") for _ in range(2))
                self.cp.add_max_equality(high, [holder, score])
                self.cp.add_min_equality(low, [holder, score])
                largest[place], score = high, low
            largest = [*largest, score][:count]
        return largest

    def _add_part(self, part: Part, unit: float) -> tuple[Any, float]:
        """A part in steps of `unit`, and the most by which that can overstate it."""
        if part.kind == "max":
            sums, errors = zip(*(self._rounded(e, unit) for e in part.expressions), strict=True)
            low = math.floor(part.least / unit - max(errors))
            high = math.ceil(max(each.high for each in part.expressions) / unit + max(errors))
            most = self.cp.new_int_var(low, high, "")
            self.cp.add_max_equality(most, sums)
            return most, max(errors)
        total: Any = 0
        overstated = 0.0
        for expression in part.expressions:
            rounded, error = self._rounded(expression, math.sqrt(unit))
            radius = self.model.goal.radius(expression, self.model.cutoff) / math.sqrt(unit)
            reach = math.ceil(radius + error)
            value, square = (
                self.cp.new_int_var(-reach, reach, ""),
                self.cp.new_int_var(0, reach**2, ""),
            )
            self.cp.add(value == rounded)
            self.cp.add_multiplication_equality(square, [value, value])
            total, overstated = total + square, overstated + 2 * radius * error + error**2
        return total, overstated

    def _rounded(self, expression: Affine, unit: float) -> tuple[Any, float]:
        exact = expression.slope / unit
        error = np.abs(exact - exact.round()).max(axis=1).sum() + 1
        slopes = exact.round()[self.model.x.exists]
        used = np.flatnonzero(slopes)
        return self._sum(used.tolist(), slopes[used]) + round(expression.constant / unit), error

    def _sum(self, variables: list[int], coefficients: zf.Floats) -> Any:
        chosen = [self.binaries[number] for number in variables]
        return cp_model.LinearExpr.weighted_sum(chosen, [int(value) for value in coefficients])


class _Collector(cp_model.CpSolverSolutionCallback):
    """Gathers plans, and stops a listing as soon as a fresh start would be quicker."""

    def __init__(self, translation: _Translation, leaders: BestPlans, listing: bool) -> None:
        super().__init__()
        self.translation, self.leaders, self.listing = translation, leaders, listing
        self.plans: dict[bytes, zf.Ints] = {}
        self.cut_short = False
        self._illegal = 0

    def on_solution_callback(self) -> None:
        model = self.translation.model
        plan = model.x.labels(self.value(variable) for variable in self.translation.x)
        self.plans[plan.tobytes()] = plan
        score = self.leaders.offer(plan)
        self._illegal += score is None
        better = score is not None and score < model.cutoff - 0.02 * abs(model.cutoff)
        if self.listing and (better or self._illegal >= _MOST_ILLEGAL):
            self.cut_short = True
            self.stop_search()
