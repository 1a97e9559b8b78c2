"""From who answers which calls to all of a zone's figures."""

from collections.abc import Callable

import numpy as np

import zoneframe as zf
from zoneframe.toolkit import priority_waits
from zoneframe_plugins.evaluators.queueing.fractions import dispatch_measures
from zoneframe_plugins.evaluators.queueing.queue import Queue
from zoneframe_plugins.evaluators.queueing.response import ResponseCdf


def queue_metrics(
    queue: Queue,
    prompt: zf.Floats,
    load: float,
    method: str,
    warnings: tuple[str, ...] = (),
    states: Callable[[], zf.Floats] | None = None,
) -> zf.ZoneMetrics:
    """`prompt[i, j]` is the chance that a call in beat j gets a unit of beat i without waiting,
    and `load` is λ/μ."""
    count = queue.unit_count
    fractions, busy, unit_travel, beat_travel, travel, outside, queued = dispatch_measures(
        prompt, load, queue.call_mix, queue.travel_minutes, queue.units, count
    )
    calls = queue.calls_per_minute * 60 * zf.HOURS_PER_YEAR
    steady = load < count
    if not steady:
        load = max(queue.base_load + queue.load_per_travel_minute * travel, count)
    wait = None
    if not calls:
        wait = queued = 0.0
    elif steady:
        wait = queued * load / (queue.calls_per_minute * (count - load))
    utilization = load / count if count else None
    priorities, beat_wait = _by_priority(queue, calls, beat_travel, wait, utilization or 0.0)
    for array in (fractions, busy, unit_travel, beat_travel):
        array.setflags(write=False)  # every plan that has this zone shares them
    return zf.ZoneMetrics(
        workload_hours=calls * (queue.on_scene_minutes + travel) / 60,
        calls=calls,
        units=count,
        utilization=utilization,
        overload=load - count if wait is None else None,
        travel_minutes=travel,
        wait_minutes=wait,
        wait_probability=queued,
        busy=busy,
        beat_travel_minutes=beat_travel,
        beat_wait_minutes=beat_wait,
        unit_travel_minutes=unit_travel,
        dispatch_fractions=fractions,
        outside_share=outside,
        priorities=priorities,
        method=method,
        warnings=warnings,
        response_cdf=ResponseCdf(queue, fractions, queued, load / count) if steady else None,
        states=states,
    )


def saturated_metrics(
    queue: Queue,
    method: str,
    warnings: tuple[str, ...] = (),
    states: Callable[[], zf.Floats] | None = None,
) -> zf.ZoneMetrics:
    """The limit at full utilisation, where every call queues."""
    nobody = np.zeros(queue.travel_minutes.shape)
    return queue_metrics(queue, nobody, float(queue.unit_count), method, warnings, states)


def _by_priority(
    queue: Queue, calls: float, beat_travel: zf.Floats, wait: float | None, utilization: float
) -> tuple[dict[str, zf.PriorityMetrics], zf.Floats | None]:
    """Each priority's figures, and the mean wait in each beat."""
    if not queue.priorities:
        return {}, None
    mixes = {name: queue.call_mix * share for name, share in queue.priorities.items()}
    weights = [float(mix.sum()) for mix in mixes.values()]
    waits = [None] * len(mixes) if wait is None else priority_waits(wait, utilization, weights)
    figures = {}
    beat_wait = np.zeros(len(beat_travel))
    for (name, mix), weight, own_wait in zip(mixes.items(), weights, waits, strict=True):
        beat_wait += queue.priorities[name] * (own_wait or 0.0)
        figures[name] = zf.PriorityMetrics(
            calls=calls * weight,
            travel_minutes=float(beat_travel.dot(mix / weight if weight else queue.call_mix)),
            wait_minutes=own_wait,
        )
    beat_wait.setflags(write=False)
    return figures, None if wait is None else beat_wait
