"""The algebraic forms that objectives and constraints may offer to solvers.

All are written over x[b, z], which is 1 where beat b is in zone z and 0 elsewhere.
"""

from collections.abc import Iterator, Mapping
from typing import ClassVar, Literal, get_args

import attrs
import numpy as np

from zoneframe.errors import unexpected
from zoneframe.model.arrays import Bools, Floats, Ints, as_tuple, floats, ints
from zoneframe.model.geography.travel import Travel
from zoneframe.model.options.bounds import ge

Quantity = Literal["workload_hours", "calls", "units"]
Statistic = Literal["variance", "sum", "max"]

_MOST_CELLS = 4_000_000
"""Of a block of travel times held at once."""


@attrs.frozen
class Term:
    """`weight` × a statistic, across zones, of a zone figure. An objective is a sum of terms."""

    statistic: Statistic = attrs.field()
    """The population `variance`, the `sum` or the `max`."""
    quantity: "Quantity | Linear" = attrs.field(default="workload_hours")
    """`workload_hours`, `calls`, `units`, or a linear form of the objective's own."""
    weight: float = attrs.field(default=1.0, validator=ge(0))

    @statistic.validator
    def _check_statistic(self, _: object, statistic: object) -> None:
        if statistic not in get_args(Statistic):
            raise unexpected("statistic", statistic, '"variance", "sum" or "max"')

    @quantity.validator
    def _check_quantity(self, _: object, quantity: object) -> None:
        if not isinstance(quantity, Linear) and quantity not in get_args(Quantity):
            raise ValueError(
                f"quantity is {quantity!r}; expected a Linear or one of {get_args(Quantity)}"
            )

    def scaled(self, factor: float) -> "Term":
        return attrs.evolve(self, weight=self.weight * factor)

    def value(self, per_zone: Floats) -> float:
        """The term, given its quantity in each zone."""
        statistic = {"variance": np.var, "sum": np.sum, "max": np.max}[self.statistic]
        return self.weight * float(statistic(per_zone))  # type: ignore[operator]


@attrs.frozen(eq=False)
class Linear:
    """A figure of zone z as intercept[z] + Σ slope[b, z] · x[b, z]."""

    intercept: Floats = attrs.field(converter=floats)
    slope: Floats = attrs.field(converter=floats)

    def value(self, labels: Ints) -> Floats:
        """The figure in each zone of a plan."""
        own = self.slope[np.arange(len(labels)), labels]
        return self.intercept + np.bincount(labels, own, len(self.intercept))


@attrs.frozen(eq=False)
class Cuts:
    """Σ weight over the pairs of beats that a plan puts in different zones.

    It is a term of an objective, or with a `limit` it is a rule. Only a search that has the
    class attribute `reads_cuts = True` is given it in either role.
    """

    edges: Ints = attrs.field(converter=ints)
    """The city's pairs of neighbours."""
    weights: Floats = attrs.field(converter=floats)
    """0 or more for each pair."""
    limit: float = np.inf

    def scaled(self, factor: float) -> "Cuts":
        return attrs.evolve(self, weights=self.weights * factor)

    def value(self, labels: Ints) -> float:
        return float(self.weights @ (labels[self.edges[:, 0]] != labels[self.edges[:, 1]]))

    def holds(self, labels: Ints) -> bool:
        return self.value(labels) <= self.limit * (1 + Rules.TOLERANCE)


@attrs.frozen(eq=False)
class Medians:
    """The p-median: Σ weight × travel to each place from the best centre within its group."""

    weights: Floats = attrs.field(converter=floats)
    travel: Travel

    def centre(self, members: Ints) -> tuple[int, float]:
        """A group's centre, and its cost from there. Of equal centres, the earlier is taken."""
        weights, rows = self.weights[members], max(_MOST_CELLS // len(members), 1)
        blocks = (members[start : start + rows] for start in range(0, len(members), rows))
        costs = np.concatenate([self.travel.between(block, members) @ weights for block in blocks])
        return int(members[costs.argmin()]), float(costs.min())

    def value(self, labels: Ints) -> float:
        return sum(self.centre(np.flatnonzero(labels == group))[1] for group in np.unique(labels))


@attrs.frozen(eq=False)
class ObjectiveForm:
    """A problem's objective written out in x: the mean of its `tail` worst scenarios."""

    scenarios: tuple[tuple[tuple[Term, Linear], ...], ...]
    """For each demand scenario, its terms and their quantities. A plain study has one."""
    tail: int = 1
    cuts: Cuts | None = None
    """A further term, the same in every scenario."""

    def value(self, labels: Ints) -> float:
        scores = sorted(
            sum(term.value(linear.value(labels)) for term, linear in terms)
            for terms in self.scenarios
        )
        return float(np.mean(scores[-self.tail :])) + (self.cuts.value(labels) if self.cuts else 0)


@attrs.frozen(eq=False)
class ZoneTotal(Mapping[tuple[int, int], float]):
    """The coefficients of a row that adds up a figure over one zone, held as one array."""

    per_beat: Floats
    zone: int

    def __getitem__(self, cell: tuple[int, int]) -> float:
        if cell[1] != self.zone:
            raise KeyError(cell)
        return float(self.per_beat[cell[0]])

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return ((beat, self.zone) for beat in range(len(self.per_beat)))

    def __len__(self) -> int:
        return len(self.per_beat)


@attrs.frozen(eq=False)
class Row:
    """low ≤ Σ coefficient · x[b, z] ≤ high."""

    coefficients: Mapping[tuple[int, int], float]
    """By beat and zone position."""
    low: float = -np.inf
    high: float = np.inf

    def holds(self, labels: Ints) -> bool:
        if isinstance(total := self.coefficients, ZoneTotal):
            return self.admits(float(total.per_beat[labels == total.zone].sum()))
        return self.admits(sum(a for (b, z), a in self.coefficients.items() if labels[b] == z))

    def admits(self, total: float) -> bool:
        """Whether a sum is within the limits, rounding aside."""
        slack = Rules.TOLERANCE * max(abs(total), 1)
        return self.low - slack <= total <= self.high + slack


@attrs.frozen(eq=False)
class SpanLimit:
    """For any two beats i and j of one zone z: span[i, j] ≤ limit + Σ allowance[b] · x[b, z].

    It stands for a row per pair and zone, which would be too many to write out.
    """

    span: Floats = attrs.field(converter=floats)
    """Symmetric, and zero on the diagonal."""
    limit: float
    allowance: Floats = attrs.field(converter=floats)
    """0 or more for each beat."""

    def holds(self, labels: Ints) -> bool:
        zones = (np.flatnonzero(labels == zone) for zone in np.unique(labels))
        return all(
            self.span[np.ix_(beats, beats)].max()
            <= (self.limit + self.allowance[beats].sum()) * (1 + Rules.TOLERANCE)
            for beats in zones
        )


@attrs.frozen(eq=False, kw_only=True)
class Rules:
    """The linear form of constraints. `a & b` demands both."""

    TOLERANCE: ClassVar[float] = 1e-9
    """The relative excess that a limit forgives as rounding."""

    allowed: Bools | None = None
    """By beat and zone: False where x must be 0."""
    max_moves: int | None = None
    rows: tuple[Row, ...] = attrs.field(default=(), converter=as_tuple)
    spans: tuple[SpanLimit, ...] = attrs.field(default=(), converter=as_tuple)
    cuts: tuple[Cuts, ...] = attrs.field(default=(), converter=as_tuple)

    def __and__(self, other: "Rules") -> "Rules":
        masks = [mask for mask in (self.allowed, other.allowed) if mask is not None]
        limits = [limit for limit in (self.max_moves, other.max_moves) if limit is not None]
        return Rules(
            allowed=np.logical_and.reduce(masks) if masks else None,
            max_moves=min(limits, default=None),
            rows=self.rows + other.rows,
            spans=self.spans + other.spans,
            cuts=self.cuts + other.cuts,
        )

    def holds(self, labels: Ints, current: Ints | None) -> bool:
        """Whether a plan obeys these rules."""
        moves = 0 if current is None else np.count_nonzero(labels != current)
        return bool(
            (self.max_moves is None or moves <= self.max_moves)
            and (self.allowed is None or self.allowed[np.arange(len(labels)), labels].all())
            and all(row.holds(labels) for row in self.rows)
            and all(span.holds(labels) for span in self.spans)
            and all(cuts.holds(labels) for cuts in self.cuts)
        )


def sum_over_beats(per_beat: Floats, zones: int) -> Linear:
    """The figure to which a beat adds the same in every zone."""
    return Linear(np.zeros(zones), np.repeat(per_beat[:, None], zones, axis=1))
