"""The `[calls]` table."""

from typing import Literal

import attrs
from attrs.validators import gt, optional

from zoneframe.errors import InputError
from zoneframe.inputs.selection import Selection, listed

TimeColumns = str | tuple[str, str]


@attrs.frozen(kw_only=True)
class CallsTable(Selection):
    """The `[calls]` table: a dispatch log, with a row per call or per unit sent."""

    beat: str | None = None
    """The column with the call's beat. With `lon` and `lat` too, they place the rest."""
    area: str | None = None
    """In a study with `[areas]`, the column with the call's area, in place of `beat`."""
    lon: str | None = None
    """The column with the call's longitude, or its easting in `crs`."""
    lat: str | None = None
    """The column with the call's latitude, or its northing in `crs`. For points such as
    `POINT (-84.39 33.75)` or `(33.75, -84.39)`, name the same column as for `lon`."""
    crs: str | None = None
    """The coordinate system of `lon` and `lat` where they are not degrees, such as `EPSG:2240`."""
    received: TimeColumns
    """The column with the time of the call, or a date column and a time column."""
    dispatched: TimeColumns | None = None
    """When a unit was sent. A time of day alone is taken to follow `received`."""
    arrived: TimeColumns | None = None
    """When the unit arrived."""
    cleared: TimeColumns | None = None
    """When the unit was free again."""
    priority: str | None = None
    """The column with the call's priority."""
    priority_order: tuple[str, ...] = ()
    """The priorities, most urgent first. By default 1 comes before 2, and high before low."""
    unit: str | None = None
    """The column with the unit's name."""
    origin: str | None = None
    """The column with the beat that the unit set out from. By default, its home beat."""
    id: str | None = None
    """The column with the incident number, which the rows of one call share."""
    timezone: str | None = None
    """The city's time zone, such as `America/New_York`, for clock changes and times in UTC."""
    frequency: Literal["auto", "year", "quarter", "month"] = "auto"
    """The length of a period. `auto` is years if the log has a whole one, or else months."""
    on_scene_minutes: float | None = attrs.field(default=None, validator=optional(gt(0)))
    """The mean time on scene, in place of the log's. With neither, the paper's 31.2."""
    longest_hours: float = attrs.field(default=12.0, validator=gt(0))
    """A longer wait or time on scene is a call that nobody closed, and is not averaged."""
    count_backup: bool = False
    """Add the time of a call's further units to its time on scene."""

    def __attrs_post_init__(self) -> None:
        if (self.lon is None) != (self.lat is None):
            raise InputError('"lon" and "lat" go together. Add the other, or remove both.')
        if self.beat is not None and self.area is not None:
            raise InputError('"beat" and "area" both say where calls are. Remove one.')
        if self.place is None and self.lon is None:
            raise InputError(
                'nothing says where calls are. Add "beat" or "area" with the column of ids, '
                'or "lon" and "lat" with the columns of coordinates.'
            )

    @property
    def place(self) -> str | None:
        """The column with the id of the call's beat or area."""
        return self.area or self.beat

    def columns(self) -> list[str]:
        """Every column that the table names."""
        times = (self.received, self.dispatched, self.arrived, self.cleared)
        labels = (self.place, self.lon, self.lat, self.priority, self.unit, self.origin, self.id)
        named = [name for names in (*times, *labels) if names is not None for name in listed(names)]
        return list(dict.fromkeys([*named, *self.keep, *self.drop]))
