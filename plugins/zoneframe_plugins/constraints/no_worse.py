"""A guard against plans that gain in one way by losing in another."""

import math
import weakref
from collections.abc import Iterator
from typing import ClassVar, Literal

import attrs

import zoneframe as zf
from zoneframe.toolkit import gt
from zoneframe_plugins.constraints.figures import BY_PRIORITY, Figure, Gauge
from zoneframe_plugins.constraints.today import current_plan

_CITY = "the city"
_NAMED = 3
"""How many of the zones or beats that get worse have a sentence of their own."""


@attrs.frozen(kw_only=True)
class NoWorse:
    """A figure is no worse than under today's plan."""

    example_options: ClassVar = [
        {},
        {"figure": "border_km", "slack": 0.2},
        {"figure": "workload_hours", "scope": "worst-zone"},
        {"figure": "travel_minutes", "scope": "every-beat", "slack": 0.1},
    ]

    figure: Figure = "response_minutes"
    """What must not get worse. Without a map, `border_km` counts parted pairs of neighbours."""
    scope: Literal["city", "worst-zone", "every-zone", "every-beat"] = "city"
    """Compare the city's figure, the worst zone's, or each zone or beat with itself today."""
    slack: float = attrs.field(default=0.0, validator=gt(-1))
    """How much worse it may get, as a share of today's figure. Below 0, a gain is required."""
    priority: str | None = None
    """Count only the calls of this priority."""

    def __attrs_post_init__(self) -> None:
        if self.priority is not None and self.figure not in BY_PRIORITY:
            raise zf.InputError(f"{self.figure} does not differ by priority. Remove priority.")
        if self.figure == "workload_gap_hours" and self.scope != "city":
            raise zf.InputError('workload_gap_hours is a figure of the city. Set scope = "city".')

    def violations(self, evaluation: zf.Evaluation) -> Iterator[str]:
        worse = [
            (name, value, limit)
            for name, value, limit in self._comparisons(evaluation)
            if _share_above(value, limit) > zf.Rules.TOLERANCE
        ]
        noun = "zone" if self.scope != "every-beat" else "area" if evaluation.drawing else "beat"
        for name, value, limit in worse[:_NAMED]:
            place = _CITY if self.scope == "city" else f"{noun} {name}"
            if value == math.inf:
                yield f"{place} is overloaded, and so has no {self.figure}"
            else:
                digits = 4 if f"{value:.4g}" != f"{limit:.4g}" else 9
                shown = (f"{float(f'{each:.{digits}g}'):,.12g}" for each in (value, limit))
                yield f"{self.figure} is {next(shown)} in {place}, and the limit is {next(shown)}"
        if worse[_NAMED:]:
            yield f"{self.figure} is also above its limit in {len(worse) - _NAMED} more {noun}s"

    def excess(self, evaluation: zf.Evaluation) -> list[float]:
        return [_share_above(value, limit) for _, value, limit in self._comparisons(evaluation)]

    def rules(self, problem: zf.Problem) -> zf.Rules | None:
        reference = problem.evaluate(problem.start)
        if (self.figure, self.scope) == ("border_km", "city"):
            [(_, _, limit)] = self._comparisons(reference)
            return zf.Rules(cuts=[attrs.evolve(reference.borders, limit=limit)])
        if self.figure not in ("workload_hours", "calls") or not self.scope.endswith("zone"):
            return None
        linear = problem.linear("calls" if self.figure == "calls" else "workload_hours")
        if linear is None:
            return None
        limits = (self._limit(reference, zone) for zone in problem.zone_ids)
        return zf.Rules(
            rows=[
                zf.Row(zf.ZoneTotal(linear.slope[:, zone], zone), high=high)
                for zone, high in enumerate((list(limits) - linear.intercept).tolist())
            ]
        )

    def _comparisons(self, plan: zf.Evaluation) -> list[tuple[str, float, float]]:
        """Each place, with its figure and its limit."""
        return [(name, value, self._limit(plan, name)) for name, value in self._read(plan).items()]

    def _limit(self, plan: zf.Evaluation, place: str) -> float:
        """A zone that is new is held to today's worst."""
        today = current_plan(plan)
        known = _TODAY.setdefault(today, {})
        if self not in known:
            figures = self._read(today)
            known[self] = figures, max(figures.values())
        figures, worst = known[self]
        return (1 + self.slack) * (
            worst if self.scope == "worst-zone" else figures.get(place, worst)
        )

    def _read(self, plan: zf.Evaluation) -> dict[str, float]:
        gauge = Gauge(self.figure, self.priority)
        if self.scope == "city":
            return {_CITY: gauge.of_city(plan)}
        return gauge.of_beats(plan) if self.scope == "every-beat" else gauge.of_zones(plan)


# A search compares thousands of plans with one current plan.
_TODAY: "weakref.WeakKeyDictionary[zf.Evaluation, dict[NoWorse, tuple[dict[str, float], float]]]"
_TODAY = weakref.WeakKeyDictionary()


def _share_above(value: float, limit: float) -> float:
    """Past double the limit it grows ever more slowly, so that an overload counts as 2."""
    if limit == math.inf:
        return -1.0
    share = (value - limit) / max(limit, 1e-6)
    return share if share <= 1 else 2 - 1 / share
