"""The paper's queue model, solved exactly."""

from functools import partial
from typing import ClassVar, Literal

import attrs

import zoneframe as zf
from zoneframe.toolkit import ge, le
from zoneframe_plugins.evaluators.exact.posts import posts_of
from zoneframe_plugins.evaluators.exact.precision import ROUGH_TOLERANCE, TOLERANCE
from zoneframe_plugins.evaluators.larson import Larson
from zoneframe_plugins.evaluators.queueing.handling import with_handling
from zoneframe_plugins.evaluators.queueing.queue import Queue, check_service_minutes

MOST_EXACT_UNITS = 28
MOST_UNITS_IN_ALL = 200
"""However few beats they share: the sweeps needed grow with the number of units."""


@attrs.frozen(kw_only=True)
class Hypercube:
    """Larson's hypercube queue, solved exactly: workload, travel, waits and each unit's load."""

    reads_patrol: ClassVar[bool] = True

    service_minutes: float | None = attrs.field(default=None, validator=check_service_minutes)
    """Fix the time that a call keeps a unit busy. By default it is on-scene time plus the
    zone's mean travel time."""
    max_exact_units: int = attrs.field(default=20, validator=[ge(1), le(MOST_EXACT_UNITS)])
    """The largest zone to solve exactly, at one unit a beat; at most 28. Each further unit
    doubles time and memory. Units that share a beat count for less."""
    too_large: Literal["larson", "refuse"] = "larson"
    """What to do with a larger zone: approximate it with a warning, or stop with an error."""
    tolerance: float = attrs.field(default=TOLERANCE, validator=[ge(1e-12), le(0.1)])
    """Stop once a sweep changes the state probabilities by less than this, in all."""

    def prepare(self) -> None:
        from zoneframe_plugins.evaluators.exact.steady import steady_state
        from zoneframe_plugins.kernels import compile_ahead

        compile_ahead(steady_state, "evaluator", "hypercube")

    def rough(self) -> "Hypercube":
        """The same model, solved to about four digits in a third of the time."""
        return attrs.evolve(self, tolerance=max(self.tolerance, ROUGH_TOLERANCE))

    def evaluate(self, zone: zf.Zone) -> zf.ZoneMetrics:
        queue = Queue.of(zone, self.service_minutes)
        states = posts_of(tuple(zone.units.tolist())).state_count
        if states <= 1 << self.max_exact_units and queue.unit_count <= MOST_UNITS_IN_ALL:
            from zoneframe_plugins.evaluators.exact.solver import solve_exactly

            solve = partial(solve_exactly, tolerance=self.tolerance)
            if not zone.patrol.changes_dispatch:
                return with_handling(solve(queue), zone)
            from zoneframe_plugins.evaluators.tied.solver import solve_tied

            return solve_tied(zone, queue, solve, rough=self.tolerance >= ROUGH_TOLERANCE)
        if self.too_large == "refuse":
            raise zf.InputError(
                f"a zone of {queue.unit_count} units is too large to solve exactly with "
                f'max_exact_units = {self.max_exact_units}. Set too_large = "larson" to '
                f"approximate it, or raise the limit, to {MOST_EXACT_UNITS} at most."
            )
        warning = (
            f"Zones beyond max_exact_units = {self.max_exact_units} were not solved exactly. "
            "Their figures come from the larson approximation, whose mean travel is usually "
            "within 2%. Raise the limit in [evaluator] to solve larger zones exactly."
        )
        metrics = Larson(service_minutes=self.service_minutes).evaluate(zone)
        return attrs.evolve(metrics, warnings=(warning, *metrics.warnings))
