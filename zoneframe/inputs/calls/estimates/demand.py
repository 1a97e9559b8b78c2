"""Estimates from a log's calls what a study needs."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from zoneframe.formats.notes import Notes, counted
from zoneframe.inputs.calls.cleaning.priorities import rank_priorities
from zoneframe.inputs.calls.estimates.call_mix import shift_shares
from zoneframe.inputs.calls.estimates.travel import (
    FEWEST_TRIPS,
    real_trips,
    travel_from_origins,
    travel_to_beats,
)
from zoneframe.inputs.calls.options import CallsTable
from zoneframe.model.arrays import Bools, Floats, Ints
from zoneframe.model.city import City
from zoneframe.model.demand import Demand
from zoneframe.model.records.log import CallLog

_TRACED_SHARE = 0.2


def call_log(calls: pl.DataFrame, table: CallsTable, city: City, notes: Notes) -> CallLog:
    def minutes(name: str) -> Floats:
        if name not in calls.columns:
            return np.full(len(calls), np.nan)
        return np.asarray(calls[name].cast(pl.Float64).fill_null(np.nan).to_numpy() / 60)

    beat = calls["beat"].to_numpy().astype(np.int64)
    wait, travel, on_scene = minutes("wait"), minutes("travel"), minutes("on_scene")
    if table.count_backup:
        on_scene += np.nan_to_num(minutes("backup"))
    if table.dispatched is None:
        travel[:] = np.nan  # from the call to the arrival, of which any part may be the wait
    if table.dispatched == table.received:
        wait[:] = np.nan  # the log starts at dispatch
    if table.cleared and not table.arrived:
        notes.warn(
            f"The log has no time of arrival, so time on scene is taken to be "
            f"{'dispatched' if table.dispatched else 'received'} to cleared, less a trip inside "
            "the beat. Name arrived under [calls] if there is such a column."
        )
        if city.travel_minutes is not None:
            on_scene = np.maximum(on_scene - np.diag(city.travel_minutes)[beat], 0)
    priority, priorities = np.full(len(calls), -1), tuple[str, ...]()
    if "priority" in calls.columns:
        ranks, priorities = rank_priorities(calls["priority"], table.priority_order, notes)
        priority = ranks.to_numpy().astype(np.int64)
    return CallLog(
        received=calls["received"].to_numpy().view("datetime64[s]"),
        beat=beat,
        wait_minutes=wait,
        travel_minutes=travel,
        on_scene_minutes=on_scene,
        priority=priority,
        priorities=priorities,
    )


def estimate_travel(
    log: CallLog,
    origin: Ints,
    city: City,
    demand: Demand,
    current: Mapping[str, str] | None,
    notes: Notes,
) -> Floats | None:
    """`origin` is the beat that each call's unit set out from, or -1."""
    trips = real_trips(log.travel_minutes, notes)
    if trips.sum() < FEWEST_TRIPS or not log.travel_minutes[trips].any():
        if trips.any():
            notes.warn(
                f"The log times {counted(trips.sum(), 'trip')}, too little to estimate travel from."
            )
        return None
    traced = trips & (origin >= 0)
    if traced.sum() >= max(FEWEST_TRIPS, _TRACED_SHARE * trips.sum()):
        return travel_from_origins(
            log.travel_minutes[traced], origin[traced], log.beat[traced], city
        )
    notes.warn(
        "The log does not show where most trips began, so travel between beats is distance, "
        "scaled to the time that it took to reach each beat. For times by pair of beats, name "
        "origin under [calls], or unit if units keep to their beats."
    )
    return travel_to_beats(log.travel_minutes[trips], log.beat[trips], city, demand, current)


def shift_call_shares(
    log: CallLog, beats: int, shifts: Mapping[str, Bools], notes: Notes
) -> dict[str, Floats]:
    """For each shift, its share of each beat's calls."""
    if not shifts:
        return {}
    shares = shift_shares(log, beats, list(shifts.values()))
    if shares is None:
        notes.warn(
            "The log has dates without times, so calls are spread evenly over the shifts. "
            "Give received under [calls] as a date column and a time column."
        )
        return {name: np.full(beats, flags.mean()) for name, flags in shifts.items()}
    return dict(zip(shifts, shares, strict=True))
