"""The objective, as sums of squares and maxima of expressions in x."""

import math
from collections.abc import Mapping
from typing import Literal

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.searches.precision import ROUNDING
from zoneframe_plugins.searches.solvers.variables import Assignment, Borders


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

    @property
    def size(self) -> float:
        """The furthest from 0 that it can be."""
        return max(-self.low, self.high)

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
        return min(math.sqrt(room), expression.size) + ROUNDING * expression.size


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
