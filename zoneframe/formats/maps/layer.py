"""The shapes of a map's layer."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from zoneframe.model.arrays import Floats

Shapes = NDArray[Any]
"""Shapely geometries, with None for a feature that has none."""


def look_like_degrees(points: Floats) -> bool:
    """Whether rows of coordinates span as little, and lie as far from 0, as a city's degrees."""
    return bool(np.ptp(points, axis=0).max() < 2 and 10 < np.abs(points).max() <= 180)
