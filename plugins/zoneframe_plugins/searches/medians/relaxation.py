"""What each site would gain as a centre, if areas paid to be served and groups could overlap.

A site takes itself and any areas whose fee exceeds their cost, within the limits on its loads.
It may take part of an area. A toll on each load enforces the limits: any toll gives a value
that is too low if anything, and the best toll gives the exact one.
"""

import math

import numpy as np
from numpy.typing import NDArray

import zoneframe as zf
from zoneframe_plugins.kernels import inner_kernel, lean_kernel
from zoneframe_plugins.searches.bundle import Bundle


class Offers(Bundle):
    """A row for each site, with the areas that it might take. The site is among them."""

    sites: zf.Ints
    near: NDArray[np.int32]
    """One row for each site, or one for all."""
    cost: zf.Floats
    own_cost: zf.Floats
    toll: zf.Floats
    """By site and load: above 0 where the upper limit binds, and below 0 for the lower."""
    value: zf.Floats

    fee: zf.Floats
    """By area: the Lagrange multiplier of its lying in exactly one group."""
    loads: zf.Floats
    low: zf.Floats
    high: zf.Floats
    scratch: zf.Floats
    """Three rows as long as those of `cost`."""


@inner_kernel()
def _value(offers: Offers, row: int) -> float:
    """The site's value at its present tolls. It leaves each area's net cost in the scratch."""
    near, net, site = offers.near[row % len(offers.near)], offers.scratch[0], offers.sites[row]
    for index in range(len(near)):
        net[index] = offers.cost[row, index] - offers.fee[np.uint32(near[index])]
    own, value = offers.own_cost[row] - offers.fee[site], 0.0
    for load in range(len(offers.loads)):
        toll = offers.toll[row, load]
        if toll:
            for index in range(len(near)):
                net[index] += toll * offers.loads[load, np.uint32(near[index])]
            own += toll * offers.loads[load, site]
            value -= toll * (offers.high[load] if toll > 0 else offers.low[load])
    for index in range(len(near)):
        value += min(net[index], 0.0)
    return value + max(own, 0.0)


@inner_kernel()
def _best_toll(offers: Offers, row: int, load: int) -> float:
    """The toll at which the site takes just what a limit asks, by a weighted quickselect."""
    near, site, toll = (
        offers.near[row % len(offers.near)],
        offers.sites[row],
        offers.toll[row, load],
    )
    net, worth, amount = offers.scratch[0], offers.scratch[1], offers.scratch[2]
    end, taken = 0, offers.loads[load, site]
    for index in range(len(near)):
        size = offers.loads[load, near[index]]
        if size > 0 and near[index] != site:
            worth[end], amount[end] = toll - net[index] / size, size
            taken += size if worth[end] > 0 else 0.0
            end += 1
    if offers.low[load] <= taken <= offers.high[load]:
        return 0.0
    limit = offers.high[load] if taken > offers.high[load] else offers.low[load]
    room, pivot = limit - offers.loads[load, site], 0.0
    while end:
        pivot, above, level = worth[end // 2], 0.0, 0.0
        for index in range(end):
            above += amount[index] if worth[index] > pivot else 0.0
            level += amount[index] if worth[index] == pivot else 0.0
        if above <= room <= above + level:
            break
        side = 1.0 if above > room else -1.0
        room -= 0.0 if above > room else above + level
        count, end = end, 0
        for index in range(count):
            stays = side * (worth[index] - pivot) > 0
            worth[end], amount[end] = worth[index], amount[index]
            end += int(stays)
    return max(pivot, 0.0) if taken > offers.high[load] else min(pivot, 0.0)


@lean_kernel()
def appraise(offers: Offers, rows: zf.Ints, bar: float) -> None:
    """Work out these rows' values. Only those below the bar are worth better tolls."""
    for row in rows:
        value = _value(offers, row)
        for load in range(len(offers.loads)):
            if value < bar:
                offers.toll[row, load] = _best_toll(offers, row, load)
                value = _value(offers, row)
        offers.value[row] = value


@lean_kernel()
def add_cover(offers: Offers, rows: zf.Ints, cover: zf.Floats) -> None:
    """Add the share of each area that these sites take. Those that break even fill the limit."""
    for row in rows:
        _value(offers, row)
        near, net, site = offers.near[row % len(offers.near)], offers.scratch[0], offers.sites[row]
        binding, room, even = -1, 0.0, 0.0
        for load in range(len(offers.loads)):
            if offers.toll[row, load]:
                binding = load
                room = offers.high[load] if offers.toll[row, load] > 0 else offers.low[load]
        for index in range(len(near)):
            area = near[index]
            size = offers.loads[binding, area] if binding >= 0 else 0.0
            if area != site and abs(net[index]) <= 1e-10 * abs(offers.fee[area]):
                net[index], even = math.inf, even + size
            elif area == site or net[index] < 0:
                cover[area], room = cover[area] + 1, room - size
        for index in range(len(near) if even else 0):
            if net[index] == math.inf:
                cover[near[index]] += min(max(room / even, 0.0), 1.0)
