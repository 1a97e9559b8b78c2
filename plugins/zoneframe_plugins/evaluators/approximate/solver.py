"""From a patrol to its approximate figures."""

import zoneframe as zf
from zoneframe_plugins.evaluators.approximate.iteration import iterate
from zoneframe_plugins.evaluators.approximate.pooling import pooling, team_blocking
from zoneframe_plugins.evaluators.queueing.measures import queue_metrics, saturated_metrics
from zoneframe_plugins.evaluators.queueing.patrol import Patrol

MOST_ROUNDS = 3000
MOST_UNITS = 5000
UNSETTLED = (
    "Larson's approximation did not converge for some zones, so their figures are rough. "
    "A zone on the edge of overload can cause this; check it with the simulation evaluator."
)


def solve_approximately(patrol: Patrol) -> zf.ZoneMetrics:
    if patrol.base_load >= patrol.unit_count:
        return saturated_metrics(patrol, "larson")
    check_size(patrol)
    preferences = patrol.preferences
    prompt, load, settled = iterate(
        patrol.call_mix,
        patrol.travel_minutes,
        patrol.homes,
        preferences,
        pooling(preferences, patrol.call_mix),
        team_blocking(patrol.unit_count),
        patrol.base_load,
        patrol.load_per_travel_minute,
        patrol.queued_travel_minutes,
        MOST_ROUNDS,
    )
    return queue_metrics(patrol, prompt, load, "larson", () if settled else (UNSETTLED,))


def check_size(patrol: Patrol) -> None:
    if patrol.unit_count > MOST_UNITS:
        raise zf.InputError(
            f"a zone has {patrol.unit_count:,} units, and a queue model takes {MOST_UNITS:,} at "
            'most. Check that units counts cars on duty at once, or use the "additive" evaluator.'
        )
