"""Marginal allocation: each unit goes where it saves callers the most minutes.

Total response falls with each further unit and by less each time, so steps that are each the best
lead to the best allocation for their number of transfers (Fox 1966).
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

import zoneframe as zf

_OVERLOADED = 1e13
"""The cost of a zone with no steady state, in call-minutes a year: more than any wait."""
_LEAST_GAIN = 1e-3
"""A transfer must save this share of all response time. Less is within the model's error."""


def allocations(
    figures: Callable[[int, int], zf.ZoneMetrics],
    kept: zf.Ints,
    present: zf.Bools,
    total: int,
    most_lost: int,
) -> list[zf.Ints]:
    """Each zone's units with no transfer but those that `total` forces, and after each further one.

    Args:
        figures: From a zone and its number of units to its figures.
        kept: Each zone's units today.
        present: The zones that have beats. The others get no units.
    """
    today, zones = kept.tolist(), np.flatnonzero(present).tolist()
    counts = (kept * present).tolist()

    @cache
    def cost(zone: int, count: int) -> float:
        metrics = figures(zone, count)
        if metrics.overload is not None:
            return _OVERLOADED * (1 + metrics.overload)
        return metrics.calls * (metrics.response_minutes or 0.0)

    def gain(zone: int) -> float:
        return cost(zone, counts[zone]) - cost(zone, counts[zone] + 1)

    def loss(zone: int) -> float:
        if counts[zone] <= 1:
            return math.inf
        return cost(zone, counts[zone] - 1) - cost(zone, counts[zone])

    while sum(counts) < total:
        counts[max(zones, key=gain)] += 1
    while sum(counts) > total:
        counts[min(zones, key=loss)] -= 1
    steps = [np.array(counts)]
    while len(zones) > 1:
        spent = sum(max(before - after, 0) for before, after in zip(today, counts, strict=True))
        if spent >= most_lost and not any(counts[zone] > today[zone] for zone in zones):
            break
        # At the limit, a unit can still be taken from a zone that has more than today.
        givers = [zone for zone in zones if spent < most_lost or counts[zone] > today[zone]]
        takers = sorted(zones, key=gain, reverse=True)[:2]
        pairs = [(a, b) for a in sorted(givers, key=loss)[:2] for b in takers if a != b]
        giver, taker = max(pairs, key=lambda pair: gain(pair[1]) - loss(pair[0]))
        costs = (cost(zone, counts[zone]) for zone in zones)
        if gain(taker) - loss(giver) <= _LEAST_GAIN * sum(c for c in costs if c < _OVERLOADED):
            break
        counts[giver] -= 1
        counts[taker] += 1
        steps.append(np.array(counts))
    return steps
