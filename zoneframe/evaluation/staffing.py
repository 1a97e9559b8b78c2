"""Gives each plan its posts, by asking the staffing plugin about each shift."""

from collections.abc import Callable, Iterator
from itertools import zip_longest
from typing import Any

import attrs
import numpy as np

from zoneframe.evaluation.staffed_zone import StaffedZone
from zoneframe.evaluation.zones import MEMO_SIZE, ZoneSolver
from zoneframe.model.arrays import Ints, ints
from zoneframe.model.evaluation import Evaluation, Setting, setting_of
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.units import shift_names, units_by_zone
from zoneframe.plugin.checks import check_posts
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Staffing
from zoneframe.plugin.shift_plan import ShiftPlan
from zoneframe.toolkit.zone_inputs import zone_of


@attrs.frozen(eq=False)
class Staffer:
    """Posts are chosen for the design demand, and stay the same under any other."""

    staffing: Named[Staffing]
    design: Setting
    """Under the design demand, with the real evaluator, and with no staffing of its own."""
    solver: ZoneSolver
    within_limits: Callable[[Evaluation], bool] | None = None
    """Where this rejects the plugin's first choice, its fallbacks are tried."""
    keeps_today: bool = False
    """Whether today's borders keep today's posts."""
    _zones: dict[tuple[int, bytes], StaffedZone] = attrs.field(factory=dict)
    _plans: dict[tuple[int, bytes], Ints] = attrs.field(factory=dict, init=False)

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return Staffer, attrs.astuple(self, recurse=False)[:5]  # without its memory

    def __call__(self, plan: Evaluation) -> Ints:
        key = len(plan.zone_ids), plan.labels.tobytes()
        posts = self._plans.get(key)
        if posts is None:
            if len(self._plans) >= MEMO_SIZE // 10:
                self._plans.clear()
            posts = self._plans[key] = self._choose(plan)
        return posts

    def anew(self, plan: Evaluation) -> Ints:
        """The posts that a plan with these borders gets when it is read from a file."""
        return (attrs.evolve(self, keeps_today=False) if self.keeps_today else self)(plan)

    @property
    def is_fixed_rule(self) -> bool:
        return bool(getattr(self.staffing.plugin, "fixed_rule", False))

    def violations(self, plan: Evaluation) -> list[str]:
        """How a plan's own posts break the policy."""
        judge = getattr(self.staffing.plugin, "violations", None)
        if not callable(judge):
            return []
        with self.staffing.blamed():
            return [
                f"{self.staffing.name}: {text}"
                for shift, units in zip(self.shifts(plan), plan.units, strict=True)
                for text in judge(shift, units)
            ]

    def shifts(self, plan: Evaluation) -> list[ShiftPlan]:
        design = self.design
        return [
            _Shift(
                city=design.city,
                demand=design.demand,
                name=name,
                zone_ids=plan.zone_ids,
                labels=plan.labels,
                units=design.posts[row],
                kept=_kept(plan, design, row),
                staffer=self,
                row=row,
            )
            for row, name in enumerate(shift_names(design.demand))
        ]

    def zone(self, row: int, members: Ints) -> StaffedZone:
        key = row, members.tobytes()
        zone = self._zones.get(key)
        if zone is None:
            if len(self._zones) >= MEMO_SIZE // 10:
                self._zones.clear()
            city, demand, posts = self.design.city, self.design.demand, self.design.posts
            shift = demand.shifts[row] if demand.shifts else None
            inputs = zone_of(city, demand, members, posts[row, members], shift)
            zone = self._zones[key] = StaffedZone(inputs, self.solver.evaluate)
        return zone

    def _choose(self, plan: Evaluation) -> Ints:
        design = self.design
        if self.keeps_today and not plan.moves:
            return design.posts
        choices = self._choices(self.shifts(plan))
        first = next(choices)
        if self.within_limits is None:
            return first
        if plan.zone_ids != design.zone_ids:
            known = setting_of(plan).current_ids
            design = attrs.evolve(design, zone_ids=plan.zone_ids, current_ids=known)
        posts: Ints | None = first
        while posts is not None:
            if self.within_limits(Evaluation(design, plan.labels, units=posts)):
                return posts
            posts = next(choices, None)
        return first

    def _choices(self, shifts: list[ShiftPlan]) -> Iterator[Ints]:
        beats = len(self.design.city.beats)
        with self.staffing.blamed() as plugin:
            posts = [check_posts(plugin.staff(shift), beats) for shift in shifts]
        yield ints(posts)
        offer = getattr(plugin, "fallbacks", lambda shift: ())
        with self.staffing.blamed():
            others = [[check_posts(each, beats) for each in offer(shift)] for shift in shifts]
        for rows in zip_longest(*others):
            posts = [old if new is None else new for old, new in zip(posts, rows, strict=True)]
            yield ints(posts)


def staffer_of(setting: Setting) -> Staffer | None:
    """None where units move with their beats."""
    return setting.staffing if isinstance(setting.staffing, Staffer) else None


def restaffed(setting: Setting, **changes: Any) -> Setting:
    """The setting with some fields of its staffer changed."""
    staffer = staffer_of(setting)
    return attrs.evolve(setting, staffing=staffer and attrs.evolve(staffer, **changes))


def _kept(plan: Evaluation, design: Setting, row: int) -> Ints:
    zones, today, units = len(plan.zone_ids), design.today, design.posts[row]
    if today is None or design.current is None:
        return ints(np.bincount(plan.labels, units, zones))
    if today.zone_ids == plan.zone_ids:
        return ints(list(units_by_zone(today.units[row], today.labels, today.zone_ids).values()))
    follow = (design.current >= zones) | (plan.labels >= len(today.zone_ids))
    return ints(np.bincount(np.where(follow, plan.labels, design.current), units, zones))


@attrs.frozen(eq=False, slots=False, kw_only=True, repr=False)
class _Shift(ShiftPlan):
    _staffer: Staffer
    _row: int
    _zones: dict[int, StaffedZone] = attrs.field(factory=dict)

    def posts(self, counts: Ints) -> Ints:
        posts = np.array(self.units)
        with_beats = np.bincount(self.labels, self.units, len(self.zone_ids))
        for zone in np.flatnonzero(with_beats != counts).tolist():
            if (members := self.labels == zone).any():
                posts[members] = self._zone(zone).posts(int(counts[zone]))
        return posts

    def estimate(self, zone: int, count: int) -> ZoneMetrics:
        if zone not in self._zones and zone not in self.labels:  # a draft may leave one empty
            return ZoneMetrics(workload_hours=0.0, calls=0.0, units=count)
        return self._zone(zone).estimate(count)

    def evaluate(self, zone: int, count: int) -> ZoneMetrics:
        return self._zone(zone).evaluate(count)

    def _zone(self, zone: int) -> StaffedZone:
        if zone not in self._zones:
            self._zones[zone] = self._staffer.zone(self._row, np.flatnonzero(self.labels == zone))
        return self._zones[zone]
