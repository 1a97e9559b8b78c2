"""From the parts of a log's timestamps to local times and true durations."""

import datetime as dt
import zoneinfo
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import polars as pl

from zoneframe.errors import InputError, suggest
from zoneframe.formats.dates.timestamps import DAY_SECONDS, EPOCH, is_read
from zoneframe.formats.notes import Notes
from zoneframe.inputs.calls.cleaning.row_counts import Ledger
from zoneframe.inputs.calls.options import DURATIONS

STAGES = ("received", "dispatched", "arrived", "cleared")

_MISTYPED_SHARE = 0.05
_ENOUGH_CALLS = 100_000
_HOUR_SECONDS = 3600

_Readings = tuple[pl.Series, ...]


def known_timezone(name: str | None) -> str | None:
    if name is None:
        return None
    known = {zone.casefold(): zone for zone in sorted(zoneinfo.available_timezones())}
    zone = known.get(name.strip().casefold())
    if zone is None or zone in ("localtime", "Factory"):
        hint = suggest(name, known.values())
        raise InputError(
            f'[calls]: timezone is "{name}"; expected a name such as "America/New_York". '
            + (hint if hint.startswith("Did") else "Use the nearest large city's.")
        )
    return zone


def order_of_days(batches: Sequence[pl.DataFrame], ledger: Ledger) -> Mapping[int, bool]:
    """For each file, whether its dates put the day first. One that cannot say follows the rest."""
    day, other = (pl.col("received").struct[name] for name in ("day", "day_if_day_first"))
    evidence = {
        "day_first": day.is_null() & other.is_not_null(),
        "month_first": other.is_null() & day.is_not_null(),
        "either": day != other,
    }
    tallies = (
        pl.concat(
            batch.select(  # a batch is of one file
                pl.col("file").first(),
                *(flags.sum().alias(name) for name, flags in evidence.items()),
                *(
                    pl.col("row").filter(flags).min().alias(f"{name}_row")
                    for name, flags in evidence.items()
                ),
            )
            for batch in batches
        )
        .drop_nulls("file")
        .group_by("file")
        .agg(pl.col(list(evidence)).sum(), pl.col("^.*_row$").min())
        .sort("file")
        .to_dicts()
    )
    orders = {}
    for tally in tallies:
        fewer, more = sorted((tally["day_first"], tally["month_first"]))
        if fewer > _MISTYPED_SHARE * more:
            raise InputError(
                f"{ledger.place(tally['file'], tally['day_first_row'])}: the date has the day "
                f"first, but row {tally['month_first_row']} has the month first. Export the log "
                "again, or set day_first under [calls] to leave out the dates that do not fit."
            )
        if more:
            orders[tally["file"]] = tally["day_first"] == more
    shown = set(orders.values())
    for tally in tallies:
        if tally["file"] not in orders and tally["either"] and len(shown) != 1:
            raise InputError(
                f"{ledger.place(tally['file'], tally['either_row'])}: the date could be day-first "
                "or month-first, and no other date settles it. Under [calls], set day_first = true "
                "if 01/02 is 1 February, or day_first = false if it is 2 January."
            )
        orders.setdefault(tally["file"], shown == {True})
    return orders


def with_durations(rows: pl.DataFrame, day_first: bool, timezone: str | None) -> pl.DataFrame:
    """Replaces the stages' parts with `received`, in seconds on the local clock, and durations.

    Each duration runs in seconds from the stage before it that the log has. `unarrived` is
    the duration up to `cleared` of a row with no arrival, and `unsent` flags a row that was
    cleared with neither dispatch nor arrival.
    """
    stages = [stage for stage in STAGES if stage in rows.columns]
    first = _on_clock(rows["received"], day_first, None)
    moments = [first, *(_on_clock(rows[stage], day_first, first) for stage in stages[1:])]
    at = {stage: _instants(moment, timezone) for stage, moment in zip(stages, moments, strict=True)}
    names = {ends: name for name, ends in DURATIONS.items()}
    durations = {names[start, end]: _shortest(at[start], at[end]) for start, end in pairwise(at)}
    missing = {stage: pl.lit(readings[0].is_null()) for stage, readings in at.items()}
    if "arrived" in at and "cleared" in at:
        held = _shortest(at[stages[-3]], at["cleared"])
        durations["unarrived"] = pl.when(missing["arrived"]).then(held)
    if "dispatched" in at and "cleared" in at:
        durations["unsent"] = pl.all_horizontal(
            ~missing["cleared"], *(missing[stage] for stage in stages[1:-1])
        )
    return rows.drop(stages).with_columns(received=_local(first, timezone), **durations)


def check_half_days(seconds: pl.Series, notes: Notes) -> None:
    sample = seconds.gather_every(len(seconds) // _ENOUGH_CALLS + 1)
    hours = (sample % DAY_SECONDS // _HOUR_SECONDS).unique().sort()
    if hours.to_list() == list(range(1, 13)):
        notes.warn(
            "The log's hours run only from 1 to 12, as if AM and PM were lost. Shifts would then "
            "be wrong, and so would durations that span 1 o'clock. Export the times in full."
        )


def shown_time(seconds: pl.Expr) -> pl.Expr:
    return _as_time(seconds).dt.strftime("%Y-%m-%d %H:%M:%S")


def date_of(day: int) -> dt.date:
    return EPOCH + dt.timedelta(days=int(day))


def _as_time(seconds: pl.Expr) -> pl.Expr:
    return (seconds * 1000).cast(pl.Datetime("ms"))


def _on_clock(stamps: pl.Series, day_first: bool, received: pl.DataFrame | None) -> pl.DataFrame:
    """`clock`, the seconds since 1970 as written, its `offset`, and whether it is `timed`."""
    parts = stamps.struct.unnest()
    day = parts["day_if_day_first" if day_first else "day"].cast(pl.Int64)
    second, offset = parts["second"], parts["offset"]
    clock = day * DAY_SECONDS + second.fill_null(0)
    if received is not None:
        start, half_day = received["clock"], DAY_SECONDS // 2
        undated = ~is_read(parts[:, :2]) & second.is_not_null()
        # Some exports put the call's date on every stage, also on one that is past midnight.
        borrowed = (start - clock > half_day) & second.is_not_null()
        if borrowed.any():
            borrowed &= day == start // DAY_SECONDS
        if (follows := undated | borrowed.fill_null(False)).any():
            nearest = start + (second - start + half_day) % DAY_SECONDS - half_day
            clock = nearest.zip_with(follows, clock)
            offset = offset.fill_null(received["offset"].set(~undated, None))
    # Among timestamps, a bare date is midnight as a spreadsheet saves it.
    timed = second.count() * 2 > day.count()
    return pl.DataFrame({"clock": clock, "offset": offset}).with_columns(timed=timed)


def _instants(moment: pl.DataFrame, timezone: str | None) -> _Readings:
    """The instants that each time can mean. There are two in the hour when clocks go back."""
    clock = moment["clock"] if moment["timed"].all() else moment["clock"].clear(len(moment))
    offset = moment["offset"]
    if (offset.is_null() & clock.is_not_null()).any():
        offset = offset.fill_null(0 if timezone is None else _steady_offsets(clock, timezone))
    found = clock - offset
    changing = (found.is_null() & clock.is_not_null()).arg_true()
    if changing.is_empty():
        return (found,)
    local = clock[changing]
    # A time in the hour that spring skips comes from a clock that was not yet put forward.
    skipped = _universal(local - _HOUR_SECONDS, timezone, "earliest") + _HOUR_SECONDS
    return tuple(
        found.clone().scatter(changing, _universal(local, timezone, which).fill_null(skipped))
        for which in ("earliest", "latest")
    )


def _steady_offsets(clock: pl.Series, timezone: str) -> pl.Series:
    """Each time's seconds ahead of UTC, or null on a day when clocks change.

    Zones are looked up by the day, of which a log has far fewer than rows.
    """
    day = clock // DAY_SECONDS
    first, last = day.to_frame().select(first=pl.first().min(), last=pl.first().max()).row(0)
    edges = pl.int_range(first, last + 2, eager=True) * DAY_SECONDS
    offsets = edges - _universal(edges, timezone, "null")
    steady = (offsets == offsets.shift(-1)).fill_null(False)
    return offsets.cast(pl.Int32).set(~steady, None).gather(day - first)


def _universal(local: pl.Series, timezone: str | None, ambiguous: Any) -> pl.Series:
    times = (local * 1000).cast(pl.Datetime("ms"))
    zoned = times.dt.replace_time_zone(timezone, ambiguous=ambiguous, non_existent="null")
    return zoned.dt.epoch("s")


def _shortest(start: _Readings, end: _Readings) -> pl.Expr:
    """The shortest duration that is not negative, if there is one."""
    readings = [pl.lit(later - earlier) for earlier in start for later in end]
    shortest = readings[0]
    if len(readings) > 1:
        forward = pl.min_horizontal(pl.when(reading >= 0).then(reading) for reading in readings)
        shortest = pl.coalesce(forward, pl.max_horizontal(readings))
    return shortest.clip(-(10**9), 10**9).cast(pl.Int32)


def _local(moment: pl.DataFrame, timezone: str | None) -> pl.Series:
    if timezone is None or not moment["offset"].count():
        return moment["clock"]
    universal = _as_time(pl.col("clock") - pl.col("offset")).dt.replace_time_zone("UTC")
    local = universal.dt.convert_time_zone(timezone).dt.replace_time_zone(None).dt.epoch("s")
    return moment.select(pl.coalesce(local, "clock")).to_series()
