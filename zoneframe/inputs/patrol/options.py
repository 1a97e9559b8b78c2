"""The `[patrol]` and `[calibration]` tables."""

import attrs

from zoneframe.errors import InputError
from zoneframe.formats.tables.source import TableFile

ByShift = float | dict[str, float]
ByPriorityAndShift = float | dict[str, float | dict[str, float]]


@attrs.frozen(kw_only=True)
class PatrolTable:
    """The `[patrol]` table. A value may be a table by priority or by shift, or one inside the
    other, as in `{ 1 = 0, 2 = { day = 0.4, night = 0.2 } }`."""

    handling_minutes: ByPriorityAndShift | None = None
    """From a call to its earliest dispatch, whoever is free. By default 0."""
    out_of_service: ByShift | None = None
    """The share of duty spent on breaks, reports, court and own work. By default 0."""
    units_per_call: ByPriorityAndShift | None = None
    """The mean number of units that a call takes. By default 1."""
    held_share: ByPriorityAndShift | None = None
    """The share of calls that wait for their own beat's unit though another is free. By
    default 0."""
    held_ceiling: ByShift | None = None
    """Fewer calls are held for a beat whose units' time in service they would fill beyond this
    share. By default there is no ceiling, or 0.8 where held_share is fitted."""
    service_variation: ByShift | None = None
    """The standard deviation of the time that a call keeps a unit, over its mean. By default 1,
    as for exponential times."""
    travel_factor: ByShift | None = None
    """Every trip takes this many times the study's travel time. By default 1."""
    turnout_minutes: ByShift | None = None
    """Added to every trip, for the time that a unit takes to set out. By default 0."""


@attrs.frozen(kw_only=True)
class CalibrationTable(TableFile):
    """The `[calibration]` table: fit what `[patrol]` leaves open to the times under today's plan.
    With `[calls]` it may be empty."""

    path: str | None = None
    """A table of observed means. By default, the study's dispatch log is used."""
    zone: str | None = None
    """Its column of today's zones. A table with a single row for the whole city needs none."""
    wait_minutes: str | None = None
    """Its column of mean minutes from received to dispatched."""
    travel_minutes: str | None = None
    """Its column of mean minutes from dispatched to arrived."""
    priority: str | None = None
    """Its column of priorities, if it has a row for each."""
    shift: str | None = None
    """Its column of shifts, if it has a row for each."""
    period: str | None = None
    """When the times were observed, such as 2018: a period of the demand or of its forecast."""

    def __attrs_post_init__(self) -> None:
        given = [key for key, value in attrs.asdict(self).items() if value is not None]
        if self.path is None and given:
            raise InputError(
                f"{given[0]} belongs to a table of observed means, and there is no path. "
                "Add path, or leave [calibration] empty to fit to the dispatch log."
            )
