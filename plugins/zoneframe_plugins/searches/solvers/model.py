"""The optimisation model, in no solver's terms.

It is always a relaxation: it admits every legal plan that is better than the best one known. So a
solver's "infeasible" is a proof, and whatever else it returns is checked and then cut off.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Literal, NamedTuple

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.searches.within_reach import allowed_zones, move_limit


class Inequality(NamedTuple):
    """low ≤ Σ coefficient · variable ≤ high, with variables by number."""

    coefficients: Mapping[int, float]
    low: float = -math.inf
    high: float = math.inf


@attrs.frozen(eq=False)
class Assignment:
    """The binary variables x[b, z], for the beats and zones that the rules and limit can join."""

    variable: zf.Ints
    """By beat and zone: its number, or -1 where x is 0 for certain."""

    @classmethod
    def of(cls, problem: zf.Problem) -> "Assignment":
        allowed = allowed_zones(problem)
        return cls(np.where(allowed, np.cumsum(allowed).reshape(allowed.shape) - 1, -1))

    @cached_property
    def exists(self) -> zf.Bools:
        return self.variable >= 0

    def __len__(self) -> int:
        return int(self.exists.sum())

    def terms(self, cells: Iterable[tuple[int, int, float]]) -> dict[int, float]:
        """Coefficients by variable, from triples of beat, zone and coefficient."""
        found: dict[int, float] = {}
        for beat, zone, coefficient in cells:
            if zone < self.variable.shape[1] and (number := int(self.variable[beat, zone])) >= 0:
                found[number] = found.get(number, 0.0) + coefficient
        return {number: value for number, value in found.items() if value}

    def agreement(self, labels: zf.Ints) -> dict[int, float]:
        """How many beats are in the zones that a plan gives them."""
        return self.terms((beat, zone, 1.0) for beat, zone in enumerate(labels.tolist()))

    def labels(self, values: Iterable[float]) -> zf.Ints:
        grid = np.full(self.variable.shape, -1.0)
        grid[self.exists] = list(values)[: len(self)]
        return np.asarray(grid.argmax(axis=1))


@attrs.frozen(eq=False)
class Borders:
    """The binary variables that follow x: one for each pair of beats, 1 where it is cut."""

    variable: dict[tuple[int, int], int]

    @classmethod
    def of(cls, problem: zf.Problem, x: Assignment) -> "Borders":
        form = problem.form
        counted = [*problem.rules.cuts, *([form.cuts] if form and form.cuts else [])]
        pairs = sorted({pair for cuts in counted for pair, _ in _weighted_pairs(cuts)})
        return cls({pair: len(x) + number for number, pair in enumerate(pairs)})

    def terms(self, cuts: zf.Cuts | None) -> dict[int, float]:
        found: dict[int, float] = {}
        for pair, weight in _weighted_pairs(cuts) if cuts else ():
            found[self.variable[pair]] = found.get(self.variable[pair], 0.0) + weight
        return found

    def rows(self, x: Assignment) -> Iterator[Inequality]:
        """They leave a variable no choice, so that CP-SAT lists no plan twice."""
        for (first, second), cut in self.variable.items():
            for zone in range(x.variable.shape[1]):
                for inside, outside in ((first, second), (second, first)):
                    if x.exists[inside, zone]:
                        apart = x.terms([(inside, zone, 1.0), (outside, zone, -1.0)])
                        yield Inequality({**apart, cut: -1.0}, high=0)
                if len(both := x.terms([(first, zone, 1.0), (second, zone, 1.0)])) == 2:
                    yield Inequality({**both, cut: 1.0}, high=2)


def _weighted_pairs(cuts: zf.Cuts) -> list[tuple[tuple[int, int], float]]:
    pairs = zip(cuts.edges.tolist(), cuts.weights.tolist(), strict=True)
    return [((min(pair), max(pair)), weight) for pair, weight in pairs if weight]


@attrs.frozen(eq=False)
class Affine:
    """constant + Σ slope[b, z] · x[b, z], with the range that it has over all assignments."""

    constant: float
    slope: zf.Floats
    low: float
    high: float

    @classmethod
    def of(cls, constant: float, slope: zf.Floats, x: Assignment) -> "Affine":
        """A beat is in one zone, so taking a constant from its slopes changes nothing.

        Taking their median leaves most of them 0.
        """
        known = np.where(x.exists | ~x.exists.any(axis=1, keepdims=True), slope, np.nan)
        ordered = np.sort(known, axis=1)
        middle = ordered[np.arange(len(slope)), np.isfinite(known).sum(axis=1) // 2]
        known = known - middle[:, None]
        constant += float(middle.sum())
        low, high = np.nanmin(known, axis=1).sum(), np.nanmax(known, axis=1).sum()
        return cls(constant, np.nan_to_num(known), constant + low, constant + high)

    def terms(self, x: Assignment, unit: float = 1.0) -> dict[int, float]:
        slopes = self.slope[x.exists] / unit
        return {number: float(slopes[number]) for number in np.flatnonzero(slopes).tolist()}

    def value(self, labels: zf.Ints) -> float:
        return self.constant + float(self.slope[np.arange(len(labels)), labels].sum())


@attrs.frozen(eq=False)
class Part:
    """A summand of the objective: the sum of some expressions' squares, or their maximum."""

    kind: Literal["squares", "max"]
    expressions: tuple[Affine, ...]
    """For squares, each zone's scaled deviation from the mean."""

    @property
    def least(self) -> float:
        return 0.0 if self.kind == "squares" else max(each.low for each in self.expressions)


@attrs.frozen(eq=False)
class Goal:
    """Minimise the mean of the `tail` largest scenarios, each a sum of parts, plus `cuts`."""

    scenarios: tuple[tuple[Part, ...], ...]
    tail: int = 1
    cuts: Mapping[int, float] = attrs.field(factory=dict)
    """What each of the borders' variables costs."""

    @classmethod
    def of(cls, form: zf.ObjectiveForm, x: Assignment, borders: Borders | None = None) -> "Goal":
        scenarios = (tuple(_part(*each, x) for each in terms) for terms in form.scenarios)
        return cls(tuple(scenarios), form.tail, borders.terms(form.cuts) if borders else {})

    @property
    def least(self) -> float:
        """A lower bound that needs no solver."""
        lows = sorted(sum(part.least for part in parts) for parts in self.scenarios)
        return sum(lows[-self.tail :]) / self.tail

    def radius(self, expression: Affine, cutoff: float) -> float:
        """How far from 0 a squared expression can be in a plan that scores under `cutoff`."""
        floor = min(sum(part.least for part in parts) for parts in self.scenarios)
        room = max(self.tail * (cutoff - floor), 0.0)
        return min(math.sqrt(room), max(-expression.low, expression.high))


def _part(term: zf.Term, figure: zf.Linear, x: Assignment) -> Part:
    """Var(w) = Σ_k (w_k − w̄)² / K, where w_k − w̄ is affine in x."""
    zones = len(figure.intercept)
    mixes = {
        "variance": math.sqrt(term.weight / zones) * (np.eye(zones) - 1 / zones),
        "max": term.weight * np.eye(zones),
        "sum": term.weight * np.ones((1, zones)),
    }[term.statistic]
    expressions = (Affine.of(float(mix @ figure.intercept), figure.slope * mix, x) for mix in mixes)
    return Part("squares" if term.statistic == "variance" else "max", tuple(expressions))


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


def basic_rows(problem: zf.Problem, x: Assignment, borders: Borders) -> list[Inequality]:
    """Each beat has a zone, each zone has a beat, and the move limit and linear rules hold."""
    beats, zones = map(range, x.variable.shape)
    rows = [Inequality(x.terms((b, z, 1) for z in zones), 1, 1) for b in beats]
    rows += [Inequality(x.terms((b, z, 1) for b in beats), low=1) for z in zones]
    if problem.current is not None and move_limit(problem) < len(beats):
        rows.append(Inequality(x.agreement(problem.current), len(beats) - move_limit(problem)))
    for row in problem.rules.rows:
        cells = ((beat, zone, value) for (beat, zone), value in row.coefficients.items())
        rows.append(Inequality(x.terms(cells), row.low, row.high))
    rows += [Inequality(borders.terms(cuts), high=cuts.limit) for cuts in problem.rules.cuts]
    return [*rows, *borders.rows(x)]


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
