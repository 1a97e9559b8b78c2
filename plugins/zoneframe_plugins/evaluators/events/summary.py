"""From the fate of each call to a zone's figures."""

import math

import numpy as np

import zoneframe as zf
from zoneframe.toolkit import Requests
from zoneframe_plugins.evaluators.events.calls import Calls
from zoneframe_plugins.evaluators.events.estimates import BATCHES, Quantiles, interval
from zoneframe_plugins.evaluators.events.jobs import Stream, fleet_of
from zoneframe_plugins.evaluators.queueing.measures import saturated_metrics
from zoneframe_plugins.evaluators.queueing.queue import Queue

METHOD = "simulation"


def summarise(
    zone: zf.Zone,
    queue: Queue,
    calls: Calls,
    stream: Stream,
    warm_up: int,
    modelled: zf.ZoneMetrics,
    *,
    replayed: bool,
) -> zf.ZoneMetrics:
    """Hours are scaled to the zone's own call rate, so that only travel and waits are noisy.

    A beat that had no call takes its travel from `modelled`.
    """
    count, size, requests = queue.unit_count, len(queue.units), Requests.of(zone)
    outcome = stream.play(fleet_of(queue), from_last_call=True)
    sent, queued = outcome.sent[warm_up:], outcome.queue_minutes[warm_up:] > 0
    waits, trips = outcome.wait_minutes[warm_up:], outcome.travel_minutes[warm_up:]
    beats, levels = calls.beats[warm_up:], calls.priorities[warm_up:]
    on_scene = requests.on_scene_minutes
    if replayed and not queue.service_minutes:
        on_scene = float(calls.busy_minutes.mean())
    travel = float(trips.mean())
    service = queue.service_minutes or on_scene + travel
    load = queue.calls_per_minute * service * requests.per_call + requests.out_of_service * count
    if not (replayed or zone.patrol.changes_dispatch) and _is_swamped(queue, load, queued):
        return saturated_metrics(queue, METHOD)

    overload = requests.overload(service, requests.held(service))
    steady = overload is None
    yearly_calls = queue.calls_per_minute * 60 * zf.HOURS_PER_YEAR
    homes, responses = queue.homes, waits + trips
    outside, asked = homes[sent] != beats, yearly_calls * requests.per_call
    unit_work = np.bincount(outcome.job_units[warm_up:], outcome.job_minutes[warm_up:], count)
    samples = {"travel_minutes": trips, "outside_share": outside, "wait_probability": queued}
    if steady:
        samples |= {"wait_minutes": waits, "response_minutes": responses}
    intervals = {} if replayed else {name: interval(values) for name, values in samples.items()}
    if intervals:
        low, high = (asked * (on_scene + end) / 60 for end in intervals["travel_minutes"])
        intervals["workload_hours"] = (low, high)
    names = list(queue.priorities)
    wait = float(waits.mean())
    return zf.ZoneMetrics(
        workload_hours=asked * (on_scene + travel) / 60,
        calls=yearly_calls,
        units=count,
        utilization=load / count,
        overload=overload,
        travel_minutes=travel,
        wait_minutes=wait if steady else None,
        wait_probability=float(queued.mean()),
        busy=np.minimum(load * unit_work / (unit_work.sum() or 1.0), 1.0),
        beat_travel_minutes=_means(beats, trips, np.asarray(modelled.beat_travel_minutes)),
        beat_wait_minutes=_means(beats, waits, np.full(size, wait)) if steady else None,
        unit_travel_minutes=_means(sent, trips, queue.travel_minutes[homes, homes]),
        dispatch_fractions=_fractions(sent, beats, count, size),
        outside_share=float(outside.mean()),
        priorities=_by_priority(queue, yearly_calls, levels, trips, waits if steady else None),
        intervals=intervals,
        method=METHOD,
        response_cdf=Quantiles.of(responses, levels, names) if steady else None,
    )


def _is_swamped(queue: Queue, load: float, queued: zf.Bools) -> bool:
    """Whether the zone has fallen behind, and cannot catch up at the pace of a full queue."""
    full_load = queue.base_load + queue.load_per_travel_minute * queue.queued_travel_minutes
    behind = load >= queue.unit_count or queued[-math.ceil(len(queued) / BATCHES) :].all()
    return bool(behind and full_load >= queue.unit_count)


def _means(groups: zf.Ints, values: zf.Floats, unseen: zf.Floats) -> zf.Floats:
    sizes = np.bincount(groups, minlength=len(unseen))
    sums = np.bincount(groups, values, len(unseen))
    return np.where(sizes > 0, sums / np.maximum(sizes, 1), unseen)


def _fractions(sent: zf.Ints, beats: zf.Ints, units: int, size: int) -> zf.Floats:
    return np.bincount(sent * size + beats, minlength=units * size).reshape(units, size) / len(sent)


def _by_priority(
    queue: Queue, calls: float, levels: zf.Ints, trips: zf.Floats, waits: zf.Floats | None
) -> dict[str, zf.PriorityMetrics]:
    """A priority that had no call takes the figures of all calls."""
    if not queue.priorities:
        return {}

    def means(values: zf.Floats) -> list[float]:
        return list(_means(levels, values, np.full(len(queue.priorities), values.mean())).tolist())

    travel, wait = means(trips), None if waits is None else means(waits)
    return {
        name: zf.PriorityMetrics(
            calls=calls * float((queue.call_mix * share).sum()),
            travel_minutes=travel[level],
            wait_minutes=None if wait is None else wait[level],
        )
        for level, (name, share) in enumerate(queue.priorities.items())
    }
