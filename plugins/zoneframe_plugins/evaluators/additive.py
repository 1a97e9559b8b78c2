"""Workload as a plain sum over beats."""

from typing import ClassVar

import attrs

import zoneframe as zf
from zoneframe.toolkit import estimate_queue


@attrs.frozen
class Additive:
    """Sums the beats' observed hours, or else calls × on-scene time. No queue figures."""

    additive: ClassVar[bool] = True
    reads_patrol: ClassVar[bool] = True

    def evaluate(self, zone: zf.Zone) -> zf.ZoneMetrics:
        hours = zone.observed_hours
        if hours is None:
            hours = zone.calls_per_hour * zone.on_scene_minutes * (zf.HOURS_PER_YEAR / 60)
        workload, units = float(hours.sum()), int(zone.units.sum())
        if zone.observed_hours is None and zone.patrol.units_per_call != 1:
            workload = estimate_queue(zone, 0.0).workload_hours
        away = zone.patrol.out_of_service
        return zf.ZoneMetrics(
            workload_hours=workload,
            calls=float(zone.calls_per_hour.sum()) * zf.HOURS_PER_YEAR,
            units=units,
            utilization=workload / zf.HOURS_PER_YEAR / units + away if units else None,
            method="additive",
        )
