"""From a queue to its approximate figures."""

import zoneframe as zf
from zoneframe_plugins.evaluators.approximate.iteration import iterate
from zoneframe_plugins.evaluators.approximate.pooling import pooling, team_blocking
from zoneframe_plugins.evaluators.queueing.measures import queue_metrics, saturated_metrics
from zoneframe_plugins.evaluators.queueing.queue import Queue

MOST_ROUNDS = 3000
MOST_UNITS = 5000
UNSETTLED = (
    "Larson's approximation did not converge for some zones, so their figures are rough. "
    "A zone on the edge of overload can cause this; check it with the simulation evaluator."
)


def solve_approximately(queue: Queue) -> zf.ZoneMetrics:
    if queue.base_load >= queue.unit_count:
        return saturated_metrics(queue, "larson")
    check_size(queue)
    preferences = queue.preferences
    prompt, load, settled = iterate(
        queue.call_mix,
        queue.travel_minutes,
        queue.homes,
        preferences,
        pooling(preferences, queue.call_mix),
        team_blocking(queue.unit_count),
        queue.base_load,
        queue.load_per_travel_minute,
        queue.queued_travel_minutes,
        MOST_ROUNDS,
    )
    return queue_metrics(queue, prompt, load, "larson", () if settled else (UNSETTLED,))


def check_size(queue: Queue) -> None:
    if queue.unit_count > MOST_UNITS:
        raise zf.InputError(
            f"a zone has {queue.unit_count:,} units, and a queue model takes {MOST_UNITS:,} at "
            'most. Check that units counts cars on duty at once, or use the "additive" evaluator.'
        )
