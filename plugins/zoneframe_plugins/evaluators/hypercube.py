"""The paper's queue model, solved exactly."""

from typing import Literal

import attrs

import zoneframe as zf
from zoneframe_plugins.evaluators.queueing.patrol import Patrol, check_service_minutes

MOST_EXACT_UNITS = 28


@attrs.frozen(kw_only=True)
class Hypercube:
    """Larson's hypercube queue, solved exactly: workload, travel, waits and each unit's load."""

    service_minutes: float | None = attrs.field(default=None, validator=check_service_minutes)
    """Fix the time that a call keeps a unit busy. By default it is on-scene time plus the
    zone's mean travel time."""
    max_exact_units: int = attrs.field(
        default=20, validator=[attrs.validators.ge(1), attrs.validators.le(MOST_EXACT_UNITS)]
    )
    """The largest zone to solve exactly, at one unit a beat; at most 28. Each further unit
    doubles time and memory. Units that share a beat count for less."""
    too_large: Literal["larson", "refuse"] = "larson"
    """What to do with a larger zone: approximate it with a warning, or stop with an error."""

    def evaluate(self, zone: zf.Zone) -> zf.ZoneMetrics:
        from zoneframe_plugins.evaluators.exact.solver import solve_exactly

        return solve_exactly(Patrol.of(zone, self.service_minutes))
