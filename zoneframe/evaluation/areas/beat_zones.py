"""Zones of drawn beats: calls arise by area, and units stand in the beats' centres."""

from functools import cached_property, partial

import attrs
import numpy as np

from zoneframe.evaluation.areas.pooling import Pooling, beat_city, beat_demand
from zoneframe.evaluation.zones import ZoneMemo, ZoneSolver, under, zone_key
from zoneframe.model.algebra import Linear
from zoneframe.model.arrays import Bools, Floats, Ints
from zoneframe.model.demand import Demand
from zoneframe.model.evaluation import Drawing, Evaluation, Setting, setting_of
from zoneframe.model.geography.city import City
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.units import study_posts

MOST_AREAS = 1000
"""In a larger zone, the calls of each beat are pooled. A zone's travel is a dense matrix."""
_POOLED = (
    "A zone has more than {:,} areas, so each beat's calls were pooled for its queue. Mean travel "
    "allows for every area, but the share of calls within a target is approximate."
)


@attrs.frozen(eq=False, slots=False)
class BeatZones:
    memo: ZoneMemo
    """It solves zones made of areas."""
    drawing: Drawing
    city: City
    """Of beats."""
    demand: Demand
    most_areas: int = MOST_AREAS
    _known: dict[bytes, ZoneMetrics] = attrs.field(factory=dict, init=False)

    @classmethod
    def of(cls, memo: ZoneMemo, drawing: Drawing, units: Ints, posts: Ints) -> "BeatZones":
        """`units` are each beat's, and `posts` the same by shift."""
        areas, demand = drawing.plan, memo.solver.demand
        pool = Pooling(areas.labels, len(areas.zone_ids), np.asarray(demand.calls))
        city = beat_city(areas.city, areas.zone_ids, pool, drawing.centres, units)
        return cls(memo, drawing, city, beat_demand(demand, pool, posts))

    def __call__(self, zone: int, members: Bools, units: Ints | None = None) -> ZoneMetrics:
        key = zone_key(members, units)
        if key not in self._known:
            self._known[key] = self._solve(zone, members, units)
        return self._known[key]

    def workload(self, zones: int) -> Linear | None:
        return self._pooled.workload(zones)

    def setting_under(self, setting: Setting, demand: Demand) -> Setting:
        """`demand` is by area. The beats keep their centres."""
        areas = attrs.evolve(setting_of(self.drawing.plan), demand=demand)
        today = self.drawing.today and partial(_today_under, self.drawing.today(), demand)
        drawing = Drawing(Evaluation(areas, self.drawing.plan.labels), self.drawing.centres, today)
        other = self.of(self.memo.under(demand), drawing, self.city.units, self._posts)
        other = attrs.evolve(other, most_areas=self.most_areas)
        return attrs.evolve(setting, demand=other.demand, measure=other, drawing=drawing)

    @cached_property
    def _pooled(self) -> ZoneMemo:
        return ZoneMemo(ZoneSolver(self.city, self.demand, self.memo.solver.evaluator))

    @cached_property
    def _posts(self) -> Ints:
        return study_posts(self.city, self.demand)

    def _solve(self, zone: int, members: Bools, units: Ints | None) -> ZoneMetrics:
        labels = self.drawing.plan.labels
        areas = members[labels]
        if self.memo.solver.is_additive or not 0 < areas.sum() <= self.most_areas:
            pooled = self._pooled(zone, members, units)
            if areas.sum() <= MOST_AREAS or pooled.travel_minutes is None:
                return pooled
            return attrs.evolve(pooled, warnings=(*pooled.warnings, _POOLED.format(MOST_AREAS)))
        centres, posts = self.drawing.centres[members], self._posts[:, members]
        posts = posts if units is None else units
        by_area = np.zeros((len(posts), len(labels)), dtype=np.int64)
        by_area[:, centres] = posts
        beats = (members.cumsum() - 1)[labels[areas]]
        pool = Pooling(beats, len(centres), np.asarray(self.memo.solver.demand.calls)[areas])
        return _by_beat(self.memo(zone, areas, by_area[:, areas]), pool, centres, posts)


def _by_beat(metrics: ZoneMetrics, pool: Pooling, centres: Ints, posts: Ints) -> ZoneMetrics:
    """An evaluator lists places and units in the order of the areas, and a plan in the beats'."""
    order = np.argsort(np.argsort(np.repeat(centres, posts.max(axis=0)), kind="stable"))

    def pooled(by_area: Floats | None) -> Floats | None:
        return None if by_area is None else pool.mean(by_area)

    def by_unit(figures: Floats | None) -> Floats | None:
        return None if figures is None or len(figures) != len(order) else figures[order]

    sent, outside = by_unit(metrics.dispatch_fractions), None
    if sent is not None:
        sent = np.array([pool.total(row) for row in sent]).reshape(-1, pool.size)
        homes = np.repeat(np.arange(pool.size), posts.max(axis=0))
        outside = max(float(sent.sum() - sent[np.arange(len(homes)), homes].sum()), 0.0)
    return attrs.evolve(
        metrics,
        beat_travel_minutes=pooled(metrics.beat_travel_minutes),
        beat_wait_minutes=pooled(metrics.beat_wait_minutes),
        busy=by_unit(metrics.busy),
        unit_travel_minutes=by_unit(metrics.unit_travel_minutes),
        dispatch_fractions=sent,
        outside_share=outside,
        shifts={
            name: _by_beat(part, pool, centres, row[None])
            for (name, part), row in zip(metrics.shifts.items(), posts, strict=False)
        },
        states=None,
    )


def _today_under(today: Evaluation | None, demand: Demand) -> Evaluation | None:
    return today and Evaluation(under(setting_of(today), demand), today.labels)
