"""Solves a program through PuLP 3 or 4."""

import math
from typing import Any

import pulp

from zoneframe_plugins.searches.solvers.jobs import Answer, Job, highs_options, no_such_solver
from zoneframe_plugins.searches.solvers.programs.program import Program


def run(job: Job) -> Answer:
    problem, variables = _translate(job.program)
    if job.write_to is not None:
        write = problem.writeMPS if job.write_to.suffix == ".mps" else problem.writeLP
        write(str(job.write_to))
        return Answer("stopped")
    solver = _solver(job)
    if isinstance(solver, pulp.HiGHS):
        return _solve_with_highs(problem, variables, solver)
    outcome = problem.solve(solver)
    if hasattr(outcome, "has_solution"):  # PuLP 4
        status, solved = outcome.status.name, outcome.has_solution
    else:
        # PuLP 3 gives a stopped run the status "Optimal"; only sol_status tells them apart.
        solved = problem.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible)
        stopped = problem.sol_status == pulp.LpSolutionIntegerFeasible
        status = "Stopped" if stopped else pulp.LpStatus[problem.status]
    if not solved:
        return Answer("infeasible" if status == "Infeasible" else "stopped")
    # These solvers report no bound. The next round's "infeasible" is the proof.
    finished = status in ("Optimal", "GapLimit")
    return Answer("optimal" if finished else "stopped", [v.varValue or 0.0 for v in variables])


def cbc_solver(**options: Any) -> Any:
    """CBC from the path or the `cbc` extra, or else the one inside PuLP 3; None without any."""
    classes = filter(None, (getattr(pulp, name, None) for name in ("COIN_CMD", "PULP_CBC_CMD")))
    return next((solver for cls in classes if (solver := cls(**options)).available()), None)


def _translate(program: Program) -> tuple[Any, list[Any]]:
    problem = pulp.LpProblem("zones", pulp.LpMinimize)
    variables = [
        problem.add_variable(
            name,
            None if low == -math.inf else low,
            None if high == math.inf else high,
            "Integer" if number in program.binaries else "Continuous",
        )
        for number, (name, (low, high)) in enumerate(
            zip(program.names, program.bounds, strict=True)
        )
    ]

    def total(coefficients: Any) -> Any:
        return pulp.lpSum(float(a) * variables[number] for number, a in coefficients.items())

    problem.setObjective(total(program.objective))
    for row in program.rows:
        if row.low == row.high:
            problem.addConstraint(total(row.coefficients) == float(row.low))
            continue
        if row.low > -math.inf:
            problem.addConstraint(total(row.coefficients) >= float(row.low))
        if row.high < math.inf:
            problem.addConstraint(total(row.coefficients) <= float(row.high))
    return problem, variables


def _solver(job: Job) -> Any:
    name, options = job.solver.lower(), {"msg": False, "timeLimit": job.seconds}
    if name == "highs":
        return pulp.HiGHS(**options, **highs_options(job))
    if name == "cbc" and (cbc := cbc_solver(**options, maxNodes=job.nodes)):
        return cbc
    available = pulp.listSolvers(onlyAvailable=True)
    for known in available:
        if known.lower() in (name, f"{name}_cmd"):
            return pulp.getSolver(known, **options)
    raise no_such_solver(job, available)


def _solve_with_highs(problem: Any, variables: list[Any], solver: Any) -> Answer:
    try:
        problem.solve(solver)
    except KeyError:  # PuLP 3 has no name for the status at HiGHS's node limit
        values = [problem.solverModel.getSolution().col_value[v.index] for v in problem.variables()]
        for variable, value in zip(problem.variables(), values, strict=True):
            variable.varValue = value
    status, info = problem.solverModel.getModelStatus().name, problem.solverModel.getInfo()
    if status in ("kInfeasible", "kUnboundedOrInfeasible"):  # our objective is bounded below
        return Answer("infeasible", nodes=info.mip_node_count)
    solved = math.isfinite(info.objective_function_value) and info.primal_solution_status == 2
    return Answer(
        "optimal" if status == "kOptimal" else "stopped",
        [variable.varValue or 0.0 for variable in variables] if solved else None,
        info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else -math.inf,
        info.mip_node_count,
    )
