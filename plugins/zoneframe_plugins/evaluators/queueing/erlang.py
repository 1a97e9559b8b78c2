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
