"""The paper's queue model, approximated for zones of any size."""

from typing import ClassVar

import attrs

import zoneframe as zf
from zoneframe_plugins.evaluators.queueing.handling import with_handling
from zoneframe_plugins.evaluators.queueing.queue import Queue, check_service_minutes


@attrs.frozen(kw_only=True)
class Larson:
    """Larson's approximation of the hypercube queue: all its figures, for zones of any size."""

    reads_patrol: ClassVar[bool] = True

    service_minutes: float | None = attrs.field(default=None, validator=check_service_minutes)
    """Fix the time that a call keeps a unit busy. By default it is on-scene time plus the
    zone's mean travel time."""

    def evaluate(self, zone: zf.Zone) -> zf.ZoneMetrics:
        queue = Queue.of(zone, self.service_minutes)
        if zone.patrol.changes_dispatch:
            from zoneframe_plugins.evaluators.tied.solver import solve_tied

            return solve_tied(zone, queue)
        from zoneframe_plugins.evaluators.approximate.solver import solve_approximately

        return with_handling(solve_approximately(queue), zone)
