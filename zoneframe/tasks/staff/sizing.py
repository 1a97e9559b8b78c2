"""The fewest units with which one zone meets the targets under one steady demand."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from zoneframe.errors import InputError
from zoneframe.evaluation.staffed_zone import StaffedZone
from zoneframe.model.options.targets import Targets
from zoneframe.model.zone import Zone
from zoneframe.tasks.staff.areas import AreaZone, paced
from zoneframe.tasks.staff.findings import CurvePoint
from zoneframe.tasks.staff.obstacles import handling_minutes, obstacle
from zoneframe.wording import number, percent

_AROUND = 2
"""How far a curve reaches to each side of today's units and of the need."""
_LONGEST_CURVE = 12
_ROUNDING = 1e-9
_MOST_UNITS = 500
"""A search stops here, unless the work alone takes more."""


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

    staffed: StaffedZone
    evaluator: str
    """Its name."""
    targets: Targets
    target_minutes: float
    areas: AreaZone | None = None

    @property
    def zone(self) -> Zone:
        """With today's units."""
        return self.staffed.zone

    @property
    def today(self) -> int:
        return int(self.zone.units.sum())

    def at_pace(self, pace: float) -> "Sizing":
        staffed = StaffedZone(paced(self.zone, pace), self.staffed.evaluator)
        return attrs.evolve(self, staffed=staffed)

    def point(self, units: int) -> CurvePoint:
        metrics, targets = self.staffed.evaluate(units), self.targets
        calls = metrics if targets.priority is None else metrics.priorities.get(targets.priority)
        share = calls and metrics.share_within(self.target_minutes, targets.priority)
        figures: dict[str, Any] = {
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
        if self._obstacle is not None:
            return None
        found = first_true(self.meets, self._guess, 1, self._most)
        if found is not None and self.zone.patrol.held_share:
            # A new post can take held calls from a stronger one, so a unit may lengthen the wait.
            return next(filter(self.meets, range(1, found + 1)))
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
        if self.fewest is not None or self._obstacle is not None:
            return self._obstacle
        point = self.point(self._most)
        figures = {
            "wait_minutes": f"the mean wait is {number(point.wait_minutes, 2)} minutes",
            "utilization": f"units are busy {percent(point.utilization, 1)} of the time",
            "share_within_target": f"only {percent(point.share_within_target, 1)} of calls are "
            "reached in time, because of travel",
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
    def _guess(self) -> int:
        """The answer in closed form, or where there is none, the fewest units that keep up."""
        targets, patrol = self.targets, self.zone.patrol
        handling = handling_minutes(self.zone, targets.priority)
        wait = targets.wait_minutes or handling + (1 if targets.share_within_target else math.inf)
        busy = targets.utilization or 1.0

        def enough(units: int) -> bool:
            metrics = self.staffed.estimate(units)
            calls = metrics.priorities.get(targets.priority or "", metrics)
            return (
                not metrics.overloaded
                and ((calls.wait_minutes or 0) <= wait or wait <= handling)
                and ((metrics.utilization or 0) <= busy or busy <= patrol.out_of_service)
            )

        return first_true(enough, self.today, 1, self._most) or self._most

    @cached_property
    def _most(self) -> int:
        """So many units that more would change nothing: queues are gone, and posts are full."""
        zone, travel = self.zone, self.zone.travel_minutes
        minutes = zone.on_scene_minutes + (0 if travel is None else travel.max(axis=0))
        work = float(zone.calls_per_hour @ minutes) / 60
        work *= max(zone.patrol.each("units_per_call", zone.priorities))
        room = (self.targets.utilization or 1) - zone.patrol.out_of_service
        ample = 4 * work / (room if room > 0 else 1) + 8 * len(zone.units) + 20
        return max(self.today, math.ceil(min(ample, _MOST_UNITS + 2 * work)))

    @cached_property
    def _obstacle(self) -> str | None:
        zone, posts = self.zone, np.arange(len(self.zone.units))
        if self.areas is not None:
            zone, posts = self.areas.zone, self.areas.centres
        ample = self._guess + _AROUND
        return obstacle(zone, posts, self.targets, self.target_minutes, lambda: self.point(ample))

    def _no_figure(self, key: str) -> InputError:
        calls = "" if self.targets.priority is None or key == "utilization" else " by priority"
        return InputError(
            f"[targets] {key} needs queue figures{calls}, and the evaluator "
            f'"{self.evaluator}" gives none. Set [evaluator] use = "hypercube", or give '
            "only a utilization target."
        )
