"""From a patrol to its exact figures."""

import zoneframe as zf
from zoneframe_plugins.evaluators.exact.posts import posts_of
from zoneframe_plugins.evaluators.exact.steady import steady_state
from zoneframe_plugins.evaluators.queueing.measures import queue_metrics, saturated_metrics
from zoneframe_plugins.evaluators.queueing.patrol import Patrol


def solve_exactly(patrol: Patrol) -> zf.ZoneMetrics:
    if patrol.base_load >= patrol.unit_count:
        return saturated_metrics(patrol, "hypercube")
    posts = posts_of(tuple(patrol.units.tolist()))
    _, prompt, load, _ = steady_state(
        patrol.call_mix,
        patrol.travel_minutes,
        posts.beats,
        posts.sizes,
        patrol.unit_count,
        patrol.base_load,
        patrol.load_per_travel_minute,
        patrol.queued_travel_minutes,
        5000,
        0.0,
    )
    return queue_metrics(patrol, prompt, load, "hypercube")
