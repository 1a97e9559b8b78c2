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
from numpy.typing import NDArray

import zoneframe as zf
from zoneframe_plugins.evaluators.exact.dispatch import COVERS
from zoneframe_plugins.evaluators.exact.lanes import (
    LANE_BITS,
    LANES,
    load,
    lowest_bit,
    magnitude,
    neighbours,
    spread,
    store,
    total,
    zero_rows,
)
from zoneframe_plugins.evaluators.exact.lattice import BUSY_IN_LANE, Lattice
from zoneframe_plugins.kernels import kernel

_LAG = BUSY_IN_LANE // 2
_FREE = 1 - COVERS[[1, 2, 4, 8]]


@kernel()
def by_lane(by_layer: zf.Floats) -> zf.Floats:
    """From a value for each layer to the values of a row, for each of `Lattice.layers`."""
    rows = zero_rows(max(len(by_layer) - LANE_BITS, 1))
    for row in range(len(rows)):
        for lane in range(LANES):
            if row + BUSY_IN_LANE[lane] < len(by_layer):
                rows[row, lane] = by_layer[row + BUSY_IN_LANE[lane]]
    return rows


@kernel(error_model="numpy")
def balance_weights(loads: zf.Floats, units: int) -> tuple[zf.Floats, zf.Floats]:
    """The factors of the two sums. The top state has only the first, since the flows to and
    from the queue cancel."""
    rows = max(units - LANE_BITS, 0) + 1
    below, above = zero_rows(rows), zero_rows(rows)
    for row in range(rows):
        for lane in range(LANES):
            busy = row + BUSY_IN_LANE[lane]
            offered = loads[_LAG[lane]] if busy < units else 0.0
            share = busy / (offered + busy) if busy else 0.0
            below[row, lane], above[row, lane] = share, (1 - share) / (busy + 1)
    return below, above


@kernel()
def sweep(
    x: zf.Floats,
    lattice: Lattice,
    slots: NDArray[np.int32],
    rates: zf.Floats,
    below: zf.Floats,
    above: zf.Floats,
    masses: zf.Floats,
    relaxations: zf.Floats,
) -> float:
    """Update every state once, and return the L1 change of the probabilities.

    Rows go in index order. Within a row, no two lanes of equal parity are neighbours, so
    eight are updated at once.
    """
    strides, counts, layers, working, fulls = lattice
    everyone = (1 << len(strides)) - 1
    steps = zero_rows(2)
    for lane in range(LANES):
        steps[BUSY_IN_LANE[lane] % 2, lane] = relaxations[_LAG[lane]]
    change = spread(0.0)
    for row in range(len(x)):
        full = np.uint32(fulls[row])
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
            values = values + load(steps, parity) * (inflow - values + within)
        store(x, row, values)
        change = change + load(masses, layers[row]) * magnitude(values - before)
    return float(total(change))
