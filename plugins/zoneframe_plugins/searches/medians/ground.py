"""The areas to be grouped, and the same as the plain arrays that a kernel reads."""

from functools import cached_property
from typing import Self

import attrs
import numpy as np
from scipy import sparse

import zoneframe as zf
from zoneframe_plugins.searches.bundle import Bundle
from zoneframe_plugins.searches.medians.limits import Limits

CELLS = 4_000_000
"""The most pairs of an area and a possible centre whose costs are held at once."""
BARRED = 0
"""The tally of areas that lie in a group that is closed to them."""
_QUIET = 1e-7
"""The least weight, as a share of the mean. It sends areas without calls to a near centre."""


@attrs.frozen(eq=False, slots=False, kw_only=True)
class Ground:
    """A city, or some of its groups."""

    medians: zf.Medians
    """Of the whole city."""
    places: zf.Ints
    """Each area's position in the whole city, in rising order."""
    graph: sparse.csr_array
    """Each pair of neighbours, both ways, with its position in the city's `edges` plus 1."""
    limits: Limits

    @classmethod
    def of(cls, medians: zf.Medians, edges: zf.Ints, limits: Limits) -> Self:
        size = len(medians.weights)
        half = sparse.csr_array((np.arange(1, len(edges) + 1), tuple(edges.T)), shape=(size, size))
        return cls(medians=medians, places=np.arange(size), graph=half + half.T, limits=limits)

    @property
    def size(self) -> int:
        return len(self.places)

    @property
    def most_sites(self) -> int:
        return CELLS // self.size

    @property
    def is_large(self) -> bool:
        """Whether only some of the areas can be sites at a time."""
        return self.most_sites < self.size

    @property
    def groups(self) -> int:
        return int(self.limits.allowed.shape[1])

    @cached_property
    def weights(self) -> zf.Floats:
        weights = self.medians.weights
        return np.where(weights > 0, weights, _QUIET * (weights.mean() or 1))[self.places]

    @property
    def mass(self) -> zf.Floats:
        """What good groups hold about equal amounts of, for all that is known at the start."""
        loads = self.limits.loads[self.limits.balanced]
        return loads[0] if len(loads) else self.weights ** (2 / 3)  # the law for medians in a plane

    def minutes(self, origins: zf.Ints, destinations: zf.Ints) -> zf.Floats:
        return self.medians.travel.between(self.places[origins], self.places[destinations])

    def centres(self, labels: zf.Ints) -> zf.Ints:
        groups = (self.places[labels == group] for group in range(self.groups))
        return np.searchsorted(self.places, [self.medians.centre(each)[0] for each in groups])

    def within(self, areas: zf.Ints, groups: zf.Ints) -> Self:
        return attrs.evolve(
            self,
            places=self.places[areas],
            graph=self.graph[areas][:, areas],
            limits=self.limits.within(areas, groups),
        )


class Patch(Bundle):
    """Every rule is a tally with two limits, scaled so that a usual area changes it by 1."""

    # Area a's neighbours are neighbour[first_neighbour[a]:first_neighbour[a + 1]].
    first_neighbour: zf.Ints
    neighbour: zf.Ints
    cost: zf.Floats
    """By area and site. A site is an area that may be a centre."""
    site: zf.Ints
    """Each area's column of `cost`, or -1."""
    allowed: zf.Bools
    low: zf.Floats
    high: zf.Floats
    firm: zf.Bools
    """False for the tallies of a balance, which any border can mend."""
    shared: int
    """So many tallies come first and belong to no group. The rest come in runs, one a group."""

    # An area adds its load to the tally load_run + its group.
    first_load: zf.Ints
    load_run: zf.Ints
    load: zf.Floats
    # An area adds its term to the tally term_row while it is in term_group.
    first_term: zf.Ints
    term_row: zf.Ints
    term_group: zf.Ints
    term: zf.Floats

    border: zf.Floats
    """By rule and entry of `neighbour`. The rules' tallies follow `BARRED`."""
    span: zf.Floats
    """By rule and two areas. The rules' tallies are the first runs."""


def patch_of(ground: Ground, sites: zf.Ints) -> Patch:
    limits, size, groups = ground.limits, ground.size, ground.groups
    spans, rows, cuts = limits.spans, limits.rows, limits.cuts
    first_row = 1 + len(cuts)
    shared = first_row + len(rows)

    # A span's tally is the group's widest span less its allowance.
    loads = np.vstack([*(-each.allowance for each in spans), limits.loads])
    span_units = [each.span[ground.graph.nonzero()] for each in spans]
    load_units = np.array([_usual(each) for each in (*span_units, *limits.loads)])
    shared_units = [1.0, *(_usual(c.weights) for c in cuts), *(_usual(r.values) for r in rows)]
    units = np.concatenate([shared_units, np.repeat(load_units, groups)])
    low = _joined([-np.inf] * first_row, [r.low for r in rows], [-np.inf] * len(spans) * groups)
    high = _joined([0], [c.limit for c in cuts], [r.high for r in rows])
    high = _joined(high, np.repeat([each.limit for each in spans], groups), limits.high)
    low = _joined(low, limits.low)

    by_area = sparse.csr_array(loads.T / load_units)
    term_area = _ints(_joined(*(row.areas for row in rows)))
    term_row = np.repeat(first_row + np.arange(len(rows)), [len(row.areas) for row in rows])
    order = np.argsort(term_area, kind="stable")
    site = np.full(size, -1)
    site[sites] = np.arange(len(sites))
    cost = _floats(ground.minutes(sites, np.arange(size)).T)
    cost *= ground.weights[:, None]
    borders = [each.weights[ground.graph.data - 1] / _usual(each.weights) for each in cuts]
    widths = [each.span / unit for each, unit in zip(spans, load_units, strict=False)]
    balanced = _joined([0] * (shared + len(spans) * groups), np.repeat(limits.balanced, groups))
    return Patch(
        first_neighbour=_ints(ground.graph.indptr),
        neighbour=_ints(ground.graph.indices),
        cost=cost,
        site=_ints(site),
        allowed=np.array(limits.allowed, order="C"),
        low=(low - _rounding(low)) / units,
        high=(high + _rounding(high)) / units,
        firm=balanced == 0,
        shared=shared,
        first_load=_ints(by_area.indptr),
        load_run=_ints(shared + groups * by_area.indices),
        load=_floats(by_area.data),
        first_term=_ints(np.searchsorted(term_area[order], np.arange(size + 1))),
        term_row=_ints(term_row[order]),
        term_group=_ints(_joined(*(row.groups for row in rows))[order]),
        term=(_joined(*(row.values for row in rows)) / units[term_row])[order],
        border=_floats(borders).reshape(len(cuts), ground.graph.nnz),
        span=_floats(widths).reshape(len(spans), size, size),
    )


def _usual(amounts: zf.Floats) -> float:
    return float(np.abs(amounts).sum() / np.count_nonzero(amounts)) if np.any(amounts) else 1.0


def _rounding(limits: zf.Floats) -> zf.Floats:
    """Half of what the rules forgive, which leaves the other half for our own rounding."""
    return _floats(zf.Rules.TOLERANCE / 2 * np.clip(np.abs(limits), 1, 1e300))


def _joined(*parts: object) -> zf.Floats:
    return np.concatenate([np.empty(0), *(_floats(part).ravel() for part in parts)])


def _ints(values: object) -> zf.Ints:
    return np.array(values, dtype=np.int64, order="C")


def _floats(values: object) -> zf.Floats:
    return np.array(values, dtype=np.float64, order="C")
