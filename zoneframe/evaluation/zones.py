"""Evaluates zones with the real evaluator, each set of beats and posts once."""

from collections.abc import Iterable
from typing import Protocol, cast

import attrs
import numpy as np

from zoneframe.evaluation.patrolled import evaluate_zone
from zoneframe.evaluation.shifts import merge_shifts
from zoneframe.model.algebra import Linear, sum_over_beats
from zoneframe.model.arrays import Bools, Ints
from zoneframe.model.demand import Demand
from zoneframe.model.evaluation import Evaluation, Setting, ZoneFigures, setting_of, staffed_zones
from zoneframe.model.geography.city import City
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.zone import Zone
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Evaluator
from zoneframe.runtime.workers import Workers
from zoneframe.toolkit.zone_inputs import zone_of

MEMO_SIZE = 50_000


@attrs.frozen(eq=False)
class ZoneSolver:
    """From a set of beats to its figures, over all shifts."""

    city: City
    demand: Demand
    evaluator: Named[Evaluator]

    def __call__(self, members: Ints, units: Ints | None = None) -> ZoneMetrics:
        """`units` are the posts in the `members` by shift, where they differ from the study's."""
        shifts = self.demand.shifts
        zones = shift_zones(self.city, self.demand, members, units)
        figures = [self.evaluate(zone) for zone in zones]
        return merge_shifts(shifts, zones, figures) if shifts else figures[0]

    @property
    def is_additive(self) -> bool:
        return bool(getattr(self.evaluator.plugin, "additive", False))

    def evaluate(self, zone: Zone) -> ZoneMetrics:
        return evaluate_zone(self.evaluator, zone)


@attrs.frozen(eq=False)
class ZoneMemo:
    """A solver with a memory. A zone's figures depend on its beats and posts, not on its id."""

    solver: ZoneSolver
    size: int = MEMO_SIZE
    known: dict[bytes, ZoneMetrics] = attrs.field(factory=dict, init=False)

    def __call__(self, zone: int, members: Bools, units: Ints | None = None) -> ZoneMetrics:
        key = zone_key(members, units)
        return self.known.get(key) or self.keep(key, self.solver(np.flatnonzero(members), units))

    def __reduce__(self) -> tuple[type, tuple[ZoneSolver, int]]:
        return ZoneMemo, (self.solver, self.size)  # a remote worker starts with an empty memory

    def workload(self, zones: int) -> Linear | None:
        if not self.solver.is_additive:
            return None
        alone = np.eye(len(self.solver.city.beats), dtype=bool)
        return sum_over_beats(np.array([self(0, beat).workload_hours for beat in alone]), zones)

    @property
    def memo(self) -> "ZoneMemo":
        return self

    def under(self, demand: Demand) -> "ZoneMemo":
        return attrs.evolve(self, solver=attrs.evolve(self.solver, demand=demand))

    def setting_under(self, setting: Setting, demand: Demand) -> Setting:
        return attrs.evolve(setting, demand=demand, measure=self.under(demand))

    def keep(self, key: bytes, metrics: ZoneMetrics) -> ZoneMetrics:
        if len(self.known) >= self.size:
            self.known.clear()
        self.known[key] = metrics
        return metrics


def shift_zones(city: City, demand: Demand, members: Ints, units: Ints | None) -> list[Zone]:
    """A zone in each of its shifts."""
    shifts = demand.shifts or (None,)
    posts = [(shift or city).units[members] for shift in shifts] if units is None else list(units)
    return [zone_of(city, demand, members, *each) for each in zip(posts, shifts, strict=True)]


def zone_key(members: Bools, units: Ints | None) -> bytes:
    return members.tobytes() if units is None else members.tobytes() + units.tobytes()


def prefetch(plans: Iterable[Evaluation], workers: Workers, stage: str) -> None:
    """Solve in parallel every zone of `plans` that is not known yet."""
    missing: dict[tuple[ZoneMemo, bytes], _Task] = {}
    for plan in plans:
        if workers.stop.is_due():
            return
        missing |= _unknown_zones(plan)
    answers = workers.map(_solve, list(missing.values()), stage)
    for (memo, key), metrics in zip(missing, answers, strict=False):  # shorter if stopped
        memo.keep(key, metrics)


def is_solved(plan: Evaluation) -> bool:
    return not _unknown_zones(plan)


_Task = tuple[ZoneSolver, Ints, Ints | None]


def _unknown_zones(plan: Evaluation) -> dict[tuple[ZoneMemo, bytes], _Task]:
    memo = setting_of(plan).measure
    if not isinstance(memo, ZoneMemo):
        return {}
    return {
        (memo, key): (memo.solver, np.flatnonzero(members), units)
        for _, members, units in staffed_zones(plan)
        if (key := zone_key(members, units)) not in memo.known
    }


def _solve(task: _Task) -> ZoneMetrics:
    solver, members, units = task
    return solver(members, units)


class RealFigures(ZoneFigures, Protocol):
    """The figures of the real evaluator, which solves zones made of beats or of areas."""

    @property
    def memo(self) -> ZoneMemo: ...

    def setting_under(self, setting: Setting, demand: Demand) -> Setting: ...


def memo_of(setting: Setting) -> ZoneMemo:
    return cast(RealFigures, setting.measure).memo


def current_by_place(setting: Setting) -> Ints | None:
    """Today's zone of each place that the solver knows: beats, or in a study of areas, areas."""
    today = setting.today
    if today is None or today.drawing is None:
        return setting.current
    return today.labels[today.drawing.labels]


def under(setting: Setting, demand: Demand) -> Setting:
    """The same setting with other calls and an empty memory. Plans keep their posts."""
    return cast(RealFigures, setting.measure).setting_under(setting, demand)
