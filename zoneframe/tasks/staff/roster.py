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

    The line nearest to its next whole officer is rounded up, and the rest are solved again.
    """
    from scipy.optimize import linprog
    from scipy.sparse import csr_array

    matrix, least = -csr_array(covers, dtype=float), np.zeros(covers.shape[1], dtype=np.int64)
    bounds = []
    while (covers @ least < needs).any():
        relaxed = linprog(np.ones(len(least)), matrix, covers @ least - needs, method="highs-ds")
        bounds.append(math.ceil(relaxed.fun - 1e-6))
        more = np.floor(relaxed.x + 1e-6).astype(np.int64)
        least += more if more.any() else np.arange(len(least)) == relaxed.x.round(6).argmax()
    for line in np.flatnonzero(least):
        least[line] -= min(least[line], (covers @ least - needs)[covers[:, line]].min())
    return least, bounds[0]
