"""The M/M/c queue, which gives the number of busy units whatever the dispatch rule."""

import numpy as np

import zoneframe as zf
from zoneframe_plugins.kernels import kernel


@kernel(error_model="numpy")
def busy_count_chances(load: float, units: int) -> zf.Floats:
    """The chance that 0, 1, ... N units are busy. The last is P_Q, Erlang's C."""
    chances = np.zeros(units + 1)
    if load >= units:
        chances[units] = 1.0
        return chances
    # Working outwards from the mode keeps aᵏ/k! from overflowing.
    mode = int(load)
    chances[mode] = 1.0
    for busy in range(mode, 0, -1):
        chances[busy - 1] = chances[busy] * (busy / load)
    for busy in range(mode + 1, units + 1):
        chances[busy] = chances[busy - 1] * (load / busy)
    chances[units] *= units / (units - load)
    total = 0.0
    for chance in chances:
        total += chance
    for busy in range(units + 1):
        chances[busy] /= total
    return chances


@kernel(error_model="numpy")
def least_load(base_load: float, load_per_minute: float, travel_by_count: zf.Floats) -> float:
    """The least load a with a = base + slope × Σ_k P(k busy | a) × travel_k, or N if none.

    Where long trips feed on themselves there are several. The least is the one that a zone
    reaches from idle, so secant steps approach it from below until they have it bracketed.
    """
    units = len(travel_by_count) - 1
    low, high, bracketed = 0.0, float(units), False
    last, last_gap = 0.0, base_load + load_per_minute * travel_by_count[0]
    load = min(last_gap, high)
    for _ in range(200):
        chances = busy_count_chances(load, units)
        gap = base_load - load
        for busy in range(units + 1):
            gap += load_per_minute * chances[busy] * travel_by_count[busy]
        if abs(gap) <= 1e-14 * load or (gap > 0 and load == units):
            break
        if gap > 0:
            low = load
        else:
            high, bracketed = load, True
        trial = load - gap * (load - last) / (gap - last_gap)
        if not low < trial < high:
            trial = (low + high) / 2 if bracketed else min(load + max(gap, units / 64), high)
        last, last_gap, load = load, gap, trial
    return load
