"""What every map format gives the reader."""

from typing import Any, Literal

import attrs
from numpy.typing import NDArray

from zoneframe.io.tables.source import Source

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
