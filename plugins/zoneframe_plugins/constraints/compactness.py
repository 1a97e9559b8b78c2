"""The paper's two limits on a zone's shape. A diameter is measured between centroids."""

from collections.abc import Callable, Iterator

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.toolkit import gt
from zoneframe_plugins.constraints.levels import Level
from zoneframe_plugins.constraints.today import current_plan

_POSITIVE = attrs.validators.optional(gt(0))
_MOST_FOR_A_MATRIX = 5000

Measure = Callable[[zf.City, zf.Ints], float]


@attrs.frozen
class DistanceCompactness:
    """No two beats of a zone lie further apart than a limit."""

    max_km: float | None = attrs.field(default=None, validator=_POSITIVE)
    """The greatest diameter, √ζ₁ in the paper. By default, that of today's widest zone."""
    level: Level = "zone"
    """`beat` limits the beats that are drawn from `[areas]`."""

    def violations(self, evaluation: zf.Evaluation) -> Iterator[str]:
        for zone, km, limit in _over_limit(evaluation, _diameter_km, self.max_km):
            yield f"{self.level} {zone} is {km:.4g} km across, and the limit is {limit:.4g}"

    def rules(self, problem: zf.Problem) -> zf.Rules | None:
        if len(problem.city.beats) > _MOST_FOR_A_MATRIX:
            return None
        limit = _limit(problem.evaluate(problem.start), _diameter_km, self.max_km)
        no_allowance = np.zeros(len(problem.city.beats))
        return zf.Rules(spans=[zf.SpanLimit(_distance_km(problem.city), limit, no_allowance)])

    def impossible(self, problem: zf.Problem) -> str | None:
        limit = _limit(problem.evaluate(problem.start), _diameter_km, self.max_km)
        km = _least_diameter_km(problem)
        if km <= limit * (1 + zf.Rules.TOLERANCE):
            return None
        return f"some {self.level} must be {km:.4g} km across or more, and the limit is {limit:.4g}"


@attrs.frozen
class ShapeCompactness:
    """No zone is too long for its area."""

    max_ratio: float | None = attrs.field(default=None, validator=_POSITIVE)
    """The greatest diameter² ÷ area, ζ₂ in the paper. By default, that of today's worst zone."""
    level: Level = "zone"
    """`beat` limits the beats that are drawn from `[areas]`."""

    def violations(self, evaluation: zf.Evaluation) -> Iterator[str]:
        for zone, ratio, limit in _over_limit(evaluation, _ratio, self.max_ratio):
            yield (
                f"{self.level} {zone} has a diameter² ÷ area of {ratio:.4g}, "
                f"and the limit is {limit:.4g}"
            )

    def rules(self, problem: zf.Problem) -> zf.Rules | None:
        if len(problem.city.beats) > _MOST_FOR_A_MATRIX:
            return None
        city = problem.city
        limit = _limit(problem.evaluate(problem.start), _ratio, self.max_ratio)
        return zf.Rules(spans=[zf.SpanLimit(_distance_km(city) ** 2, 0.0, limit * _area_km2(city))])

    def impossible(self, problem: zf.Problem) -> str | None:
        limit = _limit(problem.evaluate(problem.start), _ratio, self.max_ratio)
        ratio = _least_diameter_km(problem) ** 2 / float(_area_km2(problem.city).sum())
        if ratio <= limit * (1 + zf.Rules.TOLERANCE):
            return None
        return (
            f"some {self.level}'s ratio must be {ratio:.4g} or more, and the limit is {limit:.4g}"
        )


def _least_diameter_km(problem: zf.Problem) -> float:
    """Of one more place than there are groups, two must share a group. These lie far apart."""
    points = np.asarray(problem.city.centroids_km)
    nearest, place = np.full(len(points), np.inf), int(points.sum(axis=1).argmin())
    for _ in problem.zone_ids:
        nearest = np.minimum(nearest, np.hypot(*(points - points[place]).T))
        place = int(nearest.argmax())
    return float(nearest[place])


def _over_limit(
    evaluation: zf.Evaluation, measure: Measure, given: float | None
) -> Iterator[tuple[str, float, float]]:
    limit = _limit(evaluation, measure, given)
    for zone, value in _by_zone(evaluation, measure).items():
        if value > limit * (1 + zf.Rules.TOLERANCE):
            yield zone, value, limit


def _limit(evaluation: zf.Evaluation, measure: Measure, given: float | None) -> float:
    return given or max(_by_zone(current_plan(evaluation), measure).values())


def _by_zone(evaluation: zf.Evaluation, measure: Measure) -> dict[str, float]:
    members = {zone: evaluation.members(zone) for zone in evaluation.zone_ids}
    return {zone: measure(evaluation.city, beats) for zone, beats in members.items() if len(beats)}


def _diameter_km(city: zf.City, beats: zf.Ints) -> float:
    if len(city.beats) <= _MOST_FOR_A_MATRIX or city.centroids_km is None:
        return float(_distance_km(city)[beats[:, None], beats].max())
    east, north = city.centroids_km[beats].T
    return float(np.hypot(east[:, None] - east, north[:, None] - north).max())


def _ratio(city: zf.City, beats: zf.Ints) -> float:
    return _diameter_km(city, beats) ** 2 / float(_area_km2(city)[beats].sum())


def _distance_km(city: zf.City) -> zf.Floats:
    if city.distance_km is None:
        raise zf.InputError("it needs to know where the beats lie. Give [beats] a map.")
    return city.distance_km


def _area_km2(city: zf.City) -> zf.Floats:
    if city.area_km2 is None or not city.area_km2.all():
        raise zf.InputError("it needs the area of every beat. Give [beats] a map of polygons.")
    return city.area_km2
