"""The paper's formulation: McCormick products, Shirabe's flows and pairwise compactness."""

from itertools import combinations

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.searches.solvers.goal import Part
from zoneframe_plugins.searches.solvers.model import Model
from zoneframe_plugins.searches.solvers.programs.program import Expression, Program
from zoneframe_plugins.searches.solvers.variables import Inequality

_MOST_PRODUCTS = 400_000


def paper_program(model: Model) -> Program:
    if len(model.x) ** 2 // 2 > _MOST_PRODUCTS:
        raise zf.InputError(
            f"the paper's formulation would need about {len(model.x) ** 2 // 2:,} products here, "
            f'and the limit is {_MOST_PRODUCTS:,}. Set formulation = "fast".'
        )
    products = _Products()
    program = Program.of(model, products.squares)
    for zone in range(len(model.problem.zone_ids)):
        _add_flow(program, model, zone)
        for rule in model.problem.rules.spans:
            _add_spans(program, model, zone, rule, products)
    return program


@attrs.frozen
class _Products:
    known: dict[tuple[int, int], int] = attrs.field(factory=dict)

    def of(self, program: Program, first: int, second: int) -> int:
        """e = x·x′, by e ≤ x, e ≤ x′, e ≥ x + x′ − 1 and e ≥ 0."""
        if (first, second) not in self.known:
            product = self.known[first, second] = program.variable("e", 0, 1)
            program.rows += [
                Inequality({product: 1, first: -1}, high=0),
                Inequality({product: 1, second: -1}, high=0),
                Inequality({product: 1, first: -1, second: -1}, low=-1),
            ]
        return self.known[first, second]

    def squares(self, program: Program, model: Model, part: Part) -> Expression:
        """Σ_k (a_k + c_k·x)² = Σ a_k² + Σ_i (2 a·c_i + Q_ii) x_i + 2 Σ_i<j Q_ij e_ij, Q = CᵀC.

        It uses x² = x, and that no beat is in two zones.
        """
        constants = np.array([each.constant for each in part.expressions])
        slopes = np.array([each.slope[model.x.exists] for each in part.expressions])
        quadratic = slopes.T @ slopes / program.unit
        linear = 2 * constants @ slopes / program.unit + np.diag(quadratic)
        total = {program.one: float(constants @ constants) / program.unit}
        total.update(enumerate(linear.tolist()))
        beat = np.nonzero(model.x.exists)[0]
        for first, second in np.argwhere((quadratic != 0) & (beat[:, None] < beat)).tolist():
            total[self.of(program, first, second)] = 2 * float(quadratic[first, second])
        return total


def _add_flow(program: Program, model: Model, zone: int) -> None:
    """Every beat of the zone sends one unit of flow, inside the zone, to a single sink."""
    x = {b: int(v) for b, v in enumerate(model.x.variable[:, zone]) if v >= 0}
    sinks = {beat: program.variable("sink", 0, 1) for beat in x}
    program.binaries.update(sinks.values())
    program.rows.append(Inequality(dict.fromkeys(sinks.values(), 1.0), 1, 1))
    outflow: dict[int, Expression] = {beat: {x[beat]: -1, sinks[beat]: len(x)} for beat in x}
    for first, second in model.problem.city.edges.tolist():
        if first in x and second in x:
            there, back = program.variable("flow", 0), program.variable("flow", 0)
            for beat, sign in ((first, 1), (second, -1)):
                outflow[beat] |= {there: sign, back: -sign}
                program.rows.append(Inequality({there: 1, back: 1, x[beat]: 1 - len(x)}, high=0))
    for beat in x:
        program.rows.append(Inequality(outflow[beat], low=0))
        program.rows.append(Inequality({sinks[beat]: 1, x[beat]: -1}, high=0))


def _add_spans(
    program: Program, model: Model, zone: int, rule: zf.SpanLimit, products: _Products
) -> None:
    """l_ij · e_ijkk ≤ ζ₁ for distance, and l_ij · e_ijkk ≤ ζ₂ Σ A_b x_bk for shape."""
    x = model.x.variable[:, zone].tolist()
    beats = [beat for beat, number in enumerate(x) if number >= 0]
    allowance = program.variable("allowance", 0)
    total = model.x.terms((beat, zone, rule.allowance[beat]) for beat in beats)
    program.rows.append(Inequality({**total, allowance: -1}, 0, 0))
    for first, second in combinations(beats, 2):
        span = float(rule.span[first, second]) / (1 + zf.Rules.TOLERANCE)
        if span > rule.limit:
            product = products.of(program, x[first], x[second])
            program.rows.append(Inequality({product: span, allowance: -1}, high=rule.limit))
