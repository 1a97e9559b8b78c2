"""The `[calls]` table."""

from typing import Literal

import attrs

from zoneframe.errors import InputError
from zoneframe.inputs.selection import Selection, listed
from zoneframe.model.options.bounds import gt

TimeColumns = str | tuple[str, str]

DURATIONS = {
    "wait": ("received", "dispatched"),
    "response": ("received", "arrived"),
    "travel": ("dispatched", "arrived"),
    "on_scene": ("arrived", "cleared"),
    "service": ("dispatched", "cleared"),
    "total": ("received", "cleared"),
}
"""The stages that each runs between, in the order in which they end."""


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
    wait_minutes: str | None = None
    """In place of `dispatched`, a column with the duration from received to dispatched."""
    travel_minutes: str | None = None
    """In place of `arrived`, a column with the duration from dispatched to arrived."""
    response_minutes: str | None = None
    """In place of `arrived`, a column with the duration from received to arrived."""
    service_minutes: str | None = None
    """In place of `cleared`, a column with the duration from dispatched to cleared."""
    duration_unit: Literal["hours", "minutes", "seconds"] | None = None
    """The unit of the columns of durations. With `hours`, `1:05` is 65 minutes. By default
    minutes, unless a column's name says otherwise."""
    priority: str | None = None
    """The column with the call's priority."""
    priority_order: tuple[str, ...] = ()
    """The priorities, most urgent first. By default 1 comes before 2, and high before low."""
    unit: str | None = None
    """The column with the unit's name, or with several, such as `4267, 4265`."""
    desk_units: str | tuple[str, ...] | None = None
    """The units that are desks, such as `["COM*", "TRU"]`. A call that has only desks holds no
    unit. By default, those that are named like a desk and seldom drive, or are never sent."""
    count_desk_calls: bool = False
    """Count the calls that were handled at a desk as work for patrol."""
    origin: str | None = None
    """The column with the beat that the unit set out from. By default, its home beat."""
    id: str | None = None
    """The column with the incident number, which the rows of one call share."""
    timezone: str | None = None
    """The city's time zone, such as `America/New_York`, for clock changes and times in UTC."""
    frequency: Literal["auto", "year", "quarter", "month"] = "auto"
    """The length of a period. `auto` is years if the log has a whole one, or else months."""
    on_scene_minutes: float | str | None = None
    """The mean time on scene, in place of the log's, or a column with each call's. With
    nothing to give it, the paper's 31.2."""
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

        if isinstance(self.on_scene_minutes, int | float) and not self.on_scene_minutes > 0:
            raise InputError(
                f"on_scene_minutes is {self.on_scene_minutes:g}; expected a column, or a number "
                "above 0. Change the value."
            )
        if self.desk_units and self.unit is None:
            raise InputError('"desk_units" needs "unit", the column of units. Add it.')
        for name in self.duration_columns():
            start, end = DURATIONS[name]
            if getattr(self, start) and getattr(self, end):
                raise InputError(
                    f'"{name}_minutes" is the time from "{start}" to "{end}", which are given '
                    "too. Remove one."
                )

    def duration_columns(self) -> dict[str, str]:
        """The columns of durations, by the duration's name."""
        given = {name: getattr(self, f"{name}_minutes", None) for name in DURATIONS}
        return {name: column for name, column in given.items() if isinstance(column, str)}

    @property
    def place(self) -> str | None:
        """The column with the id of the call's beat or area."""
        return self.area or self.beat

    def columns(self) -> list[str]:
        """Every column that the table names."""
        times = (self.received, self.dispatched, self.arrived, self.cleared)
        labels = (self.place, self.lon, self.lat, self.priority, self.unit, self.origin, self.id)
        named = [name for names in (*times, *labels) if names is not None for name in listed(names)]
        return list(
            dict.fromkeys([*named, *self.duration_columns().values(), *self.keep, *self.drop])
        )
