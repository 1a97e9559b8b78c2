"""Sums over the states that have the same number of units busy."""

import numpy as np

import zoneframe as zf
from zoneframe_plugins.evaluators.exact.lanes import (
    LANE_BITS,
    LANES,
    load,
    store,
    zero_rows,
)
from zoneframe_plugins.evaluators.exact.lattice import BUSY_IN_LANE, Lattice
from zoneframe_plugins.evaluators.exact.sweeps import by_lane
from zoneframe_plugins.kernels import kernel


@kernel()
def layer_means(x: zf.Floats, lattice: Lattice, table: zf.Floats, units: int) -> zf.Floats:
    """The mean in each layer of a `table` over the sets of full posts."""
    layers, full = lattice.layers, lattice.full
    sums = zero_rows(max(units - LANE_BITS, 0) + 1)
    for row in range(len(x)):
        store(sums, layers[row], load(sums, layers[row]) + load(x, row) * load(table, full[row]))
    means = np.zeros(units + 1)
    for layer in range(len(sums)):
        for lane in range(min(LANES, 1 << min(units, LANE_BITS))):
            means[layer + BUSY_IN_LANE[lane]] += sums[layer, lane]
    return means


@kernel(error_model="numpy")
def even_start(lattice: Lattice, units: int) -> zf.Floats:
    """Equal chances for the states of each layer."""
    present = zero_rows(1)
    sizes = np.zeros(units + 1)
    rows = np.zeros(max(units - LANE_BITS, 0) + 1)
    for layer in lattice.layers:
        rows[layer] += 1
    for lane in range(1 << min(units, LANE_BITS)):
        present[0, lane] = 1.0
        for layer in range(len(rows)):
            sizes[layer + BUSY_IN_LANE[lane]] += rows[layer]
    for layer in range(units + 1):
        sizes[layer] = 1 / sizes[layer]
    chances = by_lane(sizes)
    x = zero_rows(len(lattice.layers))
    for row in range(len(x)):
        store(x, row, load(chances, lattice.layers[row]) * load(present, 0))
    return x
