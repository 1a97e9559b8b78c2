"""The translations of the model, and the ways in which solvers mislead."""

import math
import subprocess
import sys

import attrs
import highspy
import numpy as np
import pytest

import zoneframe as zf
from towns import brute_force, plans_within, rule, town
from zoneframe.toolkit import BestPlans
from zoneframe_plugins.searches.solvers import child, rounds
from zoneframe_plugins.searches.solvers.cuts import cuts_against, opening_cuts
from zoneframe_plugins.searches.solvers.goal import Goal
from zoneframe_plugins.searches.solvers.jobs import Answer, Job
from zoneframe_plugins.searches.solvers.model import Solved
from zoneframe_plugins.searches.solvers.programs import fast, paper, program
from zoneframe_plugins.searches.solvers.with_pulp import cbc_solver

needs_cbc = pytest.mark.skipif(cbc_solver() is None, reason="CBC is not installed")


def additive_town(search=None, limit=2, extra=(), **shape):
    return town(
        evaluator=zf.plugin("evaluator", "additive"),
        search=search or zf.plugin("search", "annealing"),
        constraints=[rule("max-moves", limit=limit), *extra],
        options=zf.RunOptions(plans=1),
        **shape,
    )


@pytest.mark.parametrize("formulation", ["fast", "paper"])
@pytest.mark.parametrize("modeller", ["pulp", "pyomo"])
@pytest.mark.parametrize("solver", ["highs", pytest.param("cbc", marks=needs_cbc)])
def test_every_route_to_a_solver_proves_the_optimum(solver, modeller, formulation):
    search = zf.plugin(
        "search",
        "milp",
        solver=solver,
        modeller=modeller,
        formulation=formulation,
        warm_start=False,
    )
    compact = [rule("distance-compactness"), rule("shape-compactness", max_ratio=2)]
    study = additive_town(search, extra=compact, seed=2)
    result = study.run()
    assert result.status == "optimal"
    assert result.plans[0].objective == pytest.approx(brute_force(study, 2)[0])


def test_the_expanded_objective_equals_the_variance():
    model = rounds.new_model(additive_town(limit=12).problem)
    rng = np.random.default_rng(0)
    figure = zf.Linear(rng.normal(size=3), rng.normal(size=(12, 3)))  # as a surrogate's would be
    model.goal = Goal.of(zf.ObjectiveForm((((zf.Term("variance"), figure),),)), model.x)
    products = paper._Products()
    expanded = program.Program.of(model, products.squares)
    for labels in rng.integers(3, size=(20, 12)):
        values = dict.fromkeys([*model.x.agreement(labels), expanded.one], 1)
        values |= {e: 1 for (i, j), e in products.known.items() if i in values and j in values}
        total = sum(value * values.get(number, 0) for number, value in expanded.objective.items())
        assert total * expanded.unit == pytest.approx(np.var(figure.value(labels)))


@pytest.mark.parametrize(("rows", "columns", "limit"), [(3, 4, 3), (4, 5, 2), (1, 6, 4)])
def test_no_cut_removes_a_legal_plan(rows, columns, limit):
    shape = [rule("shape-compactness", max_ratio=3)]
    problem = additive_town(limit=limit, extra=shape, rows=rows, columns=columns).problem
    model, rng = rounds.new_model(problem), np.random.default_rng(0)
    model.rows += opening_cuts(problem, model.x, pairs=True)
    for labels in rng.integers(3, size=(10, rows * columns)):
        model.rows += cuts_against(labels, problem, model.x)
    matrix = np.zeros((len(model.rows), len(model.x)))
    for number, row in enumerate(model.rows):
        matrix[number, list(row.coefficients)] = list(row.coefficients.values())
    low, high = np.array([row[1:] for row in model.rows]).T
    legal = list(filter(problem.is_legal, plans_within(problem, limit)))
    assert len(legal) > 5
    for plan in legal:
        chosen = list(model.x.agreement(plan))
        totals = matrix[:, chosen].sum(axis=1)
        assert len(chosen) == len(plan)
        assert ((low - 1e-9 <= totals) & (totals <= high + 1e-9)).all()


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("modeller", ["pulp", "pyomo"])
def test_a_written_model_has_the_same_optimum(tmp_path, modeller, suffix):
    path = tmp_path / f"model{suffix}"
    search = zf.plugin("search", "milp", modeller=modeller, formulation="paper", write_model=path)
    best = additive_town(search, rows=2).run().plans[0]
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(best.objective, rel=1e-4)


@pytest.mark.parametrize("modeller", ["pulp", "pyomo"])
@pytest.mark.parametrize("solver", ["highs", pytest.param("cbc", marks=needs_cbc)])
@pytest.mark.parametrize("budget", [{"nodes": 1}, {"seconds": 0.3}])
def test_a_solver_that_was_stopped_is_not_called_optimal(solver, modeller, budget):
    model = rounds.new_model(additive_town(limit=64, rows=8, columns=8, zones=8).problem)
    hard = fast.fast_program(attrs.evolve(model, cutoff=1e3))
    limits = {"nodes": 10**8, "seconds": None} | budget
    answer = child.answer(Job(hard, modeller, solver, write_to=None, **limits))
    assert (answer.status, answer.error) == ("stopped", None)


def test_infeasible_after_the_time_limit_is_no_proof(monkeypatch):
    monkeypatch.setattr(
        "zoneframe_plugins.searches.solvers.with_pulp.run", lambda job: Answer("infeasible")
    )
    assert child.answer(Job(None, "pulp", "cbc", 1, 1e-12, None)).status == "stopped"
    assert child.answer(Job(None, "pulp", "cbc", 1, None, None)).status == "infeasible"


def test_a_solvers_empty_and_broken_zones_are_cut_off():
    problem = additive_town(limit=12).problem

    class Careless:
        tolerance = 1e-6

        def solve(self, model):
            return Solved([np.zeros(12, dtype=int), np.arange(12) % 3], spent=True)

    model = rounds.new_model(problem)
    rows = len(model.rows)
    found = rounds.solve_in_rounds(model, Careless(), BestPlans(problem), 5)
    assert (found.plans, found.proved) == ([], False)
    assert len(model.rows) > rows


@pytest.mark.parametrize(
    ("name", "budget"),
    [("cp-sat", {"work": 0.02}), ("milp", {"nodes": 1}), ("branch-and-bound", {"nodes": 500})],
)
def test_a_spent_budget_gives_a_repeatable_plan_and_an_honest_bound(name, budget):
    study = additive_town(zf.plugin("search", name, **budget), 9, rows=7, columns=7, zones=7)
    first, second = study.run(), study.run()
    assert first.status == "feasible"
    assert "budget" in first.warnings[-1]
    assert -math.inf < first.bound < first.plans[0].objective
    assert first.plans[0].assignment == second.plans[0].assignment


@pytest.mark.parametrize("modeller", ["pulp", "pyomo"])
def test_an_unknown_solver_is_named_and_never_run(tmp_path, modeller):
    script = tmp_path / "solver"
    script.write_text(f"#!/bin/sh\ntouch {tmp_path}/ran\n")
    script.chmod(0o755)
    study = additive_town(zf.plugin("search", "milp", solver=str(script), modeller=modeller))
    with pytest.raises(zf.InputError, match=r"finds no solver .*(?i:highs)"):
        study.run()
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("order", [("highs", "sat"), ("sat", "highs")])
def test_both_copies_of_highs_work_in_one_process(order):
    uses = {
        "highs": "import highspy; h = highspy.Highs(); h.silent(); "
        "h.minimize(h.addIntegral(lb=1.5)); print(h.getObjectiveValue())",
        "sat": "from ortools.sat.python import cp_model as c; m = c.CpModel(); s = c.CpSolver(); "
        "m.minimize(m.new_int_var(2, 9, '')); s.solve(m); print(s.objective_value)",
    }
    code = "\n".join(uses[name] for name in order)
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout.split() == ["2.0", "2.0"], done.stderr
