"""Zone patterns tighten the relaxation, and lose no plan."""

import attrs
import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import dok_array

import zoneframe as zf
from towns import plans_within, rule, town
from zoneframe_plugins.searches.solvers import rounds
from zoneframe_plugins.searches.solvers.goal import Goal
from zoneframe_plugins.searches.solvers.programs import fast, patterns


def problem_of(limit, extra=(), **shape):
    constraints = [rule("max-moves", limit=limit), *extra]
    return town(
        evaluator=zf.plugin("evaluator", "additive"), constraints=constraints, **shape
    ).problem


def relaxation(program):
    """A function from some variables' fixed values to the least objective, or infinity."""
    matrix = dok_array((2 * len(program.rows), len(program.bounds)))
    limits = np.array([(row.high, -row.low) for row in program.rows]).ravel()
    for number, row in enumerate(program.rows):
        for variable, value in row.coefficients.items():
            matrix[2 * number, variable], matrix[2 * number + 1, variable] = value, -value
    used = np.flatnonzero(np.isfinite(limits))
    rows = matrix.tocsr()[used]
    costs = [program.objective.get(number, 0) for number in range(len(program.bounds))]

    def least(fixed):
        bounds = [(fixed[k],) * 2 if k in fixed else own for k, own in enumerate(program.bounds)]
        solved = linprog(costs, rows, limits[used], bounds=bounds)
        return solved.fun * program.unit if solved.success else np.inf

    return least


@pytest.mark.parametrize(
    ("limit", "extra", "shape", "noise", "kept"),
    [
        (4, [], {}, 0, 2000),
        (4, [], {"seed": 1}, 300, 2000),  # slopes differ by zone, as a surrogate's do
        (3, [], {"seed": 2}, 0, 4),  # only the smallest patterns are listed
        (3, [rule("pin", beats=["b4"], zone="B")], {"seed": 3}, 100, 2000),
        (3, [], {"rows": 2, "zones": 4}, 0, 2000),  # a zone may lose all of today's beats
    ],
)
def test_every_plan_under_the_cutoff_stays(monkeypatch, limit, extra, shape, noise, kept):
    monkeypatch.setattr(patterns, "_MOST_KEPT", kept)
    problem = problem_of(limit, extra, **shape)
    hours = problem.linear("workload_hours")
    slope = hours.slope + np.random.default_rng(0).normal(0, noise, hours.slope.shape)
    form = zf.ObjectiveForm((((zf.Term("variance"), attrs.evolve(hours, slope=slope)),),))
    best = sorted(filter(problem.is_legal, plans_within(problem, limit)), key=form.value)[:25]
    model = rounds.new_model(problem)
    model.goal, model.cutoff = Goal.of(form, model.x), form.value(best[-1]) * 1.0001
    program = fast.fast_program(model)
    assert any(name.startswith("pattern") for name in program.names)
    least = relaxation(program)
    for plan in best:
        x = dict.fromkeys(range(len(model.x)), 0) | model.x.agreement(plan)
        assert least(x) <= form.value(plan) * (1 + 1e-6)


def test_patterns_raise_a_bound_that_fractions_bring_to_zero(monkeypatch):
    problem = problem_of(2)
    optimum = min(map(problem.score, plans_within(problem, 2)))
    model = rounds.new_model(problem)
    model.cutoff = 1.5 * optimum
    tight = relaxation(fast.fast_program(model))({})
    monkeypatch.setattr(fast, "patterns_help", lambda model: False)
    assert relaxation(fast.fast_program(model))({}) == pytest.approx(0, abs=1e-6 * optimum)
    assert 0.2 * optimum < tight <= optimum * (1 + 1e-6)
