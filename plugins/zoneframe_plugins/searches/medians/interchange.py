"""The best centres for the plain p-median, in which each area goes to its nearest."""

import math

import numpy as np

import zoneframe as zf
from zoneframe_plugins.kernels import inner_kernel, lean_kernel
from zoneframe_plugins.searches.bundle import Bundle

_LOOKS_PER_PROPOSAL = 10
_OVERHEAD = 10_000
"""What a descent counts for besides its looks, so that a small city gets few."""


class Choice(Bundle):
    cost: zf.Floats
    """By site and area."""
    chosen: zf.Ints
    """Two sites or more."""
    nearest: zf.Ints
    """Each area's best centre, as a position in `chosen`."""
    first: zf.Floats
    """Its cost from there."""
    second: zf.Floats
    """Its cost from the next best."""
    loss: zf.Floats
    looks: int
    """How many costs have been read."""


def interchanged(
    problem: zf.Problem, cost: zf.Floats, enough: float, work: float, seed: int
) -> zf.Ints:
    """Variable neighbourhood search: replace a few centres at random, and descend again.

    It starts from the first sites of `cost`, and ends early at a total that is low `enough`.
    """
    sites, areas = cost.shape
    rng, chosen = np.random.default_rng(seed), np.arange(len(problem.zone_ids))
    choice = Choice(
        cost=cost,
        chosen=chosen.copy(),
        nearest=np.zeros(areas, dtype=np.int64),
        first=np.zeros(areas),
        second=np.zeros(areas),
        loss=np.zeros(len(chosen)),
        looks=0,
    )
    least = math.inf
    while work > 0 and least > enough and not problem.should_stop():
        choice.looks = 0
        if (total := _descend(choice)) <= least:
            least, chosen = total, choice.chosen.copy()
        count = rng.integers(1, min(len(chosen), sites - len(chosen), 8) + 1)
        unused = np.setdiff1d(np.arange(sites), chosen)
        choice.chosen[:] = chosen
        choice.chosen[rng.permutation(len(chosen))[:count]] = rng.permutation(unused)[:count]
        spent = _OVERHEAD + choice.looks // _LOOKS_PER_PROPOSAL
        problem.record(spent)
        work -= spent
    return chosen


@inner_kernel()
def _rank(choice: Choice) -> float:
    for area in range(len(choice.first)):
        choice.first[area] = choice.second[area] = math.inf
    for position in range(len(choice.chosen)):
        costs = choice.cost[choice.chosen[position]]
        for area in range(len(costs)):
            first = choice.first[area]
            choice.second[area] = min(choice.second[area], max(costs[area], first))
            choice.nearest[area] = position if costs[area] < first else choice.nearest[area]
            choice.first[area] = min(costs[area], first)
    choice.looks += len(choice.chosen) * len(choice.first)
    total = 0.0
    for first in choice.first:
        total += first
    return total


@lean_kernel()
def _descend(choice: Choice) -> float:
    """Whitaker's fast interchange: bring in each site for the centre that is then least missed."""
    total, site, idle = _rank(choice), 0, 0
    while idle < len(choice.cost):
        site, idle, gain = (site + 1) % len(choice.cost), idle + 1, 0.0
        for position in range(len(choice.loss)):
            choice.loss[position] = 0.0
        for area in range(len(choice.first)):
            cost, first = choice.cost[site, area], choice.first[area]
            gain += max(first - cost, 0.0)
            choice.loss[choice.nearest[area]] += max(min(cost, choice.second[area]) - first, 0.0)
        out = 0
        for position in range(len(choice.loss)):
            out = position if choice.loss[position] < choice.loss[out] else out
        choice.looks += len(choice.first)
        if gain - choice.loss[out] > 1e-12 * total:
            choice.chosen[out] = site
            total, idle = _rank(choice), 0
    return total
