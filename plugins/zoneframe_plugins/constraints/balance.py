"""Equal shares of the work, within a tolerance."""

from collections.abc import Iterator
from typing import ClassVar, Literal

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.toolkit import ge
from zoneframe_plugins.constraints.levels import Level, place_of


@attrs.frozen(kw_only=True)
class Balance:
    """Every zone, or every beat, has close to the mean of calls or workload."""

    example_options: ClassVar = [{"tolerance": 0.4}, {"of": "workload_hours", "tolerance": 0.5}]

    level: Level = "zone"
    """`beat` balances the beats that are drawn from `[areas]`."""
    of: Literal["calls", "workload_hours"] = "calls"
    """A beat's workload is its areas' observed hours, or else their hours on scene."""
    tolerance: float = attrs.field(default=0.05, validator=ge(0))
    """How far from the mean each may be, as a share of it."""

    def violations(self, evaluation: zf.Evaluation) -> Iterator[str]:
        totals = self._totals(evaluation)
        mean = float(totals.mean())
        limits = zf.Row({}, *self._range(mean))
        for name, total in zip(evaluation.zone_ids, totals.tolist(), strict=True):
            if not limits.admits(total):
                yield (
                    f"{self.level} {name} has {total:,.0f} {self._noun}, which is "
                    f"{abs(total / mean - 1):.1%} {'above' if total > mean else 'below'} the mean, "
                    f"and the tolerance is {100 * self.tolerance:g}%"
                )

    def excess(self, evaluation: zf.Evaluation) -> list[float]:
        totals = self._totals(evaluation)
        above = totals / totals.mean() - 1 if totals.any() else totals
        return [*(above - self.tolerance).tolist(), *(-above - self.tolerance).tolist()]

    def rules(self, problem: zf.Problem) -> zf.Rules | None:
        each, zones = self._per_place(problem), len(problem.zone_ids)
        if each is None:
            return None
        low, high = self._range(float(each.sum()) / zones)
        return zf.Rules(rows=[zf.Row(zf.ZoneTotal(each, zone), low, high) for zone in range(zones)])

    def impossible(self, problem: zf.Problem) -> str | None:
        each, zones = self._per_place(problem), len(problem.zone_ids)
        if each is None:
            return None
        most = self._range(float(each.sum()) / zones)[1]
        if zf.Row({}, high=most).admits(float(each.max())):
            return None
        place = place_of(self.level)
        return (
            f"{place} {problem.city.beats[each.argmax()]} alone has {each.max():,.0f} "
            f"{self._noun}, and each of {zones} {self.level}s may have {most:,.0f} at most. "
            f"It would take a tolerance of {each.max() * zones / each.sum() - 1:.3f} or more, "
            f"fewer {self.level}s, or a smaller {place}"
        )

    @property
    def _noun(self) -> str:
        return "calls" if self.of == "calls" else "hours of work"

    def _range(self, mean: float) -> tuple[float, float]:
        return (1 - self.tolerance) * mean, (1 + self.tolerance) * mean

    def _totals(self, plan: zf.Evaluation) -> zf.Floats:
        if self.of == "calls":
            return np.asarray(
                np.bincount(plan.labels, plan.demand.calls, len(plan.zone_ids)), float
            )
        zones = plan.zones
        return np.array([zones[z].workload_hours if z in zones else 0.0 for z in plan.zone_ids])

    def _per_place(self, problem: zf.Problem) -> zf.Floats | None:
        """What each place adds to its group, where that is the same in every group."""
        linear = problem.linear(self.of)
        if linear is None or linear.intercept.any() or np.ptp(linear.slope, axis=1).any():
            return None
        return np.ascontiguousarray(linear.slope[:, 0])
