"""What each beat's calls are like: how long they last, how urgent they are, and when they come."""

from collections.abc import Sequence

import numpy as np

from zoneframe.inputs.calls.estimates.shrinkage import shrunk_means, shrunk_shares
from zoneframe.model.arrays import Bools, Floats
from zoneframe.model.records.log import CallLog


def beat_means(minutes: Floats, calls: CallLog, beats: int) -> Floats | None:
    """Of one figure for each call; None if no call has it."""
    known = ~np.isnan(minutes)
    return shrunk_means(minutes[known], calls.beat[known], beats) if known.any() else None


def on_scene_means(calls: CallLog, beats: int, trips: Floats | None = None) -> Floats | None:
    """Each beat's minutes a call, beyond the trip; None if no call has a time on scene.

    The model gives every call a trip, so one with no arrival counts for its own minutes less
    the usual trip. `trips` stands in for that in a log that times none.
    """
    minutes = calls.on_scene_minutes
    if np.isnan(minutes).all():
        return None
    if not np.isnan(calls.unarrived_minutes).all():
        logged = beat_means(calls.travel_minutes, calls, beats)
        usual = logged if logged is not None else np.zeros(beats) if trips is None else trips
        minutes = np.where(np.isnan(minutes), calls.unarrived_minutes - usual[calls.beat], minutes)
    means = beat_means(minutes, calls, beats)
    return None if means is None else np.maximum(means, 0)


def priority_shares(calls: CallLog, beats: int) -> dict[str, Floats]:
    """Empty if no call has a priority."""
    ranked = calls.priority >= 0
    if not ranked.any():
        return {}
    shares = shrunk_shares(calls.priority[ranked], len(calls.priorities), calls.beat[ranked], beats)
    return dict(zip(calls.priorities, shares, strict=True))


def shift_shares(calls: CallLog, beats: int, hours: Sequence[Bools]) -> Floats | None:
    """By shift and beat, from the 168 hours of each shift; None if calls have dates alone."""
    if (calls.received == calls.received.astype("datetime64[D]")).all():
        return None
    shift = np.argmax(hours, axis=0)[calls.hour_of_week]
    return shrunk_shares(shift, len(hours), calls.beat, beats)
