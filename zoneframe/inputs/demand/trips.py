"""The trip that a total of hours, or a time of service, is taken to include."""

import numpy as np

from zoneframe.model.arrays import Floats
from zoneframe.model.city import City

_BLOCK = 256


def inside_minutes(city: City) -> Floats:
    """The trip inside each beat, or 0 without travel times. No whole matrix is built."""
    places = np.arange(len(city.beats))
    if city.travel is None:
        return np.zeros(len(places))
    blocks = np.split(places, range(_BLOCK, len(places), _BLOCK))
    return np.concatenate([np.diag(city.travel.between(block, block)) for block in blocks])
