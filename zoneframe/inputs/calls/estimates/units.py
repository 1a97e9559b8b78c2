"""Learns from a log where each unit is at home, and when it is on duty."""

import re
from collections.abc import Mapping

import numpy as np
import polars as pl

from zoneframe.inputs.calls.cleaning.categories import positions_among
from zoneframe.model.arrays import Bools, Floats, Ints
from zoneframe.model.geography.city import City
from zoneframe.model.ids import loose_key
from zoneframe.model.records.log import CallLog

NO_HOME = -1

_FEWEST_CALLS = 10
_LEAST_SHARE = 0.02
_TURNAROUND_MINUTES = 1.01
_QUIET_SHARE = 0.25
"""An hour in which a unit takes less than this share of its usual part is off duty."""


def number_units(names: pl.Series) -> tuple[Ints, list[str]]:
    """Each call's unit as a position or -1, and the units, whatever their case or padding."""
    known = names.unique().drop_nulls()
    keys = [loose_key(name) for name in known]
    units = {key: place for place, key in enumerate(sorted(set(keys)))}
    numbers = pl.Series([units[key] for key in keys], dtype=pl.Int64)
    return numbers.gather(positions_among(names, known)).fill_null(-1).to_numpy(), list(units)


def find_homes(unit: Ints, beat: Ints, names: list[str], city: City) -> tuple[Ints, Bools]:
    """Each unit's home beat or `NO_HOME`, and whether that is clear enough to time trips from.

    Home is the beat in the unit's name, if the log bears that out. Otherwise it is the beat of
    whose calls the unit takes the largest share: not where it goes most, which may be a busier
    neighbour.
    """
    calls = np.bincount(beat, minlength=len(city.beats))
    pairs, trips = np.unique((unit * len(calls) + beat)[unit >= 0], return_counts=True)
    edges = np.searchsorted(pairs, np.arange(len(names) + 1) * len(calls))
    by_key = {loose_key(name): place for place, name in enumerate(city.beats)}
    homes, clear = np.full(len(names), NO_HOME), np.zeros(len(names), dtype=bool)
    for number in np.flatnonzero(np.diff(edges)):
        own = slice(edges[number], edges[number + 1])
        beats, counts = pairs[own] % len(calls), trips[own]
        shares = counts / (calls[beats] + _FEWEST_CALLS)
        likely = beats[shares >= shares.max() / 2].tolist()
        named = [by_key[key] for key in _beat_keys(names[number]) if by_key.get(key) in likely]
        if named:
            homes[number], clear[number] = named[0], True
        elif counts.sum() >= _FEWEST_CALLS and shares.max() >= _LEAST_SHARE:
            homes[number], clear[number] = beats[shares.argmax()], _stands_out(counts, shares)
    return homes, clear


def _stands_out(counts: Ints, shares: Floats) -> bool:
    """Whether the largest share is well above the others, which it is not for a unit that roams."""
    best = shares.argmax()
    if len(shares) == 1:
        return True
    usual = np.average(np.delete(shares, best), weights=np.delete(counts, best))
    expected = counts[best] * usual / shares[best]
    return bool(counts[best] >= 1.25 * expected + 3 * np.sqrt(expected))


def _beat_keys(unit: str) -> list[str]:
    """The parts of a name that may be a beat, longest first: 2A101 may be 101, 101B too."""
    ends = {unit[start:] for start in range(len(unit))} | set(re.findall(r"[0-9]+|\w+", unit))
    return [loose_key(part) for part in sorted(ends, key=lambda part: (-len(part), part))]


def sent_from_a_call(unit: Ints, log: CallLog) -> Bools:
    """Whether each call's unit was sent on as it cleared another, and so not from home."""
    sent = log.received.view(np.int64) / 60 + log.wait_minutes
    free = sent + log.busy_minutes
    # Stable sorts are quickest here: the times are nearly in order, and the units are few.
    order = np.argsort(sent, kind="stable")
    narrow = (unit + 1).astype(np.min_scalar_type(unit.max() + 1))
    order = order[np.argsort(narrow[order], kind="stable")]
    at_once = np.abs(sent[order][1:] - free[order][:-1]) <= _TURNAROUND_MINUTES
    flags = np.zeros(len(unit), dtype=bool)
    flags[order[1:]] = at_once & (np.diff(narrow[order]) == 0)
    return flags


def units_on_duty(
    unit: Ints, seconds: Ints, homes: Ints, beats: int, shifts: Mapping[str, Bools], *, pooled: bool
) -> dict[str, Ints]:
    """For each shift, the units at home in each beat, as a mean over its hours and days.

    With `pooled`, as for small areas, part-time units add up across homes before rounding.
    """
    hour = seconds // 3600
    at_home = np.append(homes, NO_HOME)[unit] != NO_HOME
    rosters = {}
    for name, hours_of_week in shifts.items():
        chosen = at_home & hours_of_week[(hour + 3 * 24) % 168]
        duty = np.zeros(len(homes))
        if chosen.any():
            day, hour_of_day = np.divmod(hour[chosen], 24)
            lengths = hours_of_week.reshape(7, 24).sum(axis=0)
            duty = _share_of_hours(unit[chosen], hour_of_day, lengths, len(homes))
            duty *= _share_of_days(unit[chosen], day, len(homes))
        known = homes != NO_HOME
        means = np.bincount(homes[known], duty[known], beats).astype(float)
        rounded = np.round(means).astype(np.int64)
        rosters[name] = rounded if rounded.any() and not pooled else _apportioned(means)
    return rosters


def _apportioned(means: Floats) -> Ints:
    """Whole numbers with the same total, by largest remainder."""
    whole = np.floor(means).astype(np.int64)
    whole[np.argsort(whole - means, kind="stable")[: round(means.sum()) - whole.sum()]] += 1
    return whole


def _share_of_hours(unit: Ints, hour: Ints, lengths: Ints, units: int) -> Floats:
    counts = np.bincount(unit * 24 + hour, minlength=units * 24).reshape(units, 24)
    citywide = counts.sum(axis=0)
    part = counts / np.maximum(citywide, 1)
    usual = (part * counts).sum(axis=1) / np.maximum(counts.sum(axis=1), 1)
    on_duty = part > _QUIET_SHARE * usual[:, None]
    return np.asarray(on_duty @ lengths / lengths[citywide > 0].sum())


def _share_of_days(unit: Ints, day: Ints, units: int) -> Floats:
    """A unit can work a day and get no call, so the days seen are too few.

    With m calls on each day that it is seen, its rate λ on a working day solves
    m = λ / (1 − exp(−λ)), and it worked calls / λ days.
    """
    worked = pl.DataFrame({"unit": unit, "day": day}).unique()
    calls = np.bincount(unit, minlength=units)
    per_day = np.maximum(calls / np.maximum(np.bincount(worked["unit"], minlength=units), 1), 1)
    rate = per_day
    for _ in range(100):
        rate = per_day * -np.expm1(-rate)
    return np.asarray(np.minimum(calls / rate / worked["day"].n_unique(), 1))
