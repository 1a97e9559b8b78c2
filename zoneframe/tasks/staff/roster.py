"""The fewest officers who cover a weekly need, by CP-SAT."""

import math

import attrs
import numpy as np

from zoneframe.model.arrays import Bools, Ints
from zoneframe.tasks.staff.findings import Relief, ZoneRoster
from zoneframe.tasks.staff.relief import whole, with_leave
from zoneframe.tasks.staff.tours import Tours

WORK = 1.0
"""The budget for one zone, in CP-SAT's deterministic seconds."""
_LARGE = 50_000
"""With more entries than this, rounding keeps to the lines that the relaxation uses."""


def best_roster(units: Ints, tours: Tours, relief: Relief, work: float = WORK) -> ZoneRoster:
    """`units` are those needed in each of the week's 168 hours, in every week."""
    wanted = np.array([whole(count * relief.officers_per_unit) for count in units.tolist()])
    # Hours that the same lines cover make one constraint, with the greatest of their needs.
    by_hour = tours.on_duty.reshape(len(tours.lines), -1).T
    _, first, kind = np.unique(
        np.packbits(by_hour, axis=1), axis=0, return_index=True, return_inverse=True
    )
    needs = np.zeros(len(first), dtype=np.int64)
    np.maximum.at(needs, kind.ravel(), np.resize(wanted, len(by_hour)))
    officers, bound = _fewest(by_hour[first], needs, work)
    total = int(officers.sum())
    return ZoneRoster(
        status="optimal" if total == bound else "feasible",
        officers=total,
        bound=bound,
        with_leave=with_leave(total, relief),
        lines=tuple(
            attrs.evolve(line, officers=count)
            for line, count in zip(tours.lines, officers.tolist(), strict=True)
            if count
        ),
        wanted=tuple(wanted.tolist()),
        on_duty=tuple(np.tensordot(officers, tours.on_duty, 1).min(axis=0).tolist()),
    )


def _fewest(covers: Bools, needs: Ints, work: float) -> tuple[Ints, int]:
    """The officers of each line, where `covers` is by constraint and line, and a lower bound."""
    from ortools.sat.python import cp_model

    start, bound = _rounded(covers, needs)
    if start.sum() == bound:
        return start, bound
    model = cp_model.CpModel()
    officers = [model.new_int_var(0, int(needs[line].max()), "") for line in covers.T]
    for row, need in zip(covers, needs.tolist(), strict=True):
        model.add(cp_model.LinearExpr.sum([officers[i] for i in np.flatnonzero(row)]) >= need)
    total = model.new_int_var(bound, int(start.sum()), "")
    model.add(total == cp_model.LinearExpr.sum(officers))
    model.minimize(total)
    for variable, count in zip([*officers, total], [*start, start.sum()], strict=True):
        model.add_hint(variable, int(count))
    solver = cp_model.CpSolver()
    # One worker and a deterministic budget make a run repeatable.
    solver.parameters.num_workers = 1
    solver.parameters.max_deterministic_time = work
    solver.parameters.linearization_level = 2
    solver.parameters.catch_sigint_signal = False
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return start, bound
    found = np.array([solver.value(variable) for variable in officers])
    return found, max(bound, whole(solver.best_objective_bound))


def _rounded(covers: Bools, needs: Ints) -> tuple[Ints, int]:
    """A roster to start from, and the bound of the linear relaxation.

    Each round keeps the relaxation's whole officers, or else rounds up its fullest line, and
    solves again for the need that is left.
    """
    from scipy.optimize import linprog
    from scipy.sparse import csr_array

    officers, lines = np.zeros(covers.shape[1], dtype=np.int64), np.arange(covers.shape[1])
    bounds = []
    while ((left := needs - covers @ officers) > 0).any():
        matrix = csr_array(covers[left > 0][:, lines], dtype=float)
        large = matrix.nnz > _LARGE
        method = "highs-ipm" if large else "highs-ds"
        relaxed = linprog(np.ones(len(lines)), -matrix, -left[left > 0], method=method)
        bounds.append(math.ceil(relaxed.fun - 1e-6))
        shares = relaxed.x.round(6)
        more = shares.astype(np.int64)
        officers[lines] += more if more.any() else np.arange(len(lines)) == shares.argmax()
        lines = lines[shares > 0] if large else lines
    for line in np.flatnonzero(officers):
        officers[line] -= min(officers[line], (covers @ officers - needs)[covers[:, line]].min())
    return officers, bounds[0]
