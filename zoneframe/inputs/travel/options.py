"""The `[travel]` table."""

from typing import Literal

import attrs

from zoneframe.errors import InputError
from zoneframe.formats.maps.reader import MapFile
from zoneframe.model.options.bounds import ge, le


@attrs.frozen(kw_only=True)
class TravelTable(MapFile):
    """The `[travel]` table: minutes between beats, from a speed, a table or streets."""

    speed_kmh: float = attrs.field(default=30.0, validator=[ge(0.1), le(1000)])
    """The speed over the rectilinear distance between centres, and on streets without one."""
    path: str | None = None
    """Minutes, as a labelled matrix or as rows of `from,to,minutes`."""
    streets: str | None = None
    """Centre lines in any vector format, or an OpenStreetMap extract."""
    speed: str | None = None
    """The streets' column of speed limits. By default, one with a usual name."""
    speed_unit: Literal["mph", "kmh"] | None = None
    """The unit of those limits. By default, the column's name and values decide."""
    oneway: str | None = None
    """The streets' column of directions. By default, one with a usual name."""
    crossings: Literal["auto", "join", "separate"] = "auto"
    """For lines that cross without a node. `auto` joins all but bridges, tunnels and freeways."""
    unreachable: Literal["distance", "error"] = "distance"
    """For a pair with no route or no row: estimate it and warn, or stop."""

    def __attrs_post_init__(self) -> None:
        if self.path is not None and self.streets is not None:
            raise InputError('"path" and "streets" both give travel times. Remove one.')
        if self.streets is None and (self.speed or self.speed_unit or self.oneway):
            raise InputError(
                '"speed", "speed_unit" and "oneway" describe a street file. Add streets = "FILE", '
                "or give one speed as speed_kmh."
            )
