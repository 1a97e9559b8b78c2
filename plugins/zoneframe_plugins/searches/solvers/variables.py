"""The model's binary variables, and rows over them."""

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.searches.within_reach import allowed_zones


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
