"""A lower bound on the p-median, by Lagrangian relaxation.

It drops contiguity and every rule but the balance of loads. Subgradient steps raise it toward
the value of the linear program, and their average estimates that program's centres.
"""

from collections.abc import Callable, Iterator

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.searches.medians.ground import Ground
from zoneframe_plugins.searches.medians.relaxation import Offers, add_cover, appraise

_FEWEST_ROUNDS, _MOST_ROUNDS = 300, 1000
_WORK = 1_000_000_000
"""Pairs of a site and an area that all rounds together may look at."""
_BLOCK = 250_000
"""Pairs whose travel is fetched at once."""


@attrs.frozen(eq=False)
class Bound:
    value: float
    openness: zf.Floats
    """By area: how far the relaxation makes it a centre, from 0 to 1."""

    @property
    def enough(self) -> float:
        """A plan that costs no more is the best, rounding aside."""
        return self.value * (1 + zf.Rules.TOLERANCE / 2)

    def mass(self, weights: zf.Floats) -> zf.Floats:
        """Where to look for centres: mostly where the relaxation has them."""
        return np.asarray(self.openness / self.openness.sum() + 0.03 * weights / weights.sum())


def lower_bound(ground: Ground, labels: zf.Ints, should_stop: Callable[[], bool]) -> Bound | None:
    """`labels` is a fair plan, legal or not, which tells what each site might serve.

    The fees are fitted on those pairs alone, and the bound is then taken over all pairs.
    """
    weights, reach = ground.medians.weights, np.zeros(ground.size)
    centres = ground.centres(labels)
    for group, centre in enumerate(centres):
        members = np.flatnonzero(labels == group)
        reach[members] = ground.minutes(centre[None], members)[0]
    # An area's fee comes to lie between its costs from its nearest two centres.
    two = np.partition(ground.minutes(centres, np.arange(ground.size)), 1, axis=0)[1]
    radius = (reach + two) / 2
    wide = max(5 * ground.size // ground.groups, 2 * np.bincount(labels).max(), 200)
    width = min(max(wide, ground.most_sites // 4), ground.size)
    others = np.linspace(
        0, ground.size - 1, min(3 * ground.most_sites * ground.size // width, ground.size)
    ).round()
    sites = np.union1d(centres, others.astype(np.int64))
    near, cost = np.empty((len(sites), width), dtype=np.int32), np.empty((len(sites), width))
    own = np.empty(len(sites))
    for rows, minutes in _blocks(ground, sites):
        if should_stop():
            return None
        rank, itself = minutes - radius, (np.arange(len(rows)), sites[rows])
        rank[itself], own[rows] = -np.inf, minutes[itself] * weights[sites[rows]]
        near[rows] = np.sort(np.argpartition(rank, width - 1, axis=1)[:, :width], axis=1)
        cost[rows] = np.take_along_axis(minutes, near[rows], axis=1) * weights[near[rows]]
    offers = _offers(ground, sites, near, cost, own, weights * radius)
    openness = np.zeros(ground.size)
    openness[sites] = _raise_fees(offers, ground.groups, float(weights @ reach), should_stop)
    return Bound(_over_all_pairs(ground, offers), openness)


def _raise_fees(
    offers: Offers, groups: int, cost: float, should_stop: Callable[[], bool]
) -> zf.Floats:
    """Leaves the best fees in `offers`, and returns how often each site was chosen.

    An area that no site takes offers more, and one that several take offers less. The steps are
    shares of `cost`, a fair plan's, and each area has a part in them that follows its own costs.
    """
    fee, everywhere, near = offers.fee, np.arange(len(offers.sites)), offers.near.ravel()
    listed = np.maximum(np.bincount(near, minlength=len(fee)), 1)
    scale = np.bincount(near, offers.cost.ravel(), len(fee)) / listed
    scale += 0.02 * scale.mean()
    scale *= cost / (scale.sum() or 1)
    rounds = min(max(_WORK // offers.cost.size, _FEWEST_ROUNDS), _MOST_ROUNDS, 50 * len(fee))
    best, best_fee = -np.inf, fee.copy()
    lack, times = np.zeros(len(fee)), np.zeros(len(everywhere))
    for done in np.arange(1, rounds + 1) / rounds:
        chosen = _best_sites(offers, groups)
        value, cover = fee.sum() + offers.value[chosen].sum(), np.zeros(len(fee))
        add_cover(offers, chosen, cover)
        is_a_plan = (cover == 1).all()
        times[chosen] += rounds if is_a_plan else done
        if value > best:
            best, best_fee = value, fee.copy()
        if is_a_plan or should_stop():
            break
        lack += 0.3 * (1 - cover - lack)
        fee += 0.1 * 0.001 ** (done**2) * scale * lack
    fee[:] = best_fee
    appraise(offers, everywhere, np.inf)
    return np.asarray(times * groups / times.sum())


def _best_sites(offers: Offers, groups: int) -> zf.Ints:
    """Old tolls make a site look too good, so only those that then lead get new ones."""
    appraise(offers, np.arange(len(offers.sites)), -np.inf)
    order = np.argsort(offers.value, kind="stable")
    done, bar = 0, np.inf
    while len(offers.loads) and done < len(order) and offers.value[order[done]] < bar:
        appraise(offers, order[done : done + groups + done // 2], bar)
        done += groups + done // 2
        bar = np.partition(offers.value[order[:done]], groups - 1)[groups - 1]
    return np.argsort(offers.value, kind="stable")[:groups]


def _over_all_pairs(ground: Ground, fitted: Offers) -> float:
    """The bound that some fees give. Where all costs are multiples of one, it is rounded up."""
    weights, everywhere = ground.medians.weights, np.arange(ground.size)
    tolls, values = np.zeros((ground.size, len(fitted.loads))), np.empty(ground.size)
    tolls[fitted.sites] = fitted.toll
    bar = np.sort(fitted.value)[ground.groups - 1]
    grain = weights[weights > 0].min(initial=np.inf)
    for rows, cost in _blocks(ground, everywhere):
        cost *= weights
        own = cost[np.arange(len(rows)), rows]
        offers = _offers(ground, rows, everywhere[None].astype(np.int32), cost, own, fitted.fee)
        offers.toll[:] = tolls[rows]
        appraise(offers, np.arange(len(rows)), bar)
        values[rows] = offers.value
        if grain < np.inf and np.abs(cost / grain - np.round(cost / grain)).max() > 1e-10:
            grain = np.inf
    value = max(float(fitted.fee.sum() + np.sort(values)[: ground.groups].sum()), 0.0)
    return max(value, grain * np.ceil(value / grain - 1e-4)) if grain < np.inf else value


def _blocks(ground: Ground, sites: zf.Ints) -> Iterator[tuple[zf.Ints, zf.Floats]]:
    """Positions in `sites`, and their minutes to every area."""
    count = min(len(sites), len(sites) * ground.size // _BLOCK + 1)
    for rows in np.array_split(np.arange(len(sites)), count):
        yield rows, np.asarray(ground.minutes(sites[rows], np.arange(ground.size)), dtype=float)


def _offers(
    ground: Ground,
    sites: zf.Ints,
    near: np.typing.NDArray[np.int32],
    cost: zf.Floats,
    own_cost: zf.Floats,
    fee: zf.Floats,
) -> Offers:
    """Where groups' limits differ, the loosest hold for all."""
    limits, balanced = ground.limits, ground.limits.balanced
    low, high = limits.low[balanced].min(axis=1), limits.high[balanced].max(axis=1)
    return Offers(
        sites=sites,
        near=near,
        cost=cost,
        own_cost=own_cost,
        toll=np.zeros((len(sites), len(low))),
        value=np.zeros(len(sites)),
        fee=fee,
        loads=limits.loads[balanced],
        low=low - zf.Rules.TOLERANCE * np.maximum(np.abs(low), 1),
        high=high + zf.Rules.TOLERANCE * np.maximum(np.abs(high), 1),
        scratch=np.empty((3, cost.shape[1])),
    )
