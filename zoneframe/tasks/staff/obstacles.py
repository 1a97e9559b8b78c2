"""What no number of units can change: travel, call handling and time out of service."""

import math
from collections.abc import Callable

import numpy as np

from zoneframe.model.arrays import Ints
from zoneframe.model.options.targets import Targets
from zoneframe.model.zone import Zone
from zoneframe.tasks.staff.findings import CurvePoint
from zoneframe.wording import number, percent


def obstacle(
    zone: Zone,
    posts: Ints,
    targets: Targets,
    target_minutes: float,
    ample: Callable[[], CurvePoint],
) -> str | None:
    """Why a target is out of reach, where that is plain without a search.

    An evaluator with a model of its own may do better than these limits, so each is checked
    against its figures with `ample` units. `posts` are the places where units can stand.
    """
    handling, away = handling_minutes(zone, targets.priority), zone.patrol.out_of_service
    reach = _share_in_reach(zone, posts, targets.priority, target_minutes)
    if (targets.share_within_target or 0) > reach >= (ample().share_within_target or 0) - 1e-9:
        cause = "Handling and travel alone rule" if handling else "Travel alone rules"
        return (
            f"{cause} out share_within_target: even with a free unit at every post, only "
            f"{percent(reach)} of calls can be reached in time. Lower the share, or raise "
            f"[run] target_minutes above {target_minutes:g}."
        )
    if (targets.wait_minutes or math.inf) <= handling and "wait_minutes" in ample().misses:
        return (
            f"Call handling alone takes {number(handling, 2)} minutes, and is part of the wait. "
            "Raise wait_minutes under [targets] above that."
        )
    if (targets.utilization or 1) <= away and "utilization" in ample().misses:
        return (
            f"Units are out of service {percent(away)} of the time, which counts as busy. "
            "Raise utilization under [targets] above that."
        )
    return None


def handling_minutes(zone: Zone, priority: str | None) -> float:
    """The mean time before a call can be dispatched, for one priority or for all calls."""
    minutes = zone.patrol.each("handling_minutes", zone.priorities)
    if priority is not None:
        return minutes[list(zone.priorities).index(priority)]
    weights = [(zone.calls_per_hour * share).sum() for share in zone.priorities.values()]
    return float(np.average(minutes, weights=weights if any(weights) else None))


def _share_in_reach(zone: Zone, posts: Ints, priority: str | None, target_minutes: float) -> float:
    """At most this share of calls is reached in time, even by a free unit at the nearest post."""
    calls = zone.calls_per_hour * (1.0 if priority is None else zone.priorities[priority])
    if zone.travel_minutes is None or zone.patrol.spread or not calls.any():
        return 1.0  # trips that vary about their means have no sharp limit
    quickest = min(zone.patrol.each("handling_minutes", zone.priorities))
    handling = quickest if priority is None else handling_minutes(zone, priority)
    near = handling + zone.travel_minutes[posts].min(axis=0) <= target_minutes
    return float(calls[near].sum() / calls.sum())
