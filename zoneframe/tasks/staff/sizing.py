"""The fewest units with which one zone meets the targets under one steady demand."""

import math
from collections.abc import Callable
from functools import cached_property

import attrs
import numpy as np

from zoneframe.errors import InputError
from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.targets import Targets
from zoneframe.model.zone import Zone
from zoneframe.plugin.checks import check_metrics
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Evaluator
from zoneframe.tasks.staff.findings import CurvePoint
from zoneframe.toolkit.posts import post_units
from zoneframe.toolkit.queues import queue_wait
from zoneframe.wording import number, percent

_AROUND = 2
"""How far a curve reaches to each side of today's units and of the need."""
_LONGEST_CURVE = 12
_ROUNDING = 1e-9


def first_true(holds: Callable[[int], bool], guess: int, low: int, high: int) -> int | None:
    """The least number from `low` to `high` for which a test holds that then keeps holding.

    Steps double from the guess, so a right guess takes two tests.
    """
    fails, passes, step = low - 1, high + 1, 1
    trial = min(max(guess, low), high)
    while passes - fails > 1:
        if holds(trial):
            passes, trial = trial, trial - step
        else:
            fails, trial = trial, trial + step
        step *= 2
        if not fails < trial < passes:
            trial = (fails + passes) // 2
    return passes if passes <= high else None


@attrs.frozen(eq=False, slots=False)
class Sizing:
    """One zone with any number of units. The evaluator decides, and closed forms only guess."""

    zone: Zone
    """With today's units."""
    evaluator: Named[Evaluator]
    targets: Targets
    target_minutes: float
    _solved: dict[int, ZoneMetrics] = attrs.field(factory=dict, init=False)

    @property
    def today(self) -> int:
        return int(self.zone.units.sum())

    def at_pace(self, pace: float) -> "Sizing":
        """The same zone with its calls multiplied."""
        hours = self.zone.observed_hours
        zone = attrs.evolve(
            self.zone,
            calls_per_hour=pace * self.zone.calls_per_hour,
            observed_hours=None if hours is None else pace * hours,
        )
        return attrs.evolve(self, zone=zone)

    def posts(self, units: int) -> Ints:
        return post_units(
            self.zone.units, units, self._travel, self.zone.calls_per_hour, self._load
        )

    def metrics(self, units: int) -> ZoneMetrics:
        if units not in self._solved:
            zone = attrs.evolve(self.zone, units=self.posts(units))
            with self.evaluator.blamed() as evaluator:
                self._solved[units] = check_metrics(evaluator.evaluate(zone), zone)
        return self._solved[units]

    def point(self, units: int) -> CurvePoint:
        metrics, targets = self.metrics(units), self.targets
        calls = metrics if targets.priority is None else metrics.priorities.get(targets.priority)
        share = calls and metrics.share_within(self.target_minutes, targets.priority)
        figures = {
            "wait_minutes": calls.wait_minutes if calls else None,
            "utilization": metrics.utilization,
            "share_within_target": share,
        }
        misses = []
        for key, figure in figures.items():
            if (limit := getattr(targets, key)) is None:
                continue
            if figure is None and not metrics.overloaded:
                raise self._no_figure(key)
            sign = -1 if key == "share_within_target" else 1
            if figure is None or metrics.overloaded or sign * (figure / limit - 1) > _ROUNDING:
                misses.append(key)
        return CurvePoint(
            units=units,
            travel_minutes=calls.travel_minutes if calls else None,
            overloaded=metrics.overloaded,
            misses=tuple(misses),
            method=metrics.method,
            **figures,
        )

    def meets(self, units: int) -> bool:
        return not self.point(units).misses

    @cached_property
    def fewest(self) -> int | None:
        """At least 1, since a zone is never left unattended. None if no number is enough."""
        if self._travel_forbids:
            return None
        found = first_true(self.meets, self._guess, 1, self._most)
        # Posts are whole and a simulation is noisy, so a figure need not improve at every step.
        while found is not None and (
            fewer := [units for units in self._near(found) if units < found and self.meets(units)]
        ):
            found = fewer[0]
        return found

    def curve(self) -> tuple[CurvePoint, ...]:
        return tuple(map(self.point, self._near(self.fewest or self._guess)))

    def reason(self) -> str | None:
        """Why no number of units is enough."""
        if self.fewest is not None:
            return None
        if self._travel_forbids:
            return (
                f"Travel alone rules out share_within_target: even with a free unit at every "
                f"post, only {percent(self._share_in_reach)} of calls can be reached within "
                f"{self.target_minutes:g} minutes. Lower the share, or raise [run] target_minutes."
            )
        point = self.point(self._most)
        figures = {
            "wait_minutes": f"the mean wait is {number(point.wait_minutes, 2)} minutes",
            "utilization": f"units are busy {percent(point.utilization)} of the time",
            "share_within_target": f"only {percent(point.share_within_target)} of calls are "
            f"reached within {self.target_minutes:g} minutes",
        }
        state = "it is overloaded" if point.overloaded else figures[point.misses[0]]
        return f"Even with {self._most} units, {state}. Relax {point.misses[0]} under [targets]."

    def _near(self, units: int) -> list[int]:
        """The numbers on a curve. Those between a far-off need and today are left out."""
        ends = units, self.today or units
        span = range(max(min(ends) - _AROUND, 1), max(ends) + _AROUND + 1)
        if len(span) <= _LONGEST_CURVE:
            return list(span)
        return [count for count in span if min(abs(count - end) for end in ends) <= _AROUND]

    @cached_property
    def _travel(self) -> Floats:
        travel = self.zone.travel_minutes
        return np.zeros((len(self.zone.units),) * 2) if travel is None else travel

    @cached_property
    def _load(self) -> float:
        """Roughly the zone's work, in units."""
        minutes = self.zone.on_scene_minutes + self._travel.min(axis=0)
        return float(self.zone.calls_per_hour @ minutes) / 60

    @cached_property
    def _guess(self) -> int:
        """The answer of Erlang's formula, as if every call had its nearest unit."""
        load, rate, targets = self._load, self.zone.calls_per_hour.sum() / 60, self.targets
        units = max(math.floor(load) + 1, math.ceil(load / (targets.utilization or 1)))
        limit = targets.wait_minutes or (math.inf if targets.share_within_target is None else 1)
        while load and (queue_wait(load, units, load / rate) or 0.0) > limit:
            units += 1
        return units

    @property
    def _most(self) -> int:
        """So many units that more would change nothing: queues are gone, and posts are full."""
        longest = float(self.zone.calls_per_hour @ self._travel.max(axis=0)) / 60
        work = (self._load + longest) / (self.targets.utilization or 1)
        return max(self.today, 4 * max(self._guess, math.ceil(work)) + 3 * len(self.zone.units))

    @cached_property
    def _share_in_reach(self) -> float:
        """The share of calls that lie within the target time of their nearest post."""
        zone, priority = self.zone, self.targets.priority
        calls = zone.calls_per_hour * (1.0 if priority is None else zone.priorities[priority])
        near = self._travel.min(axis=0) <= self.target_minutes
        return float(calls[near].sum() / calls.sum()) if calls.any() else 1.0

    @cached_property
    def _travel_forbids(self) -> bool:
        wanted = self.targets.share_within_target
        if wanted is None or wanted <= self._share_in_reach:
            return False
        # An evaluator with a travel model of its own may do better than the study's times.
        reached = self.point(self._guess + _AROUND).share_within_target or 0.0
        return reached <= self._share_in_reach + _ROUNDING

    def _no_figure(self, key: str) -> InputError:
        calls = "" if self.targets.priority is None or key == "utilization" else " by priority"
        return InputError(
            f"[targets] {key} needs queue figures{calls}, and the evaluator "
            f'"{self.evaluator.name}" gives none. Set [evaluator] use = "hypercube", or give '
            "only a utilization target."
        )
