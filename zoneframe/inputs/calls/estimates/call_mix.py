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
