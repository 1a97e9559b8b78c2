"""Random numbers for kernels."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from zoneframe_plugins.kernels import inner_kernel


class Seeded(Protocol):
    random: NDArray[np.uint64]
    """One entry: the generator's state."""


@inner_kernel(inline=True)
def uniform(owner: Seeded) -> float:
    """SplitMix64, so that a walk owns its randomness whichever thread it runs on."""
    owner.random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = owner.random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@inner_kernel(inline=True)
def below(owner: Seeded, count: int) -> int:
    return int(uniform(owner) * count)
