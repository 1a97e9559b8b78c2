"""The balance equations of one zone: set up from its calls, and read back as dispatches."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import zoneframe as zf
from zoneframe_plugins.evaluators.exact.dispatch import (
    next_trip_minutes,
    preferred_posts,
    sum_over_subsets,
    upward_rates,
)
from zoneframe_plugins.evaluators.exact.lanes import load, reversed_lanes, store, zero_rows
from zoneframe_plugins.evaluators.exact.lattice import Lattice
from zoneframe_plugins.evaluators.exact.layers import even_start, fill_by_layer, layer_rows
from zoneframe_plugins.evaluators.exact.posts import LANE_BITS, LANES
from zoneframe_plugins.evaluators.queueing.erlang import busy_count_chances
from zoneframe_plugins.kernels import kernel


class System(NamedTuple):
    lattice: Lattice
    preferred: NDArray[np.int32]
    slots: NDArray[np.int32]
    rates: zf.Floats
    trips: zf.Floats
    """`next_trip_minutes`, where the service time depends on travel."""
    x: zf.Floats
    """Each state's share of its layer."""
    below: zf.Floats
    above: zf.Floats
    """The next sweep's factors for the flows from the layers below and above."""
    steps: zf.Floats
    """Its relaxation, in turn for the even lanes and for the odd."""
    masses: zf.Floats
    """The layers' probabilities, which weigh the change that it makes."""


@kernel()
def build_system(
    mix: zf.Floats, minutes: zf.Floats, beats: zf.Ints, lattice: Lattice, with_trips: bool
) -> System:
    units = lattice.units
    preferred = preferred_posts(minutes, beats)
    slots, rates = upward_rates(preferred, mix)
    trips = next_trip_minutes(preferred, mix, minutes, beats) if with_trips else layer_rows(units)
    below, above, masses = layer_rows(units), layer_rows(units), layer_rows(units)
    x, steps = even_start(lattice), zero_rows(2 * len(below))
    return System(lattice, preferred, slots, rates, trips, x, below, above, steps, masses)


@kernel(error_model="numpy")
def prompt_dispatches(system: System, beats: zf.Ints, offered: float) -> zf.Floats:
    """The chance that a call in the column's beat gets a unit of the row's beat without waiting.

    That is the chance that the posts it prefers are full, less the chance that this one is too.
    """
    x, masses, layers, fulls = system.x, system.masses, system.lattice.layers, system.lattice.full
    chances = busy_count_chances(offered, system.lattice.units)
    fill_by_layer(masses, chances)
    by_free_posts = zero_rows(len(system.slots))
    for row in range(len(x)):
        free = len(by_free_posts) - 1 - fulls[row]
        chance = reversed_lanes(load(x, row) * load(masses, layers[row]))
        store(by_free_posts, free, load(by_free_posts, free) + chance)
    sum_over_subsets(by_free_posts)

    everyone, count = len(by_free_posts) * LANES - 1, system.preferred.shape[1]
    prompt = np.zeros((count, count))
    for beat in range(count):
        answered = 0.0
        for post, home in enumerate(beats):
            reaches = everyone - system.preferred[post, beat]
            passes = reaches - (1 << post)
            chance = by_free_posts[reaches >> LANE_BITS, reaches % LANES]
            chance = max(chance - by_free_posts[passes >> LANE_BITS, passes % LANES], 0.0)
            prompt[home, beat] += chance
            answered += chance
        for home in range(count if answered else 0):
            prompt[home, beat] *= (1 - chances[system.lattice.units]) / answered
    return prompt
