"""How far the units nearest a beat act as a team.

Larson treats the busy units as a random sample. Neighbours take each other's calls, though, so
they tend to be busy together, and his travel times come out several percent short. The other
extreme is a team that shares all its calls, which is Erlang's loss system.
"""

from functools import lru_cache

import numpy as np

import zoneframe as zf
from zoneframe_plugins.kernels import kernel

STEPS = 1024
RANK_WEIGHT = 0.25
"""How much less each further choice of a beat counts. From 0.1 to 0.5 it barely matters."""


@kernel(error_model="numpy")
def pooling(preferences: zf.Ints, mix: zf.Floats) -> zf.Floats:
    """For each beat's k + 1 nearest units, the share of their overflow that stays among them,
    on a scale from 0 for a random group to 1 for a closed team."""
    beats, units = preferences.shape
    overflow, passed_on = np.zeros((units, units)), np.zeros(units)
    for beat in range(beats):
        calls = mix[beat]
        for rank in range(units - 1):
            unit, backup = preferences[beat, rank], preferences[beat, rank + 1]
            overflow[unit, backup] += calls
            overflow[backup, unit] += calls
            passed_on[unit] += calls
            calls *= RANK_WEIGHT
    pooled = np.zeros((beats, units))
    for beat in range(beats):
        kept = passed = 0.0
        for rank in range(units - 1):
            unit = preferences[beat, rank]
            passed += passed_on[unit]
            for nearer in range(rank):
                kept += overflow[unit, preferences[beat, nearer]]
            by_chance = rank / (units - 1)
            if passed > 0:
                pooled[beat, rank] = max(kept / passed - by_chance, 0.0) / (1 - by_chance)
    return pooled


@lru_cache(maxsize=8)
def team_blocking(units: int) -> zf.Floats:
    """Erlang's B for teams of 1 to `units`, at `STEPS` + 1 even steps of the mean busy share."""
    offered = np.geomspace(1e-4, 1e4 * units, 8 * STEPS)
    shares = np.linspace(0, 1, STEPS + 1)
    blocking = np.ones(len(offered))
    table = np.zeros((units, STEPS + 1))
    for size in range(1, units + 1):
        carried = offered / (size + offered * blocking)
        blocking = carried * blocking
        table[size - 1] = np.interp(shares, carried, blocking, left=0, right=1)
    return table
