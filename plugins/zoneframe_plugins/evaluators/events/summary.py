"""From the fate of each call to a zone's figures."""

import math

import numpy as np

import zoneframe as zf
from zoneframe_plugins.evaluators.approximate.solver import solve_approximately
from zoneframe_plugins.evaluators.events.calls import Calls
from zoneframe_plugins.evaluators.events.estimates import BATCHES, Quantiles, interval
from zoneframe_plugins.evaluators.queueing.measures import saturated_metrics
from zoneframe_plugins.evaluators.queueing.patrol import Patrol

METHOD = "simulation"


def summarise(patrol: Patrol, calls: Calls, warm_up: int, *, replayed: bool) -> zf.ZoneMetrics:
    """Hours are scaled to the zone's own call rate, so that only travel and waits are noisy."""
    count, size = patrol.unit_count, len(patrol.units)
    if not (count and len(calls.beats)):
        return solve_approximately(patrol)
    sent, waits, trips = calls.play(patrol, from_last_call=True)
    sent, waits, trips = sent[warm_up:], waits[warm_up:], trips[warm_up:]
    beats, levels = calls.beats[warm_up:], calls.priorities[warm_up:]
    work = calls.busy_minutes[warm_up:] + (trips if calls.plus_travel else 0.0)
    on_scene = patrol.on_scene_minutes
    if replayed and not patrol.service_minutes:
        on_scene = float(calls.busy_minutes.mean())
    travel = float(trips.mean())
    load = patrol.calls_per_minute * (patrol.service_minutes or on_scene + travel)
    if not replayed and _is_swamped(patrol, load, waits):
        return saturated_metrics(patrol, METHOD)

    steady = load < count
    yearly_calls = patrol.calls_per_minute * 60 * zf.HOURS_PER_YEAR
    homes, responses = patrol.homes, waits + trips
    outside, queued = homes[sent] != beats, waits > 0
    unit_work = np.bincount(sent, work, count)
    samples = {"travel_minutes": trips, "outside_share": outside, "wait_probability": queued}
    if steady:
        samples |= {"wait_minutes": waits, "response_minutes": responses}
    intervals = {} if replayed else {name: interval(values) for name, values in samples.items()}
    if intervals:
        low, high = (yearly_calls * (on_scene + end) / 60 for end in intervals["travel_minutes"])
        intervals["workload_hours"] = (low, high)
    names = list(patrol.priorities)
    wait = float(waits.mean())
    return zf.ZoneMetrics(
        workload_hours=yearly_calls * (on_scene + travel) / 60,
        calls=yearly_calls,
        units=count,
        utilization=load / count,
        travel_minutes=travel,
        wait_minutes=wait if steady else None,
        wait_probability=float(queued.mean()),
        busy=np.minimum(load * unit_work / (unit_work.sum() or 1.0), 1.0),
        beat_travel_minutes=_beat_travel(patrol, beats, trips),
        beat_wait_minutes=_means(beats, waits, np.full(size, wait)) if steady else None,
        unit_travel_minutes=_means(sent, trips, patrol.travel_minutes[homes, homes]),
        dispatch_fractions=_fractions(sent, beats, count, size),
        outside_share=float(outside.mean()),
        priorities=_by_priority(patrol, yearly_calls, levels, trips, waits if steady else None),
        intervals=intervals,
        method=METHOD,
        response_cdf=Quantiles.of(responses, levels, names) if steady else None,
    )


def _is_swamped(patrol: Patrol, load: float, waits: zf.Floats) -> bool:
    """Whether the zone has fallen behind, and cannot catch up at the pace of a full queue."""
    full_load = patrol.base_load + patrol.load_per_travel_minute * patrol.queued_travel_minutes
    behind = load >= patrol.unit_count or waits[-math.ceil(len(waits) / BATCHES) :].all()
    return bool(behind and full_load >= patrol.unit_count)


def _means(groups: zf.Ints, values: zf.Floats, unseen: zf.Floats) -> zf.Floats:
    sizes = np.bincount(groups, minlength=len(unseen))
    sums = np.bincount(groups, values, len(unseen))
    return np.where(sizes > 0, sums / np.maximum(sizes, 1), unseen)


def _beat_travel(patrol: Patrol, beats: zf.Ints, trips: zf.Floats) -> zf.Floats:
    """A beat that had no call takes the queue model's figure."""
    means = _means(beats, trips, np.full(len(patrol.units), np.nan))
    if np.isnan(means).any():
        modelled = solve_approximately(patrol).beat_travel_minutes
        assert modelled is not None
        return np.where(np.isnan(means), modelled, means)
    return means


def _fractions(sent: zf.Ints, beats: zf.Ints, units: int, size: int) -> zf.Floats:
    return np.bincount(sent * size + beats, minlength=units * size).reshape(units, size) / len(sent)


def _by_priority(
    patrol: Patrol, calls: float, levels: zf.Ints, trips: zf.Floats, waits: zf.Floats | None
) -> dict[str, zf.PriorityMetrics]:
    """A priority that had no call takes the figures of all calls."""
    if not patrol.priorities:
        return {}

    def means(values: zf.Floats) -> list[float]:
        return list(_means(levels, values, np.full(len(patrol.priorities), values.mean())).tolist())

    travel, wait = means(trips), None if waits is None else means(waits)
    return {
        name: zf.PriorityMetrics(
            calls=calls * float((patrol.call_mix * share).sum()),
            travel_minutes=travel[level],
            wait_minutes=None if wait is None else wait[level],
        )
        for level, (name, share) in enumerate(patrol.priorities.items())
    }
