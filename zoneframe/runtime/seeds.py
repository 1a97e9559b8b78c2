"""Independent random streams from one seed."""

import zlib

import numpy as np


def stream(seed: int, purpose: str) -> np.random.Generator:
    """A generator that depends on the seed and the purpose alone, not on what ran before."""
    return np.random.default_rng([seed, zlib.crc32(purpose.encode())])
