"""Calls and units by hour of the week, from a dispatch log."""

import numpy as np

from zoneframe.model.arrays import Bools, Floats, Ints
from zoneframe.model.records.log import CallLog
from zoneframe.tasks.staff.sizing import Sizing, first_true

LEAST_DAYS = 14


def weekly_profiles(log: CallLog, zone_of_call: Ints, zones: int) -> Floats | None:
    """By zone and hour of the week, a figure in proportion to the rate of calls.

    One hour of one zone has few calls, and a roster should not chase their noise. So each zone
    leans on the city, and the city on its usual day. None for a log that is too short, or that
    has dates without times of day.
    """
    days = log.received.astype("datetime64[D]").astype(np.int64)
    hour = log.hour_of_week
    if not len(log) or np.ptp(days) + 1 < LEAST_DAYS or not np.ptp(hour % 24):
        return None
    weekdays = np.bincount((np.arange(days.min(), days.max() + 1) + 3) % 7)
    counts = np.bincount(168 * zone_of_call + hour, minlength=168 * zones).reshape(zones, 168)
    by_day = counts.sum(axis=0).reshape(7, 24)
    usual = np.outer(by_day.sum(axis=1) + 0.5, by_day.sum(axis=0) + 0.5).ravel()
    city = _shrunk(by_day.ravel(), usual)
    return np.asarray([_shrunk(row, city) for row in counts] / np.repeat(weekdays, 24))


def _shrunk(counts: Ints, shape: Floats) -> Floats:
    """Gamma-Poisson means: counts differ from the shape only as far as chance cannot explain."""
    expected = shape * max(counts.sum(), 1) / shape.sum()
    spread = max(((counts - expected) ** 2 - expected).sum() / (expected**2).sum(), 0.0)
    return np.asarray(expected * (1 + spread * counts) / (1 + spread * expected))


def paces(profile: Floats, hours: Bools) -> Floats:
    """The rate of calls in each hour of a shift, over the shift's mean."""
    return np.asarray(profile[hours] / profile[hours].mean())


def hourly_units(shift: Sizing, pace: Floats) -> Ints | None:
    """The fewest units for each pace of calls, or None if some hour cannot meet the targets.

    A busier hour never needs fewer, so only the paces at which the need steps up are looked for.
    """
    levels, level_of_hour = np.unique(pace, return_inverse=True)
    sizings = [shift.at_pace(level) for level in levels.tolist()]
    least, most = sizings[0].fewest, sizings[-1].fewest
    if least is None or most is None:
        return None
    needed = np.full(len(levels), min(least, most))
    step, stride = 0, (levels[-1] - levels[0]) / max(most - least, 1)
    for units in range(least, most):

        def outgrown(level: int, units: int = units) -> bool:
            return not sizings[level].meets(units)

        guess = int(np.searchsorted(levels, levels[step] + stride))
        found = first_true(outgrown, guess, step, len(levels) - 1)
        step = len(levels) - 1 if found is None else found
        needed[step:] = units + 1
    return np.asarray(needed[level_of_hour])
