"""Tells plans that tie from plans that nearly do, where a solver's tolerance cannot.

A solver is asked for the plans that it cannot tell from the best one, and each is scored exactly.
But exact ties may be countless, as when zones can swap names. Once a few have come and nothing
hints at a near tie, the cutoff drops by the solver's tolerance, which shuts them all out.
"""

import numpy as np

import zoneframe as zf
from zoneframe_plugins.searches.precision import ROUNDING, TIE, just_under
from zoneframe_plugins.searches.solvers.goal import Goal
from zoneframe_plugins.searches.solvers.model import Model
from zoneframe_plugins.searches.solvers.variables import Inequality

_ENOUGH_TIES = 4


def cutoff_under(best: float, model: Model, tolerance: float) -> float:
    """The score to beat, given the best so far and the plans that were looked at."""
    algebra = model.problem.form or model.problem.medians
    assert algebra is not None
    gaps = [abs(algebra.value(plan) - best) for plan in model.scored + model.refused]
    exact = sum(gap <= TIE * abs(best) for gap in gaps)
    near = sum(gap <= tolerance * abs(best) for gap in gaps) - exact
    only_exact = exact >= _ENOUGH_TIES and not near and not _has_nearly_equal_slopes(model.goal)
    return just_under(best, tolerance if only_exact else TIE)


def covers(model: Model, plan: zf.Ints) -> list[Inequality]:
    """Where the goal is one maximum, rows that shut out all plans which tie for the same reason.

    An expression that has reached the cutoff comes under it only if some beat lowers it.
    """
    parts = [part for scenario in model.goal.scenarios for part in scenario]
    if model.goal.cuts or [part.kind for part in parts] != ["max"]:
        return []
    rows = []
    for each in parts[0].expressions:
        if each.value(plan) >= model.cutoff:
            lower = each.slope < each.slope[np.arange(len(plan)), plan][:, None]
            cells = ((beat, zone, 1.0) for beat, zone in np.argwhere(lower).tolist())
            rows.append(Inequality(model.x.terms(cells), low=1))
    return rows


def _has_nearly_equal_slopes(goal: Goal) -> bool:
    """Whether two differ by far less than chance would have it."""
    slopes = [e.slope for parts in goal.scenarios for part in parts for e in part.expressions]
    for values in (*slopes, np.array(list(goal.cuts.values()))):
        sizes = np.unique(np.append(np.abs(values), 0))
        gaps = np.diff(sizes) / (sizes[-1] or 1)
        if ((gaps > ROUNDING) & (gaps < min(1e-4, 0.01 / len(sizes) ** 2))).any():
            return True
    return False
