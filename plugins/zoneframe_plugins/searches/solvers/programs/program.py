"""Writes the model as a mixed-integer linear program."""

import math
from collections.abc import Callable

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.searches.solvers.goal import Part
from zoneframe_plugins.searches.solvers.model import Model
from zoneframe_plugins.searches.solvers.variables import Inequality

Expression = dict[int, float]
"""Coefficients by variable. A constant is a multiple of the variable `Program.one`."""
MARGIN = 2e-6
"""By how much a limit gives way. It is more than the solvers' tolerances, which are absolute."""
_TINY = 1e-7


@attrs.define(eq=False)
class Program:
    """Minimise `objective`, which is the goal divided by `unit`."""

    bounds: list[tuple[float, float]]
    binaries: set[int]
    rows: list[Inequality]
    names: list[str]
    unit: float
    objective: Expression = attrs.field(factory=dict)
    served: zf.Ints | None = None
    """In a program without x, by place and centre: the variable that joins them, or -1."""
    one: int = attrs.field(init=False)

    def __attrs_post_init__(self) -> None:
        self.one = self.variable("one", 1, 1)

    @classmethod
    def of(cls, model: Model, squares: "Squares") -> "Program":
        """`squares` is how the formulation makes a sum of squares linear."""
        count, goal = len(model.x) + len(model.borders.variable), model.goal
        names = [f"x_{beat}_{zone}" for beat, zone in np.argwhere(model.x.exists).tolist()]
        names += [f"cut_{first}_{second}" for first, second in model.borders.variable]
        program = cls(
            bounds=[(0, 1)] * count,
            binaries=set(range(count)),
            rows=[scaled(row) for row in (*model.rows, *model.exclusions) if row.coefficients],
            names=names,
            unit=unit_of(model),
        )
        writers = {"squares": squares, "max": _maximum}
        scores = [
            _sum([writers[part.kind](program, model, part) for part in parts])
            for parts in goal.scenarios
        ]
        cuts = {number: weight / program.unit for number, weight in goal.cuts.items()}
        program.objective = program._tail_mean(scores, goal.tail) | cuts or {program.one: 0.0}
        if model.cutoff < math.inf:
            program.rows.append(Inequality(program.objective, high=model.cutoff / program.unit))
        return program

    def variable(self, name: str, low: float = -math.inf, high: float = math.inf) -> int:
        self.bounds.append((low, high))
        self.names.append(f"{name}_{len(self.names)}")
        return len(self.names) - 1

    def labels(self, model: Model, values: list[float]) -> zf.Ints:
        """The plan in a solution."""
        if self.served is None:
            return model.x.labels(values)
        centres = np.append(values, -1)[self.served].argmax(axis=1)
        return np.unique(centres, return_inverse=True)[1]

    def drop_tiny_coefficients(self) -> None:
        """A solver would take them for 0, and could lose a plan. Here the limits give way."""
        for number, (coefficients, low, high) in enumerate(self.rows):
            tiny = {
                variable: value
                for variable, value in coefficients.items()
                if abs(value) < _TINY and self.bounds[variable] in ((0, 1), (1, 1))
            }
            if tiny:
                kept = {k: value for k, value in coefficients.items() if k not in tiny}
                most = sum(value for value in tiny.values() if value > 0)
                least = sum(tiny.values()) - most
                give = MARGIN if low == high else 0  # or the row would be all but an equation
                self.rows[number] = Inequality(
                    kept or {self.one: 0.0}, low - most - give, high - least + give
                )

    def _tail_mean(self, scores: list[Expression], tail: int) -> Expression:
        """The mean of the worst scenarios is min over t of t + Σ max(score − t, 0) / tail."""
        if tail == len(scores):
            return {number: value / tail for number, value in _sum(scores).items()}
        objective = {(level := self.variable("level")): 1.0}
        for score in scores:
            excess = self.variable("excess", 0)
            self.rows.append(Inequality({**score, level: -1, excess: -1}, high=0))
            objective[excess] = 1 / tail
        return objective


Squares = Callable[[Program, Model, Part], Expression]


def _maximum(program: Program, model: Model, part: Part) -> Expression:
    most = program.variable("maximum", part.least / program.unit)
    for expression in part.expressions:
        terms = {**expression.terms(model.x, program.unit), most: -1}
        program.rows.append(Inequality(terms, high=-expression.constant / program.unit))
    return {most: 1.0}


def scaled(row: Inequality) -> Inequality:
    """A row on binaries, with 1 as its largest coefficient, and a margin unless all are alike."""
    sizes = set(map(abs, row.coefficients.values()))
    largest, give = max(sizes), MARGIN if len(sizes) > 1 else 0
    coefficients = {number: value / largest for number, value in row.coefficients.items()}
    return Inequality(coefficients, row.low / largest - give, row.high / largest + give)


def unit_of(model: Model) -> float:
    """The score to beat, which keeps the solver's tolerances relative; but not so small a one
    that the coefficients become too large for them."""
    beaten = model.cutoff < math.inf
    steps = [
        (float(np.abs(each.slope).max()) if beaten else each.size)
        ** (2 if part.kind == "squares" else 1)
        for parts in model.goal.scenarios
        for part in parts
        for each in part.expressions
    ]
    step = max([*steps, *model.goal.cuts.values()], default=0.0)
    return (max(abs(model.cutoff), 1e-6 * step) if beaten else step) or 1.0


def _sum(expressions: list[Expression]) -> Expression:
    total: Expression = {}
    for expression in expressions:
        for number, value in expression.items():
            total[number] = total.get(number, 0.0) + value
    return total
