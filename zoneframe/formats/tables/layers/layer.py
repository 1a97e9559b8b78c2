"""What every map format gives the readers."""

from typing import Any, Literal

import attrs
from numpy.typing import NDArray

from zoneframe.formats.tables.source import Source

Kind = Literal["polygons", "lines"]


@attrs.frozen(eq=False)
class Layer:
    source: Source
    shapes: NDArray[Any] | None
    crs: str | None
    """As the file declares it."""
    lonlat: bool = False
    """Whether the format means longitude and latitude when it declares nothing."""


def cut_short(name: str, rows: int) -> str:
    return (
        f"{name} says that its download was cut short: the server stopped after {rows:,} rows. "
        "Unless the study names the other pages too, rows are missing: download all of them."
    )
