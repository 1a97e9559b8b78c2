"""The way from a log's files to a study's figures, step by step."""

import datetime as dt
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import polars as pl

from zoneframe.errors import InputError, listing
from zoneframe.formats.dates.timestamps import DAY_SECONDS
from zoneframe.formats.notes import Notes
from zoneframe.inputs.calls.cleaning.clock import check_half_days, shown_time
from zoneframe.inputs.calls.cleaning.crews import with_crews, without_desk_calls
from zoneframe.inputs.calls.cleaning.durations import believable
from zoneframe.inputs.calls.cleaning.merge import one_row_per_call
from zoneframe.inputs.calls.cleaning.row_counts import Ledger
from zoneframe.inputs.calls.cleaning.rows import read_rows
from zoneframe.inputs.calls.estimates.call_log import call_log
from zoneframe.inputs.calls.estimates.coverage import Coverage, day_of, find_coverage
from zoneframe.inputs.calls.estimates.demand import estimate_travel, shift_call_shares
from zoneframe.inputs.calls.estimates.periods import (
    choose_stretches,
    demand_of,
    history_of,
    lifetimes_of,
    service_minutes,
    time_on_scene,
)
from zoneframe.inputs.calls.estimates.units import (
    NO_HOME,
    find_homes,
    number_units,
    sent_from_a_call,
    units_on_duty,
)
from zoneframe.inputs.calls.logged_demand import CallsData
from zoneframe.inputs.calls.options import CallsTable
from zoneframe.inputs.selection import bounds
from zoneframe.model.arrays import Bools
from zoneframe.model.demand import PAPER_ON_SCENE_MINUTES
from zoneframe.model.geography.city import City


def read_log(
    table: CallsTable,
    folder: Path,
    city: City,
    notes: Notes,
    excluded: Iterable[str],
    shifts: Mapping[str, Bools],
    current: Mapping[str, str] | None,
    with_travel: bool,
) -> CallsData:
    window = _window(table)
    calls, ledger, uncleared = read_rows(table, folder, city, excluded, notes)
    calls, desks = with_crews(calls, table, notes)
    calls = one_row_per_call(calls, table, ledger, notes)
    calls, coverage = _covered(calls, window, ledger, notes)
    calls = without_desk_calls(calls, desks, ledger, notes)
    ledger.close(notes)
    check_half_days(calls["received"], notes)
    calls = _in_order(believable(calls, table, ledger, notes))

    beats = len(city.beats)
    inside = np.zeros(beats) if city.inside_minutes is None else city.inside_minutes
    log = call_log(calls, table, inside, notes)
    stretches, latest = choose_stretches(coverage, table, notes)
    if isinstance(table.on_scene_minutes, int | float):
        on_scene, service = np.full(beats, table.on_scene_minutes), None
    elif (logged := time_on_scene(log, latest, inside)) is not None:
        on_scene, service = logged, service_minutes(log, beats)
    else:
        notes.warn(_assumption(table, uncleared))
        on_scene, service = np.full(beats, PAPER_ON_SCENE_MINUTES), None
    lives = lifetimes_of(log, coverage, beats)
    stretches = {period: each.lived(log, coverage, lives) for period, each in stretches.items()}
    latest = latest.lived(log, coverage, lives)
    lives.note(*latest.slots_and_calls(log, coverage, beats), latest.name, city, "The log", notes)
    demand = demand_of(log, latest, on_scene, service)
    assert demand.log is not None
    if silent := [city.beats[at] for at in np.flatnonzero(demand.calls == 0)]:
        notes.warn(f"The log has no call in {latest.name} for {listing(silent)}: counted as zero.")

    origin, shift_units = np.full(len(log), NO_HOME), None
    if "unit" in calls.columns:
        unit, names = number_units(calls["unit"])
        homes, clear = find_homes(unit, log.beat, names, city)
        starts = np.append(np.where(clear, homes, NO_HOME), NO_HOME)
        origin = np.where(sent_from_a_call(unit, log), NO_HOME, starts[unit])
        if shifts and (homes != NO_HOME).any():
            recent = latest.rows_of(log)
            seconds = log.received[recent].view(np.int64)
            shift_units = units_on_duty(
                unit[recent], seconds, homes, beats, shifts, pooled=city.noun == "area"
            )
    if "origin" in calls.columns:
        origin = calls["origin"].cast(pl.Int64).fill_null(pl.Series(origin)).to_numpy()
    timed = with_travel and city.large_travel is None  # an estimate is a whole matrix
    travel = estimate_travel(log, origin, city, demand, current, notes) if timed else None
    return CallsData(
        log=log,
        history=history_of(log, stretches, service, beats),
        demand=demand,
        travel_minutes=travel,
        shift_call_shares=shift_call_shares(demand.log, beats, shifts, notes),
        shift_units=shift_units,
    )


def _assumption(table: CallsTable, empty_column: str | None) -> str:
    """Why the log gives no time on scene, and what to do about it."""
    cause, remedy = "The log gives no time on scene", "Set on_scene_minutes under [calls]."
    if empty_column is not None:
        cause = f'The log\'s column "{empty_column}" is empty'
    elif table.cleared is None:
        remedy = "Under [calls], name arrived and cleared, or set on_scene_minutes."
    return (
        f"{cause}, so the paper's {PAPER_ON_SCENE_MINUTES} minutes on scene are assumed. {remedy}"
    )


def _window(table: CallsTable) -> tuple[dt.date, dt.date]:
    """The first and last day that the study wants."""
    since, until = bounds(table, "[calls]")
    return (
        since.start if since else dt.date.min,
        until.end - dt.timedelta(days=1) if until else dt.date.max,
    )


def _covered(
    calls: pl.DataFrame, window: tuple[dt.date, dt.date], ledger: Ledger, notes: Notes
) -> tuple[pl.DataFrame, Coverage]:
    """The calls of the days that the log covers and the study wants."""
    whole = find_coverage(calls["received"].to_numpy())
    coverage = whole.between(*window)
    when = shown_time(pl.col("received"))
    first, last = (day_of(day) * DAY_SECONDS for day in window)
    wanted = pl.col("received").is_between(first, last + DAY_SECONDS, closed="left")
    calls = ledger.leave_out(calls, ~wanted, "before since or after until", when, warn=False)
    stray = pl.lit(pl.Series(~coverage.holds(calls["received"].to_numpy())))
    calls = ledger.leave_out(calls, stray, "dated outside the days that the log covers", when)
    if calls.is_empty():
        raise InputError(
            f"[calls]: since and until leave no call of a log that runs from {whole}. Change them."
        )
    for day in coverage.cut_short:
        notes.mention(
            f"The log has far fewer calls dated {day} than on its other dates. The export is "
            "taken to hold only part of that date, and rates rest on the others."
        )
    if gaps := coverage.gaps():
        notes.warn(
            f"The log has next to no calls from {listing((f'{a} to {b}' for a, b in gaps), 4)}. "
            "Those days count as missing, not as quiet; add their export if there is one."
        )
    return calls, coverage


def _in_order(calls: pl.DataFrame) -> pl.DataFrame:
    """By receipt, with ties broken by content so that the order of rows does not matter."""
    calls = calls.drop("file", "row")
    return calls.sort("received", *(name for name in calls.columns if name != "received"))
