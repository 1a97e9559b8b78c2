"""Over-relaxed Gauss-Seidel on the balance equations.

The unknowns are x(s) = P(s) / P(k busy), for a state s with k units busy. The layer masses
P(k busy) are M/M/c's, so with offered load a the balance equations become

    x(s) = k/(a+k) Σ f_p(s) x(s - p)  +  a/((a+k)(k+1)) Σ (n_p + 1) x(s + p),

where f_p is the share of calls that post p receives and n_p its busy units. A sweep leaves the
sum of every layer at 1. That removes the slowest mode of the error, keeps tiny probabilities
in range, and lets the load change between sweeps without rescaling anything.

The sums hold only if each state sees new values below it and old ones above. A row is updated
in two vector steps, even lanes and then odd, which meets that condition when the lanes with two
or three busy units run one sweep behind and the lane with four runs two behind. So the load and
the relaxation are given for the last three sweeps, and each lane takes its own.
"""

import numpy as np

import zoneframe as zf
from zoneframe_plugins.evaluators.exact.dispatch import COVERS
from zoneframe_plugins.evaluators.exact.lanes import (
    load,
    lowest_bit,
    magnitude,
    neighbours,
    spread,
    store,
    total,
)
from zoneframe_plugins.evaluators.exact.lattice import BUSY_IN_LANE
from zoneframe_plugins.evaluators.exact.posts import LANE_BITS, LANES
from zoneframe_plugins.evaluators.exact.system import System
from zoneframe_plugins.kernels import inner_kernel, lean_kernel

_LAG = BUSY_IN_LANE // 2
_FREE = 1 - COVERS[[1, 2, 4, 8]]


@inner_kernel()
def set_weights(system: System, loads: zf.Floats, relaxations: zf.Floats) -> None:
    """The factors of the two sums, and each lane's relaxation.

    The top state has only the first sum, since its flows to and from the queue cancel. Far from
    the usual number of busy units one sum dominates, and over-relaxing there would amplify
    errors from layer to layer, so neither sum is ever given a weight above 1.
    """
    below, above, steps = system.below, system.above, system.steps
    for row in range(len(below)):
        for lane in range(LANES):
            busy = row + BUSY_IN_LANE[lane]
            offered = loads[_LAG[lane]] if busy < system.lattice.units else 0.0
            share = busy / (offered + busy) if busy else 0.0
            below[row, lane], above[row, lane] = share, (1 - share) / (busy + 1)
            relaxation = min(relaxations[_LAG[lane]], 1 / max(share, 1 - share))
            steps[2 * row + BUSY_IN_LANE[lane] % 2, lane] = relaxation


@lean_kernel()
def sweep(system: System, start: int, stop: int) -> float:
    """Update the states of some rows in order, and return the L1 change of the probabilities."""
    x, slots, rates = system.x, system.slots, system.rates
    below, above, steps, masses = system.below, system.above, system.steps, system.masses
    _, strides, counts, layers, working, fulls, _ = system.lattice
    everyone = (1 << len(strides)) - 1
    change = spread(0.0)
    for row in range(max(start, 0), stop):
        full = np.uint32(fulls[row])  # unsigned indices skip the test for negative ones
        arrivals = departures = spread(0.0)
        posts = everyone & ~np.int64(full)
        while posts:
            post = np.uint64(lowest_bit(posts))
            posts &= posts - 1
            source = row + strides[post]
            departures = departures + spread(counts[row, post] + 1) * load(x, source)
        posts = np.int64(working[row])
        while posts:
            post = np.uint64(lowest_bit(posts))
            posts &= posts - 1
            rate = load(rates, slots[full, post + np.uint64(LANE_BITS)])
            arrivals = arrivals + rate * load(x, row - strides[post])
        up, down = load(below, layers[row]), load(above, layers[row])
        inflow = up * arrivals + down * departures
        first = up * load(rates, slots[full, 0]) + down * load(_FREE, 0)
        second = up * load(rates, slots[full, 1]) + down * load(_FREE, 1)
        third = up * load(rates, slots[full, 2]) + down * load(_FREE, 2)
        fourth = up * load(rates, slots[full, 3]) + down * load(_FREE, 3)
        values = before = load(x, row)
        for parity in range(2):
            near = neighbours(values)
            within = (first * near[0] + second * near[1]) + (third * near[2] + fourth * near[3])
            values = values + load(steps, 2 * layers[row] + parity) * (inflow - values + within)
        store(x, row, values)
        change = change + load(masses, layers[row]) * magnitude(values - before)
    return float(total(change))
