"""One zone in one shift, with any number of units."""

from collections.abc import Callable
from functools import cached_property

import attrs
import numpy as np

from zoneframe.model.arrays import Ints
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.zone import Zone
from zoneframe.toolkit.estimates import estimate_queue
from zoneframe.toolkit.posts import Posting


@attrs.frozen(eq=False, slots=False)
class StaffedZone:
    """Each answer is worked out once."""

    zone: Zone
    """With today's posts."""
    evaluator: Callable[[Zone], ZoneMetrics]
    _posts: dict[int, Ints] = attrs.field(factory=dict)
    _estimates: dict[int, ZoneMetrics] = attrs.field(factory=dict)
    _figures: dict[int, ZoneMetrics] = attrs.field(factory=dict)

    def posts(self, count: int) -> Ints:
        if count not in self._posts:
            self._posts[count] = self._posting.posts(count)
        return self._posts[count]

    def evaluate(self, count: int) -> ZoneMetrics:
        if count not in self._figures:
            self._figures[count] = self.evaluator(attrs.evolve(self.zone, units=self.posts(count)))
        return self._figures[count]

    def estimate(self, count: int) -> ZoneMetrics:
        if count not in self._estimates:
            zone = self.zone
            travel = 0.0 if zone.travel_minutes is None else self._posting.travel_minutes(count)
            staffed = attrs.evolve(zone, units=self._posting.stepwise_posts(count))
            self._estimates[count] = estimate_queue(staffed, travel)
        return self._estimates[count]

    @cached_property
    def _posting(self) -> Posting:
        zone = self.zone
        # Without travel times, all that can be said is that a beat's own unit is the nearest.
        travel = 1 - np.eye(len(zone.units)) if zone.travel_minutes is None else zone.travel_minutes
        load = float(zone.calls_per_hour @ (zone.on_scene_minutes + travel.diagonal())) / 60
        return Posting(zone.units, travel, zone.calls_per_hour, load)
