"""Says why the workload that the model gives is not the hours that a log shows."""

from collections.abc import Iterable

import numpy as np

from zoneframe.model.demand import Demand
from zoneframe.model.metrics import ZoneMetrics

_CLOSE_SHARE = 0.02


def hours_gap(observed: Demand, modelled: Demand, zones: Iterable[ZoneMetrics]) -> list[str]:
    """One sentence, or none where the two agree or the log gives no hours.

    `zones` are today's, as evaluated on the demand `modelled`, which may be a forecast.
    """
    if observed.log is None or observed.hours is None or observed.calls is None:
        return []
    assert modelled.calls is not None
    zones = list(zones)
    logged, workload = observed.hours.sum(), sum(zone.workload_hours for zone in zones)
    if abs(workload - logged) <= _CLOSE_SHARE * logged:
        return []
    calls, trips = observed.calls.sum(), observed.log.travel_minutes
    on_scene = np.average(observed.on_scene_minutes, weights=observed.calls)
    causes = []
    if abs(modelled.calls.sum() - calls) > _CLOSE_SHARE / 2 * calls:
        causes.append(f"It is for {modelled.calls.sum():,.0f} calls, and the log has {calls:,.0f}.")
    in_model, in_log = 60 * workload / modelled.calls.sum(), 60 * logged / calls
    if abs(in_model - in_log) > _CLOSE_SHARE / 2 * in_log:
        causes.append(
            f"Beyond {on_scene:.1f} minutes on scene, it gives a call {in_model - on_scene:.1f} "
            f"for travel and any further units, and the log shows {in_log - on_scene:.1f} for "
            "the first unit's travel."
        )
        if (instant := np.mean(trips == 0)) > _CLOSE_SHARE:
            causes.append(f"Every call gets a trip, and {instant:.0%} of the log's had none.")
    lead = f"The log shows {logged:,.0f} hours of work a year, and the model has {workload:,.0f}."
    return [" ".join([lead, *causes])]
