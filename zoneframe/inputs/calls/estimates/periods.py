"""Turns calls and the days that they cover into yearly rates: the history and the demand."""

import datetime as dt

import attrs
import numpy as np

from zoneframe.errors import listing
from zoneframe.formats.notes import Notes, counted
from zoneframe.inputs.calls.cleaning.clock import date_of
from zoneframe.inputs.calls.estimates.call_mix import beat_means, on_scene_means, priority_shares
from zoneframe.inputs.calls.estimates.coverage import Coverage, day_of
from zoneframe.inputs.calls.options import CallsTable
from zoneframe.inputs.demand.part_periods import Lifetimes
from zoneframe.model.arrays import Floats
from zoneframe.model.demand import Demand
from zoneframe.model.records.history import History
from zoneframe.model.records.log import CallLog
from zoneframe.model.records.period import Frequency, Period

_COMPLETE_SHARE = 0.98
_FEWEST_DURATIONS = 30


@attrs.frozen
class Stretch:
    """Days from `start` up to `end`, and how many years' worth of them the log covers."""

    name: str
    start: dt.date
    end: dt.date
    years: float | Floats
    """One figure, or one for each beat where some beats are new."""

    def lived(self, log: CallLog, coverage: Coverage, lives: Lifetimes) -> "Stretch":
        """With each new beat's own years."""
        shares = lives.own_shares(*self.slots_and_calls(log, coverage, len(lives.first)))
        return attrs.evolve(self, years=self.years * shares)

    def slots_and_calls(
        self, log: CallLog, coverage: Coverage, beats: int
    ) -> tuple[Floats, Floats]:
        """How much of each covered day lies in the stretch, and each beat's calls in it."""
        inside = (coverage.days >= day_of(self.start)) & (coverage.days < day_of(self.end))
        calls = np.bincount(log.beat[self.rows_of(log)], minlength=beats)
        return coverage.shares * inside, calls.astype(float)

    def rows_of(self, log: CallLog) -> slice:
        edges = np.array([self.start, self.end], dtype=log.received.dtype)
        return slice(*np.searchsorted(log.received, edges))

    def calls_of(self, log: CallLog) -> CallLog:
        return log.select(self.rows_of(log))


def choose_stretches(
    coverage: Coverage, table: CallsTable, notes: Notes
) -> tuple[dict[Period, Stretch], Stretch]:
    """The periods of the history, and the stretch that stands for demand."""
    frequency: Frequency = "year" if table.frequency == "auto" else table.frequency
    shares = _covered_shares(coverage, frequency)
    pooled = table.frequency == "auto" and max(shares.values()) < _COMPLETE_SHARE
    if pooled:
        shares = _covered_shares(coverage, "month")
    complete = [period for period, share in shares.items() if share >= _COMPLETE_SHARE]
    stretches = {
        period: Stretch(
            str(period), period.start, (period + 1).start, shares[period] * period.years
        )
        for period in complete or shares
    }
    latest = _latest_year(coverage) if pooled else stretches[max(stretches)]
    partial = [
        f"{period} ({share * period.days:.0f} of {period.days} days)"
        for period, share in shares.items()
        if period not in complete
    ]
    if pooled:
        days = round(np.max(latest.years) * 365)
        notes.warn(
            f"The log holds no whole calendar year, so demand is the "
            f"{counted(days, 'day')} that it covers from {latest.name}, "
            "as a yearly rate."
        )
    elif not complete:
        notes.warn(
            f"The log holds no whole {frequency}, so rates rest on the days that it covers: "
            f"{listing(partial)}."
        )
    elif partial:
        notes.mention(
            f"The log covers only part of {listing(partial)}. Demand and history come from "
            f"whole {frequency}s, of which the latest is {latest.name}."
        )
    return stretches, latest


def lifetimes_of(log: CallLog, coverage: Coverage, beats: int) -> Lifetimes:
    """Its slots are the covered days."""
    first, last = np.full(beats, len(log) - 1), np.zeros(beats, np.int64)
    np.minimum.at(first, log.beat, np.arange(len(log)))
    np.maximum.at(last, log.beat, np.arange(len(log)))
    # In a log dated by the week or month, the latest date stands for the days after it too.
    days = log.received[[first, last]].astype("datetime64[D]").astype(np.int64)
    days[1, log.received[last] == log.received[-1]] = coverage.days[-1]
    days[0, log.received[first] == log.received[0]] = coverage.days[0]
    first, last = np.searchsorted(coverage.days, days)
    return Lifetimes(first, last, list(map(date_of, coverage.days)))


def history_of(
    log: CallLog, stretches: dict[Period, Stretch], minutes_per_call: Floats | None, beats: int
) -> History:
    """`minutes_per_call` is each beat's usual service time, if the log gives service times."""
    calls = [(stretch.calls_of(log), stretch.years) for stretch in stretches.values()]
    return History(
        periods=list(stretches),
        rates=[np.bincount(part.beat, minlength=beats) / years for part, years in calls],
        hours=None
        if minutes_per_call is None
        else [_hours(part, minutes_per_call) / years for part, years in calls],
    )


def demand_of(
    log: CallLog, stretch: Stretch, on_scene_minutes: Floats, minutes_per_call: Floats | None
) -> Demand:
    calls, beats = stretch.calls_of(log), len(on_scene_minutes)
    return Demand(
        calls=np.bincount(calls.beat, minlength=beats) / stretch.years,
        hours=None if minutes_per_call is None else _hours(calls, minutes_per_call) / stretch.years,
        on_scene_minutes=on_scene_minutes,
        priorities=priority_shares(calls, beats) or priority_shares(log, beats),
        period=stretch.name,
        log=calls,
    )


def time_on_scene(log: CallLog, stretch: Stretch, trips: Floats) -> Floats | None:
    """Each beat's mean in the stretch, or in the whole log if the stretch has too few to go by."""
    recent = stretch.calls_of(log)
    calls = recent if np.isfinite(recent.on_scene_minutes).sum() >= _FEWEST_DURATIONS else log
    means = on_scene_means(calls, len(trips), trips)
    return means if means is not None and means.any() else None


def service_minutes(log: CallLog, beats: int) -> Floats | None:
    """Each beat's mean travel plus time on scene, or None for a log that lacks either."""
    if np.isnan(log.travel_minutes + log.on_scene_minutes).all():
        return None
    return beat_means(log.busy_minutes, log, beats)


def _hours(calls: CallLog, usual_minutes: Floats) -> Floats:
    """A call that was not timed counts as its beat's usual one.

    One with only a time on scene gets the usual trip, as it does in the model.
    """
    minutes = calls.busy_minutes
    untimed = np.flatnonzero(np.isnan(minutes) & ~np.isnan(calls.on_scene_minutes))
    if len(untimed):
        trips = beat_means(calls.travel_minutes, calls, len(usual_minutes))
        if trips is not None:
            minutes[untimed] = calls.on_scene_minutes[untimed] + trips[calls.beat[untimed]]
    filled = np.where(np.isnan(minutes), usual_minutes[calls.beat], minutes)
    return np.bincount(calls.beat, filled, len(usual_minutes)) / 60


def _covered_shares(coverage: Coverage, frequency: Frequency) -> dict[Period, float]:
    periods = sorted({Period.of(date_of(day), frequency) for day in coverage.days})
    return {period: coverage.days_in(period) / period.days for period in periods}


def _latest_year(coverage: Coverage) -> Stretch:
    """The last 365 covered days, which hold each season once, or all if there are fewer."""
    days, shares = coverage.days[-365:], coverage.shares[-365:]
    first, last = date_of(days[0]), date_of(days[-1])
    return Stretch(f"{first} to {last}", first, date_of(days[-1] + 1), float(shares.sum()) / 365)
