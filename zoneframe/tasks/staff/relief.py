"""From units to officers, by the shift relief factor of Wilson and Weiss's workload method."""

import math
from collections.abc import Mapping

from zoneframe.model.options.targets import DAYS_PER_YEAR, Roster
from zoneframe.tasks.staff.findings import Need, Officers, Relief


def relief_of(roster: Roster) -> Relief:
    """The factor is the year's days over those that an officer is on patrol."""
    pattern, away = roster.usual, roster.leave_days + roster.training_days
    if roster.relief_factor is not None:
        away = max(pattern.working_days - DAYS_PER_YEAR / roster.relief_factor, 0.0)
    return Relief(
        factor=roster.relief_factor or DAYS_PER_YEAR / (pattern.working_days - away),
        given=roster.relief_factor is not None,
        pattern=pattern,
        days_away=away,
        officers_per_unit=roster.officers_per_unit,
    )


def officers_of(shifts: Mapping[str, Need], relief: Relief) -> Officers:
    def officers(units: int, need: Need) -> float:
        tours_a_day = need.hours_per_week / 7 / relief.pattern.hours
        return units * relief.officers_per_unit * tours_a_day * relief.factor

    by_shift = {
        name: None if need.needed is None else officers(need.needed, need)
        for name, need in shifts.items()
    }
    known = [each for each in by_shift.values() if each is not None]
    return Officers(
        today=whole(sum(officers(need.today, need) for need in shifts.values())),
        needed=whole(sum(known)) if len(known) == len(shifts) else None,
        by_shift=by_shift,
    )


def with_leave(officers: int, relief: Relief) -> int:
    """A roster has the days off in it, and needs relief only for leave and training."""
    working = relief.pattern.working_days
    return whole(officers * working / (working - relief.days_away))


def whole(officers: float) -> int:
    """Rounded up, though not for an error in the last digit."""
    return math.ceil(officers - 1e-9)
