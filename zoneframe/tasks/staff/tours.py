"""The lines that a roster can put officers on, and the hours that each covers."""

import math
from collections.abc import Sequence

import attrs
import numpy as np

from zoneframe.errors import InputError
from zoneframe.model.arrays import Bools
from zoneframe.model.options.targets import Pattern, Roster, start_hours
from zoneframe.tasks.staff.findings import RosterLine

_FIRST_WATCH = 7
_MOST_WEEKS = 120


@attrs.frozen(eq=False)
class Tours:
    lines: tuple[RosterLine, ...]
    """Each pattern, start time and first day, with no officers yet."""
    on_duty: Bools
    """By line, week and hour of the week, until all rotations and the week begin together again."""


def tours_of(roster: Roster, shifts: Sequence[Bools]) -> Tours:
    """`shifts` has the 168 flags of each of the study's shifts."""
    patterns = roster.pattern or (roster.usual,)
    weeks = math.lcm(7, *(len(pattern.days) for pattern in patterns)) // 7
    if weeks > _MOST_WEEKS:
        raise InputError(
            f"[roster]: together the patterns repeat only after {weeks:,} weeks, and at most "
            f"{_MOST_WEEKS} can be planned. Leave out one whose rotation is not whole weeks."
        )
    lines, on_duty = [], []
    for pattern in patterns:
        starts = start_hours(pattern.starts or roster.starts) or _watches(pattern, shifts)
        tour = np.arange(24) < math.floor(pattern.hours)
        first_days: dict[tuple[bool, ...], int] = {}
        for day in range(len(pattern.days)):
            first_days.setdefault(tuple(np.roll(pattern.days, day).tolist()), day)
        for start in starts:
            for days, day in first_days.items():
                lines.append(
                    RosterLine(
                        pattern=pattern.label,
                        start_hour=start,
                        first_day=day,
                        days=days,
                        officers=0,
                    )
                )
                on_duty.append(np.roll(np.outer(np.resize(days, 7 * weeks), tour).ravel(), start))
    table = np.reshape(on_duty, (len(lines), weeks, 168))
    if not (covered := table.any(axis=(0, 1))).all():
        raise InputError(
            f"[roster]: no tour is on duty at {covered.argmin() % 24:02}:00, and every hour needs "
            'a unit. Add an hour to starts, or write starts = "any".'
        )
    return Tours(tuple(lines), table)


def _watches(pattern: Pattern, shifts: Sequence[Bools]) -> list[int]:
    """The hours at which shifts start, and more wherever a tour ends before the next of them."""
    begun = {hour % 24 for flags in shifts for hour in np.flatnonzero(flags & ~np.roll(flags, 1))}
    firsts = sorted(map(int, begun)) or [_FIRST_WATCH]
    spans = zip(firsts, [*firsts[1:], firsts[0] + 24], strict=True)
    return sorted(hour % 24 for span in spans for hour in range(*span, math.floor(pattern.hours)))
