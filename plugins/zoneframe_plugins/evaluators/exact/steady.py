"""Iterates to the steady state, and to the service time that goes with it."""

import numpy as np

import zoneframe as zf
from zoneframe_plugins.evaluators.exact.dispatch import (
    next_trip_minutes,
    preferred_posts,
    sum_over_subsets,
    upward_rates,
)
from zoneframe_plugins.evaluators.exact.lanes import LANE_BITS, LANES, load, store, zero_rows
from zoneframe_plugins.evaluators.exact.lattice import build_lattice
from zoneframe_plugins.evaluators.exact.layers import even_start, layer_means
from zoneframe_plugins.evaluators.exact.sweeps import balance_weights, by_lane, sweep
from zoneframe_plugins.evaluators.queueing.erlang import busy_count_chances, least_load
from zoneframe_plugins.kernels import kernel

TOLERANCE = 1e-10


@kernel(error_model="numpy")
def steady_state(
    mix: zf.Floats,
    minutes: zf.Floats,
    beats: zf.Ints,
    sizes: zf.Ints,
    units: int,
    base_load: float,
    load_per_minute: float,
    queued_minutes: float,
    most_sweeps: int,
    omega: float,
) -> tuple[zf.Floats, zf.Floats, float, int]:
    """The state probabilities, the prompt dispatches, the offered load, and the sweeps taken."""
    lattice = build_lattice(sizes)
    preferred = preferred_posts(minutes, beats)
    slots, rates = upward_rates(preferred, mix)
    x = even_start(lattice, units)
    trips = next_trip_minutes(preferred, mix, minutes, beats) if load_per_minute else x
    offered = base_load
    below = above = masses = x
    relaxation = omega
    checked = np.inf
    loads, relaxations = np.zeros(3), np.zeros(3)
    sweeps = 0
    while sweeps < most_sweeps:
        drift = 0.0
        if load_per_minute:
            travel = layer_means(x, lattice, trips, units)
            travel[units] = queued_minutes
            drift = least_load(base_load, load_per_minute, travel) - offered
            offered += drift
        loads[0], loads[1], loads[2] = offered, loads[0], loads[1]
        if load_per_minute or sweeps < 3:
            below, above = balance_weights(loads, units)
            masses = by_lane(busy_count_chances(offered, units))
        if not omega and not sweeps:
            relaxation = 1 + min(0.4, 0.07 * offered)
        relaxations[0], relaxations[1], relaxations[2] = relaxation, relaxations[0], relaxations[1]
        change = sweep(x, lattice, slots, rates, below, above, masses, relaxations)
        sweeps += 1
        if sweeps >= 3 and change < TOLERANCE and abs(drift) <= TOLERANCE * offered:
            break
        if sweeps % 8 == 0 and not omega:
            if change > checked / 4:
                relaxation = 1 + (relaxation - 1) * 0.7
            checked = change

    free = zero_rows(len(slots))
    for row in range(len(x)):
        chances = load(x, row) * load(masses, lattice.layers[row])
        store(x, row, chances)
        for lane in range(LANES):
            free[len(free) - 1 - lattice.full[row], LANES - 1 - lane] += x[row, lane]
    sum_over_subsets(free)
    everyone = len(free) * LANES - 1
    prompt = np.zeros((len(mix), len(mix)))
    for post, home in enumerate(beats):
        for beat in range(len(mix)):
            answers = everyone - preferred[post, beat]
            passes = answers - (1 << post)
            chance = free[answers >> LANE_BITS, answers % LANES]
            prompt[home, beat] += max(chance - free[passes >> LANE_BITS, passes % LANES], 0.0)
    return x, prompt, offered, sweeps
