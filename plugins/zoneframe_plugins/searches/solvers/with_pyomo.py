"""Solves a program through Pyomo."""

import math
from typing import Any

import pyomo.environ as pyo
from pyomo.opt import TerminationCondition

from zoneframe_plugins.searches.solvers.jobs import Answer, Job, highs_options, no_such_solver
from zoneframe_plugins.searches.solvers.programs.program import Program

_INFEASIBLE = TerminationCondition.infeasible, TerminationCondition.infeasibleOrUnbounded
_SUGGESTED = "highs", "cbc", "glpk", "scip", "gurobi", "cplex", "xpress"


def run(job: Job) -> Answer:
    model = _translate(job.program)
    if job.write_to is not None:
        model.write(str(job.write_to), io_options={"symbolic_solver_labels": True})
        return Answer("stopped")
    limit = {} if job.seconds is None else {"timelimit": math.ceil(job.seconds)}
    results = _solver(job).solve(model, load_solutions=False, **limit)
    condition = results.solver.termination_condition
    if condition in _INFEASIBLE:
        return Answer("infeasible")
    values = None
    if len(results.solution) and condition != TerminationCondition.intermediateNonInteger:
        model.solutions.load_from(results)
        values = [model.v[name].value or 0.0 for name in job.program.names]
    bound = results.problem.lower_bound if job.solver.lower() == "highs" else None
    return Answer(
        "optimal" if condition == TerminationCondition.optimal else "stopped",
        values,
        bound if bound is not None and math.isfinite(bound) else -math.inf,
    )


def _translate(program: Program) -> Any:
    model = pyo.ConcreteModel()
    model.v = pyo.Var(program.names)
    variables = [model.v[name] for name in program.names]
    for number, (variable, bounds) in enumerate(zip(variables, program.bounds, strict=True)):
        variable.bounds = _finite(*bounds)
        variable.domain = pyo.Binary if number in program.binaries else pyo.Reals

    def total(coefficients: Any) -> Any:
        return pyo.quicksum(float(a) * variables[number] for number, a in coefficients.items())

    model.goal = pyo.Objective(expr=total(program.objective))
    model.rows = pyo.ConstraintList()
    for row in program.rows:
        low, high = _finite(row.low, row.high)
        model.rows.add((low, total(row.coefficients), high))
    return model


def _finite(low: float, high: float) -> tuple[float | None, float | None]:
    return None if low == -math.inf else float(low), None if high == math.inf else float(high)


def _solver(job: Job) -> Any:
    name = job.solver.lower()
    if name == "highs":
        solver = pyo.SolverFactory("appsi_highs")
        solver.options.update(highs_options(job))
        return solver
    if name == "cbc":
        from zoneframe_plugins.searches.solvers.with_pulp import cbc_solver

        if cbc := cbc_solver():
            options = {"maxNodes": job.nodes}
            return pyo.SolverFactory("cbc", executable=cbc.executable(cbc.path), options=options)
    # Pyomo would run any other name as a program, and a study file must not run code.
    elif name in pyo.SolverFactory and _is_available(name):
        return pyo.SolverFactory(name)
    raise no_such_solver(job, list(filter(_is_available, _SUGGESTED)))


def _is_available(name: str) -> bool:
    return bool(pyo.SolverFactory(name).available(exception_flag=False))
