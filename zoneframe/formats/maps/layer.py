"""What every map format gives the reader."""

from typing import Any, Literal

import attrs
import numpy as np
from numpy.typing import NDArray

from zoneframe.formats.tables.source import Source
from zoneframe.model.arrays import Floats

Shapes = NDArray[Any]
"""Shapely geometries, with None for a feature that has none."""
Kind = Literal["polygons", "lines"]


@attrs.frozen(eq=False)
class Layer:
    source: Source
    shapes: Shapes | None
    crs: str | None
    """As the file declares it."""
    lonlat: bool = False
    """Whether the format means longitude and latitude when it declares nothing."""


def look_like_degrees(points: Floats) -> bool:
    """Whether rows of coordinates span as little, and lie as far from 0, as a city's degrees."""
    return bool(np.ptp(points, axis=0).max() < 2 and 10 < np.abs(points).max() <= 180)
