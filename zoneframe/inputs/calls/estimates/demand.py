"""Estimates from a log's calls what a study needs."""

from collections.abc import Mapping

import numpy as np

from zoneframe.formats.notes import Notes, counted
from zoneframe.inputs.calls.estimates.call_mix import shift_shares
from zoneframe.inputs.calls.estimates.travel import (
    FEWEST_TRIPS,
    real_trips,
    travel_from_origins,
    travel_to_beats,
)
from zoneframe.model.arrays import Bools, Floats, Ints
from zoneframe.model.demand import Demand
from zoneframe.model.geography.city import City
from zoneframe.model.records.log import CallLog

_TRACED_SHARE = 0.2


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
