"""Solve, check, cut and solve again: the loop that `milp` and `cp-sat` share."""

from typing import Protocol

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.toolkit import BestPlans, border_moves
from zoneframe_plugins.searches.solvers import ties
from zoneframe_plugins.searches.solvers.cuts import cuts_against
from zoneframe_plugins.searches.solvers.goal import Affine, Goal, Part
from zoneframe_plugins.searches.solvers.model import Model, Solved, basic_rows
from zoneframe_plugins.searches.solvers.variables import Assignment, Borders, Inequality


class Solver(Protocol):
    tolerance: float
    """The solver cannot tell scores apart that differ by less than this share."""

    def solve(self, model: Model) -> Solved: ...


def new_model(problem: zf.Problem) -> Model:
    x = Assignment.of(problem)
    borders = Borders.of(problem, x)
    goal = Goal.of(problem.form, x, borders) if problem.form else Goal(((),))
    return Model(
        problem, x, borders, basic_rows(problem, x, borders), goal, is_exact=bool(problem.form)
    )


def solve_in_rounds(model: Model, solver: Solver, leaders: BestPlans, rounds: int) -> zf.Candidates:
    problem = model.problem
    islands = problem.city.pieces(range(len(problem.start)))
    unmet = any(not row.coefficients and not row.low <= 0 <= row.high for row in model.rows)
    if unmet or len(islands) > len(problem.zone_ids):
        return zf.Candidates([], proved=True)
    for plan in leaders.plans:
        _exclude(model, plan)
        model.scored.append(plan)
    loop = _prove if model.is_exact else _improve
    found = loop(model, solver, leaders, rounds)
    if found.proved or problem.should_stop() or not model.is_exact:
        return found
    advice = (
        "The solver ran out of budget before it had a proof. Raise its budget in [search], "
        'lower the move limit, or try use = "branch-and-bound".'
    )
    return attrs.evolve(found, warnings=[advice])


def _prove(model: Model, solver: Solver, leaders: BestPlans, rounds: int) -> zf.Candidates:
    """With an exact goal: look for a better plan until there is none.

    Only an empty model is a proof. A solver's bound is as rough as the scale of its own round,
    which can be far larger than a later cutoff.
    """
    problem, bound, spent = model.problem, model.goal.least, False
    model.landmarks = leaders.plans[:1]
    for round_ in range(rounds + 1):
        model.cutoff = ties.cutoff_under(leaders.best, model, solver.tolerance)
        if model.goal.least >= model.cutoff:
            return zf.Candidates(leaders.plans, proved=True)
        if spent or round_ == rounds or problem.should_stop():
            break
        problem.report("Solving", round_, rounds)
        solved = solver.solve(model)
        _take(model, solved, leaders)
        model.landmarks += solved.plans[:1]
        model.exclusions += [row for plan in solved.plans[:1] for row in ties.covers(model, plan)]
        if solved.exhausted:
            return zf.Candidates(leaders.plans, proved=True)
        bound, spent = max(bound, min(solved.bound, model.cutoff)), solved.spent
    return zf.Candidates(leaders.plans, bound=min(bound, leaders.best))


def _improve(model: Model, solver: Solver, leaders: BestPlans, rounds: int) -> zf.Candidates:
    """With `score` alone: linearise around the best plan, solve near it, rescore and repeat.

    It gives up once a quarter of the rounds have passed without a better plan.
    """
    problem, beats = model.problem, len(model.problem.start)
    centre, radius, improved = None, 2, 0
    for round_ in range(rounds):
        problem.report("Solving", round_, rounds)
        best = leaders.plans[0] if leaders.plans else problem.start
        stalled = best is centre and leaders.plans and round_ - improved > rounds // 4
        if stalled or problem.should_stop():
            break
        if best is not centre:
            centre, radius, improved = best, 2, round_
            model.goal = Goal(((Part("max", (_linearised(problem, centre, model.x),)),),))
        near = Inequality(model.x.agreement(centre), low=beats - radius)
        solved = solver.solve(attrs.evolve(model, exclusions=[*model.exclusions, near]))
        _take(model, solved, leaders)
        if solved.exhausted and radius >= beats:
            return zf.Candidates(leaders.plans, proved=True)  # every legal plan was scored
        if solved.exhausted:
            radius *= 2
        elif solved.spent:
            break
    return zf.Candidates(leaders.plans)


def _linearised(problem: zf.Problem, centre: zf.Ints, x: Assignment) -> Affine:
    """What each border move alone does to the score. Other moves are taken to cost much."""
    present, sizes = problem.score(centre), np.bincount(centre)
    change = np.full(x.variable.shape, np.nan)
    change[np.arange(len(centre)), centre] = 0
    for beat, zone in border_moves(problem.city, centre):
        if x.exists[beat, zone] and sizes[centre[beat]] > 1 and not problem.should_stop():
            labels = centre.copy()
            labels[beat] = zone
            change[beat, zone] = problem.score(labels) - present
    # Capped, because an overload penalty would drown every other coefficient.
    sizes_of_change = np.abs(change[np.nan_to_num(change) != 0])
    typical = float(np.median(sizes_of_change)) if len(sizes_of_change) else 1.0
    return Affine.of(0.0, np.nan_to_num(change / typical, nan=3.0).clip(-1e3, 1e3), x)


def _take(model: Model, solved: Solved, leaders: BestPlans) -> None:
    for plan in solved.plans:
        _exclude(model, plan)
        if leaders.offer(plan) is None:
            model.rows += cuts_against(plan, model.problem, model.x)
            model.refused.append(plan)
        else:
            model.scored.append(plan)


def _exclude(model: Model, plan: zf.Ints) -> None:
    model.exclusions.append(Inequality(model.x.agreement(plan), high=len(plan) - 1))
