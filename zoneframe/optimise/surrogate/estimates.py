"""A surrogate's answers, in the place of the evaluator's."""

import math

import attrs
import numpy as np

from zoneframe.evaluation.shifts import merge_shifts
from zoneframe.evaluation.zones import MEMO_SIZE, shift_zones, zone_key
from zoneframe.model.algebra import Linear
from zoneframe.model.arrays import Bools, Ints
from zoneframe.model.demand import Demand
from zoneframe.model.geography.city import City
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.plugin.faults import FAULTS, failure
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import SurrogateModel
from zoneframe.toolkit.estimates import estimate_queue


@attrs.frozen(eq=False)
class Estimates:
    """A surrogate's answers under one demand, memoised."""

    model: Named[SurrogateModel]
    city: City
    demand: Demand
    known: dict[tuple[int, bytes], ZoneMetrics] = attrs.field(factory=dict)

    def __call__(self, zone: int, members: Bools, units: Ints | None = None) -> ZoneMetrics:
        key = zone, zone_key(members, units)
        metrics = self.known.get(key)
        if metrics is None:
            beats = np.flatnonzero(members)
            try:
                metrics = self.model.plugin.estimate(zone, beats, self.demand)
                if not math.isfinite(metrics.workload_hours):
                    raise ValueError(f"workload_hours is {metrics.workload_hours}")
            except FAULTS as error:
                raise failure(self.model.label, error) from error
            if units is not None or self._has_patrol:
                metrics = self._requeued(metrics, beats, units)
            if len(self.known) >= MEMO_SIZE // 10:
                self.known.clear()
            self.known[key] = metrics
        return metrics

    def workload(self, zones: int) -> Linear | None:
        shape = len(self.city.beats), zones
        with self.model.blamed() as model:
            offer = getattr(model, "workload", None)
            linear: Linear | None = offer(self.demand) if callable(offer) else None
            if linear and not (linear.slope.shape == shape and np.isfinite(linear.slope).all()):
                raise ValueError(f"workload() needs finite slopes of shape {shape}")
        return linear

    @property
    def _has_patrol(self) -> bool:
        patrol = self.demand.patrol
        return any(each.changes_queue for each in (patrol, *patrol.shifts.values()))

    def _requeued(self, estimate: ZoneMetrics, beats: Ints, units: Ints | None) -> ZoneMetrics:
        """A surrogate is told of beats alone. Its work and travel are kept, and the queue is
        worked out for the units and the patrol that the zone really has."""
        shifts = self.demand.shifts
        zones = shift_zones(self.city, self.demand, beats, units)
        parts = [estimate_queue(zone, estimate.travel_minutes or 0.0) for zone in zones]
        whole = merge_shifts(shifts, zones, parts) if shifts else parts[0]
        if estimate.travel_minutes is None:
            return ZoneMetrics(
                workload_hours=estimate.workload_hours, calls=estimate.calls, units=whole.units
            )
        on_duty = int(np.max([zone.units for zone in zones], axis=0).sum())
        return attrs.evolve(
            whole,
            workload_hours=estimate.workload_hours,
            busy=np.full(on_duty, min(whole.utilization or 0.0, 1.0)),
            beat_travel_minutes=estimate.beat_travel_minutes,
            method=estimate.method,
        )
