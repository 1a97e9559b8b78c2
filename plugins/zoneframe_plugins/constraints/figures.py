"""The figures that a plan can be held to. Less is better in each, and a missing one is infinite."""

import math
from typing import Literal

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.queue_figures import missing_queue_figures, priority_named

Figure = Literal[
    "response_minutes", "response_p90_minutes", "travel_minutes", "wait_minutes",
    "wait_probability", "outside_share", "utilization", "workload_hours", "calls",
    "workload_gap_hours", "border_km",
]  # fmt: skip
BY_PRIORITY = ("response_minutes", "response_p90_minutes", "travel_minutes", "wait_minutes")


@attrs.frozen
class Gauge:
    """Reads one figure off plans: for the city, for each zone or for each beat."""

    figure: Figure
    priority: str | None

    def of_city(self, plan: zf.Evaluation) -> float:
        if self.figure == "border_km":
            return plan.border_length
        zones = plan.zones.values()
        if self.figure == "workload_gap_hours":
            return float(np.ptp([zone.workload_hours for zone in zones]))
        values = list(self.of_zones(plan).values())
        if self.figure in ("workload_hours", "calls") or math.inf in values:
            return sum(values)
        priority = priority_named(self.priority, plan.demand)
        if self.figure == "response_p90_minutes":
            return plan.response_percentile(90, priority) or 0.0
        weights = [
            zone.units if self.figure == "utilization" else _part(zone, priority).calls
            for zone in zones
        ]
        return float(np.dot(values, weights)) / (sum(weights) or 1.0)

    def of_zones(self, plan: zf.Evaluation) -> dict[str, float]:
        if self.figure == "border_km":
            sides = plan.labels[plan.borders.edges]
            lengths = plan.borders.weights * (sides[:, 0] != sides[:, 1])
            totals = np.bincount(sides.ravel(), lengths.repeat(2), len(plan.zone_ids))
            return dict(zip(plan.zone_ids, totals.tolist(), strict=True))
        priority = priority_named(self.priority, plan.demand)
        return {name: self._of_zone(zone, priority) for name, zone in plan.zones.items()}

    def of_beats(self, plan: zf.Evaluation) -> dict[str, float]:
        """A beat's own response or travel, and its zone's figure otherwise. Where beats are
        redrawn, each area has the figure of its beat."""
        zones = self.of_zones(plan)
        beats = {beat: zones[zone] for beat, zone in plan.assignment.items()}
        if self.priority is None and self.figure in ("response_minutes", "travel_minutes"):
            own = {beat: getattr(figures, self.figure) for beat, figures in plan.beats.items()}
            beats |= {beat: value for beat, value in own.items() if value is not None}
        if plan.areas is None:
            return beats
        return {area: beats[beat] for area, beat in plan.areas.items()}

    def _of_zone(self, zone: zf.ZoneMetrics, priority: str | None) -> float:
        if self.figure == "response_p90_minutes":
            value = zone.response_percentile(90, priority)
        else:
            value = getattr(_part(zone, priority), self.figure)
        if value is not None:
            return float(value)
        if not zone.calls:
            return 0.0
        if not zone.overloaded:
            raise missing_queue_figures()
        return math.inf


def _part(zone: zf.ZoneMetrics, priority: str | None) -> zf.ZoneMetrics | zf.PriorityMetrics:
    if priority is not None and priority not in zone.priorities:
        raise missing_queue_figures()
    return zone if priority is None else zone.priorities[priority]
