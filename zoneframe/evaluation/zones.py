"""Evaluates zones with the real evaluator, each set of beats once."""

from collections.abc import Iterable

import attrs
import numpy as np

from zoneframe.evaluation.shifts import merge_shifts
from zoneframe.evaluation.zone_inputs import zone_of
from zoneframe.model.algebra import Linear, sum_over_beats
from zoneframe.model.arrays import Bools, Ints
from zoneframe.model.city import City
from zoneframe.model.demand import Demand, Shift
from zoneframe.model.evaluation import Setting
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.zone import Zone
from zoneframe.plugin.checks import check_metrics
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Evaluator
from zoneframe.runtime.workers import Workers

MEMO_SIZE = 50_000


@attrs.frozen(eq=False)
class ZoneSolver:
    """From a set of beats to its figures, over all shifts."""

    city: City
    demand: Demand
    evaluator: Named[Evaluator]

    def __call__(self, members: Ints) -> ZoneMetrics:
        if not self.demand.shifts:
            return self._evaluate(self._zone(members, None))
        zones = [self._zone(members, shift) for shift in self.demand.shifts]
        return merge_shifts(self.demand.shifts, zones, [self._evaluate(zone) for zone in zones])

    def _zone(self, members: Ints, shift: Shift | None) -> Zone:
        return zone_of(self.city, self.demand, members, (shift or self.city).units[members], shift)

    @property
    def is_additive(self) -> bool:
        return bool(getattr(self.evaluator.plugin, "additive", False))

    def _evaluate(self, zone: Zone) -> ZoneMetrics:
        with self.evaluator.blamed() as evaluator:
            return check_metrics(evaluator.evaluate(zone), zone)


@attrs.frozen(eq=False)
class ZoneMemo:
    """A solver with a memory. A zone's figures depend on its beats alone, not on its id."""

    solver: ZoneSolver
    known: dict[bytes, ZoneMetrics] = attrs.field(factory=dict)

    def __call__(self, zone: int, members: Bools) -> ZoneMetrics:
        key = members.tobytes()
        return self.known.get(key) or self.keep(key, self.solver(np.flatnonzero(members)))

    def __reduce__(self) -> tuple[type, tuple[ZoneSolver]]:
        return ZoneMemo, (self.solver,)  # a remote worker starts with an empty memory

    def workload(self, zones: int) -> Linear | None:
        if not self.solver.is_additive:
            return None
        alone = np.eye(len(self.solver.city.beats), dtype=bool)
        return sum_over_beats(np.array([self(0, beat).workload_hours for beat in alone]), zones)

    def knows(self, plan: Ints) -> bool:
        return all((plan == zone).tobytes() in self.known for zone in set(plan.tolist()))

    def keep(self, key: bytes, metrics: ZoneMetrics) -> ZoneMetrics:
        if len(self.known) >= MEMO_SIZE:
            self.known.clear()
        self.known[key] = metrics
        return metrics


def prefetch(memos: Iterable[ZoneMemo], plans: list[Ints], workers: Workers, stage: str) -> None:
    """Solve in parallel every zone of `plans` that a memo does not know yet."""
    zones = {}
    for labels in plans:
        for zone in np.unique(labels):
            members = labels == zone
            zones[members.tobytes()] = np.flatnonzero(members)
    missing = [(memo, key) for memo in memos for key in zones if key not in memo.known]
    answers = workers.map(_solve, [(memo.solver, zones[key]) for memo, key in missing], stage)
    for (memo, key), metrics in zip(missing, answers, strict=False):  # shorter if stopped
        memo.keep(key, metrics)


def _solve(task: tuple[ZoneSolver, Ints]) -> ZoneMetrics:
    solver, members = task
    return solver(members)


def memo_of(setting: Setting) -> ZoneMemo:
    assert isinstance(setting.measure, ZoneMemo)
    return setting.measure


def under(setting: Setting, demand: Demand) -> Setting:
    """The same setting with other calls, and an empty memory."""
    solver = attrs.evolve(memo_of(setting).solver, demand=demand)
    return attrs.evolve(setting, demand=demand, measure=ZoneMemo(solver))
