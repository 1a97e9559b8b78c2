"""The optimisation model, in no solver's terms.

It is always a relaxation: it admits every legal plan that is better than the best one known. So a
solver's "infeasible" is a proof, and whatever else it returns is checked and then cut off.
"""

import math

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.searches.solvers.goal import Goal
from zoneframe_plugins.searches.solvers.variables import Assignment, Borders, Inequality
from zoneframe_plugins.searches.within_reach import move_limit


@attrs.define(eq=False)
class Model:
    problem: zf.Problem
    x: Assignment
    borders: Borders
    rows: list[Inequality]
    """They hold for every legal plan."""
    goal: Goal
    cutoff: float = math.inf
    """The score to beat."""
    exclusions: list[Inequality] = attrs.field(factory=list)
    """They shut out plans that were looked at already."""
    landmarks: list[zf.Ints] = attrs.field(factory=list)
    """Plans at which an approximation of the goal should be exact."""
    is_exact: bool = False
    """Whether the solver's objective is the score itself."""
    scored: list[zf.Ints] = attrs.field(factory=list)
    """The legal plans that were looked at already."""
    refused: list[zf.Ints] = attrs.field(factory=list)
    """The illegal ones."""


def basic_rows(problem: zf.Problem, x: Assignment, borders: Borders) -> list[Inequality]:
    """Each beat has a zone, each zone has a beat, and the move limit and linear rules hold."""
    beats, zones = map(range, x.variable.shape)
    rows = [Inequality(x.terms((b, z, 1) for z in zones), 1, 1) for b in beats]
    rows += [Inequality(x.terms((b, z, 1) for b in beats), low=1) for z in zones]
    if problem.current is not None and move_limit(problem) < len(beats):
        rows.append(Inequality(x.agreement(problem.current), len(beats) - move_limit(problem)))
    for row in problem.rules.rows:
        cells = ((beat, zone, value) for (beat, zone), value in row.coefficients.items())
        rows.append(forgiving(x.terms(cells), row.low, row.high))
    rows += [forgiving(borders.terms(cuts), -math.inf, cuts.limit) for cuts in problem.rules.cuts]
    return [*rows, *borders.rows(x)]


def forgiving(coefficients: dict[int, float], low: float, high: float) -> Inequality:
    """A rule on binaries that admits all which the core does, since that forgives rounding."""
    low -= zf.Rules.TOLERANCE * max(abs(low), 1)
    high += zf.Rules.TOLERANCE * max(abs(high), 1)
    if all(float(value).is_integer() for value in coefficients.values()):
        low, high = float(np.ceil(low)), float(np.floor(high))
    return Inequality(coefficients, low, high)


@attrs.frozen(eq=False)
class Solved:
    """What one call of a solver found."""

    plans: list[zf.Ints]
    exhausted: bool = False
    """The model admits no plans but these."""
    bound: float = -math.inf
    """No plan that the model admits scores less."""
    spent: bool = False
    """The solver's budget is used up."""
