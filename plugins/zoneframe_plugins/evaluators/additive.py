"""Workload as a plain sum over beats."""

from typing import ClassVar

import attrs

import zoneframe as zf


@attrs.frozen
class Additive:
    """Sums the beats' observed hours, or else calls × on-scene time. No queue figures."""

    additive: ClassVar[bool] = True

    def evaluate(self, zone: zf.Zone) -> zf.ZoneMetrics:
        hours = zone.observed_hours
        if hours is None:
            hours = zone.calls_per_hour * zone.on_scene_minutes * (zf.HOURS_PER_YEAR / 60)
        return zf.ZoneMetrics(
            workload_hours=float(hours.sum()),
            calls=float(zone.calls_per_hour.sum()) * zf.HOURS_PER_YEAR,
            units=int(zone.units.sum()),
            method="additive",
        )
