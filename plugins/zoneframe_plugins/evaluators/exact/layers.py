"""Layers: the states that have the same number of units busy."""

import numpy as np

import zoneframe as zf
from zoneframe_plugins.evaluators.exact.lanes import load, store, zero_rows
from zoneframe_plugins.evaluators.exact.lattice import BUSY_IN_LANE, Lattice
from zoneframe_plugins.evaluators.exact.posts import LANE_BITS
from zoneframe_plugins.kernels import inner_kernel, kernel


@kernel()
def layer_rows(units: int) -> zf.Floats:
    """A row of zeros for each value of `Lattice.layers`."""
    return zero_rows(max(units - LANE_BITS, 0) + 1)


@inner_kernel()
def fill_by_layer(rows: zf.Floats, by_layer: zf.Floats) -> None:
    """Give each lane of `layer_rows` its layer's value. Lanes that no zone this small can
    reach stay 0."""
    for row in range(len(rows)):
        for lane in range(1 << min(len(by_layer) - 1, LANE_BITS)):
            rows[row, lane] = by_layer[row + BUSY_IN_LANE[lane]]


@kernel(error_model="numpy")
def layer_means(x: zf.Floats, lattice: Lattice, table: zf.Floats) -> zf.Floats:
    """The mean in each layer of a `table` over the sets of full posts."""
    units, layers, full = lattice.units, lattice.layers, lattice.full
    sums, weights = layer_rows(units), layer_rows(units)
    for row in range(len(x)):
        layer, values = layers[row], load(x, row)
        store(sums, layer, load(sums, layer) + values * load(table, full[row]))
        store(weights, layer, load(weights, layer) + values)
    means, totals = np.zeros(units + 1), np.zeros(units + 1)
    for layer in range(len(sums)):
        for lane in range(1 << min(units, LANE_BITS)):
            means[layer + BUSY_IN_LANE[lane]] += sums[layer, lane]
            totals[layer + BUSY_IN_LANE[lane]] += weights[layer, lane]
    for layer in range(units + 1):
        means[layer] /= totals[layer] or 1.0  # 1 in theory, but rounding drifts in deep lattices
    return means


@kernel()
def even_start(lattice: Lattice) -> zf.Floats:
    """Equal chances for the states of each layer."""
    layers, chances = lattice.layers, layer_rows(lattice.units)
    fill_by_layer(chances, lattice.shares)
    x = zero_rows(len(layers))
    for row in range(len(x)):
        store(x, row, load(chances, layers[row]))
    return x
