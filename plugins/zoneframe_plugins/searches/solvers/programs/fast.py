"""The default formulation: each square is bounded from below by tangents and zone patterns."""

import math

import numpy as np

from zoneframe_plugins.searches.solvers.goal import Affine, Part
from zoneframe_plugins.searches.solvers.model import Model
from zoneframe_plugins.searches.solvers.programs.patterns import add_patterns, patterns_help
from zoneframe_plugins.searches.solvers.programs.program import Expression, Program
from zoneframe_plugins.searches.solvers.variables import Inequality

_TANGENTS = 17


def fast_program(model: Model) -> Program:
    return Program.of(model, _squares)


def _squares(program: Program, model: Model, part: Part) -> Expression:
    total = {}
    for zone, deviation in enumerate(part.expressions):
        square = _above_tangents(program, model, deviation)
        if patterns_help(model):
            add_patterns(program, model, zone, deviation, square)
        total[square] = 1.0
    return total


def _above_tangents(program: Program, model: Model, deviation: Affine) -> int:
    """A variable for the square, with tangents over the range that the cutoff leaves it."""
    unit = math.sqrt(program.unit)
    radius = model.goal.radius(deviation, model.cutoff) / unit
    value = program.variable("deviation", -radius, radius)
    square = program.variable("square", 0)
    constant = -deviation.constant / unit
    program.rows.append(
        Inequality({**deviation.terms(model.x, unit), value: -1}, constant, constant)
    )
    met = [deviation.value(plan) / unit for plan in model.landmarks]
    for point in (*np.linspace(-radius, radius, _TANGENTS).tolist(), *met):
        if 1e-6 < abs(point) <= 1.01 * radius:
            program.rows.append(Inequality({square: 1, value: -2 * point}, low=-(point**2)))
    return square
