"""Reads a dispatch log, and estimates from it what a study needs."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import attrs

from zoneframe.inputs.calls.options import CallsTable
from zoneframe.model.arrays import Bools, Floats, Ints
from zoneframe.model.demand import Demand
from zoneframe.model.geography.city import City
from zoneframe.model.records.history import History
from zoneframe.model.records.log import CallLog

if TYPE_CHECKING:
    from zoneframe.formats.notes import Notes

__all__ = ["CallsData", "CallsTable", "read_calls"]


@attrs.frozen(eq=False, kw_only=True)
class CallsData:
    """What a dispatch log tells a study."""

    log: CallLog
    history: History
    demand: Demand
    """The latest complete period, without shifts."""
    travel_minutes: Floats | None
    """None for a log that times no trips."""
    shift_call_shares: Mapping[str, Floats]
    """For each shift, its share of each beat's calls."""
    shift_units: Mapping[str, Ints] | None
    """For each shift, the units on duty in each beat; None for a log that names no units."""


def read_calls(
    table: CallsTable,
    folder: Path,
    city: City,
    notes: "Notes",
    *,
    excluded: Iterable[str] = (),
    shifts: Mapping[str, Bools] = {},
    current: Mapping[str, str] | None = None,
    with_travel: bool = True,
) -> CallsData:
    """Read the log that `table` names.

    Args:
        excluded: The ids that `[beats]` left out.
        shifts: The 168 hours of each shift.
        current: Today's zones, which shaped the trips in the log.
        with_travel: False for a study that has its travel times from elsewhere.
    """
    from zoneframe.inputs.calls.reader import read_log

    return read_log(table, folder, city, notes, excluded, shifts, current, with_travel)


def note_further_units(log: CallLog, table: CallsTable, notes: "Notes") -> None:
    """For a study whose patrol sends one unit to every call."""
    minutes = log.backup_minutes
    if not table.count_backup and (hours := minutes[minutes > 0].sum() / 60):
        notes.warn(
            f"Further units worked {hours:,.0f} hours at the log's calls. They are workload only "
            "with [calibration], or units_per_call under [patrol], or count_backup = true under "
            "[calls]."
        )
