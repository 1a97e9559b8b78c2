"""Reads `[[shift]]`: hours of the week with their own demand and units."""

import re
from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from zoneframe.errors import InputError, listing
from zoneframe.formats import limits
from zoneframe.formats.notes import Notes, counted
from zoneframe.inputs.demand.shares import Columns, shares_of
from zoneframe.inputs.units.options import Units
from zoneframe.model.arrays import Bools, Floats
from zoneframe.model.demand import Shift

_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_GROUPS = {"weekdays": "mon-fri", "weekend": "sat-sun", "weekends": "sat-sun", "all": "mon-sun"}
_CLOCK = r"(\d\d?)(?::?00)?\s*(am|pm)?"


@attrs.frozen(kw_only=True)
class ShiftTable:
    """A `[[shift]]` table: hours of the week with their own demand and units."""

    name: str
    """What results call the shift."""
    days: str | tuple[str, ...] | None = None
    """The days on which it starts, as `"Mon-Fri"` or `["Sat", "Sun"]`. By default, all."""
    hours: tuple[int, int] | str | None = None
    """Its start and end, as `[7, 15]` or `"23:00-07:00"`. By default, the whole day. A shift
    with neither days nor hours takes what the others leave."""
    units: Units | None = None
    """Units on duty in each beat: a number, or a column of the beats file. Or each zone's units,
    as `{ "1" = 13, "2" = 12 }` or a file. By default, those of `[beats]` if they go by zone, or
    else those that the log shows, or else those of `[beats]`."""
    share: float | str | None = None
    """Its share of calls: a number, or a column of shares or counts in the demand or beats file.
    By default the log's, or what the other shifts leave."""

    def __attrs_post_init__(self) -> None:
        if self.units == 0:
            raise InputError(
                f'"{self.name}" has no units: units is 0, so its calls would go unanswered. Give '
                "it units, or join its hours to another shift."
            )
        limits.check_units(self.units)


def shift_hours(tables: Sequence[ShiftTable]) -> dict[str, Bools]:
    """168 flags for each shift, which together cover each hour of the week once."""
    hours: dict[str, Bools] = {}
    for table in tables:
        if table.name in hours:
            raise InputError(f'[[shift]]: two shifts are named "{table.name}". Rename one.')
        hours[table.name] = _flags(table)
    rest = [table.name for table in tables if table.days is None and table.hours is None]
    if len(rest) == 1:
        hours[rest[0]] = np.sum(list(hours.values()), axis=0) == 1
        if not hours[rest[0]].any():
            raise InputError(f'[[shift]] "{rest[0]}": the others leave it no hours. Remove it.')
    cover = np.sum(list(hours.values()), axis=0)
    if tables and (cover > 1).any():
        first = int((cover > 1).argmax())
        names = listing(f'"{name}"' for name, flags in hours.items() if flags[first])
        raise InputError(
            f"[[shift]]: {names} overlap, first on {_moment(first)}. Give each hour to one shift; "
            "where watches overlap, make those hours a shift of their own with more units."
        )
    if tables and (cover == 0).any():
        raise InputError(
            f"[[shift]]: no shift covers {counted(int((cover == 0).sum()), 'hour')} of the week, "
            f"the first on {_moment(int(cover.argmin()))}. Extend a shift, or add one with "
            "neither days nor hours to take the rest."
        )
    return hours


def build_shifts(
    tables: Sequence[ShiftTable],
    hours: Mapping[str, Bools],
    columns: Columns,
    notes: Notes,
    logged_shares: Mapping[str, Floats] | None = None,
) -> tuple[Shift, ...]:
    """The shifts with their hours and calls. Units follow, since their posts depend on both."""
    shares: Mapping[str, Floats | float]
    if any(table.share is not None for table in tables):
        shares = shares_of(
            {table.name: table.share for table in tables}, columns, "[[shift]] share"
        )
    elif logged_shares:
        shares = logged_shares
    else:
        shares = {name: float(flags.mean()) for name, flags in hours.items()}
        if len(tables) > 1:
            notes.warn("No [[shift]] has a share, so calls are taken to arrive evenly all week.")
    return tuple(
        Shift(name=t.name, hours=hours[t.name], call_share=shares[t.name], units=1) for t in tables
    )


def _flags(table: ShiftTable) -> Bools:
    start, end = _clock(table)
    flags = np.zeros(168, dtype=bool)
    for day in _days(table):
        flags[(24 * day + start + np.arange((end - start) % 24 or 24)) % 168] = True
    return flags


def _clock(table: ShiftTable) -> tuple[int, int]:
    hours = (0, 24) if table.hours is None else table.hours
    if isinstance(hours, str):
        found = re.fullmatch(rf"{_CLOCK}\s*(?:-|–|to)\s*{_CLOCK}", hours.strip().lower())
        hours = (_hour(found[1], found[2]), _hour(found[3], found[4])) if found else (-1, -1)
    if not all(0 <= hour <= 24 for hour in hours):
        given = f'"{table.hours}"' if isinstance(table.hours, str) else list(hours)
        raise InputError(
            f'[[shift]] "{table.name}": hours is {given}; expected whole hours from 0 to 24, '
            'such as [7, 15] or "23:00-07:00". Change the value.'
        )
    return hours


def _hour(digits: str, half: str | None) -> int:
    return int(digits) if half is None else int(digits) % 12 + 12 * (half == "pm")


def _days(table: ShiftTable) -> list[int]:
    written = "all" if table.days is None else table.days
    days = []
    for entry in (written if isinstance(written, str) else ",".join(written)).lower().split(","):
        ends = [word.strip() for word in re.split("[-–]", _GROUPS.get(entry.strip(), entry))]
        found = [n for word in ends for n, day in enumerate(_DAYS) if day.startswith(word)]
        if len(found) != len(ends) or len(ends) > 2:
            raise InputError(
                f'[[shift]] "{table.name}": days has "{entry.strip()}"; expected days such as '
                '"Mon-Fri", "weekend" or ["Sat", "Sun"]. Change the value.'
            )
        days += [(found[0] + step) % 7 for step in range((found[-1] - found[0]) % 7 + 1)]
    return days


def _moment(hour: int) -> str:
    return f"{_DAYS[hour // 24].title()} at {hour % 24:02}:00"
