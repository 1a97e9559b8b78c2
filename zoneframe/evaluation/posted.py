"""A plan's zones as the places where calls arise, and the posts among them."""

from collections.abc import Mapping

import attrs
import numpy as np

from zoneframe.evaluation.zones import ZoneSolver, shift_zones
from zoneframe.model.arrays import Ints
from zoneframe.model.demand import Demand
from zoneframe.model.evaluation import Evaluation, setting_of
from zoneframe.model.geography.city import City
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.patrol import Patrol
from zoneframe.model.plan import labels_of
from zoneframe.model.units import study_posts
from zoneframe.model.zone import Zone
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Evaluator


@attrs.frozen(eq=False)
class Posted:
    """A plan under one demand. Its places are beats, or in a study of areas the areas."""

    city: City
    demand: Demand
    members: Mapping[str, Ints]
    """Each zone's places."""
    units: Ints
    """By shift and place."""

    @classmethod
    def of(cls, plan: Evaluation) -> "Posted":
        drawing, labels, units = setting_of(plan).drawing, plan.labels, plan.units
        if drawing is not None:
            labels = labels[drawing.plan.labels]
            units = np.zeros((len(units), len(labels)), np.int64)
            units[:, drawing.centres] = plan.units
        places = plan if drawing is None else drawing.plan
        members = {zone: np.flatnonzero(labels == at) for at, zone in enumerate(plan.zone_ids)}
        return cls(places.city, places.demand, {z: m for z, m in members.items() if len(m)}, units)

    @classmethod
    def current(cls, city: City, demand: Demand, zones: Mapping[str, str]) -> "Posted":
        """Beats in their zones, with the study's own posts."""
        ids, labels = labels_of(city, zones)
        members = {zone: np.flatnonzero(labels == at) for at, zone in enumerate(ids)}
        return cls(city, demand, members, study_posts(city, demand))

    def under(self, demand: Demand) -> "Posted":
        return attrs.evolve(self, demand=demand)

    def patrolled(self, patrol: Patrol) -> "Posted":
        return self.under(attrs.evolve(self.demand, patrol=patrol))

    def zones(self) -> dict[str, list[Zone]]:
        """Each zone in each of its shifts."""
        return {
            zone: shift_zones(self.city, self.demand, members, self.units[:, members])
            for zone, members in self.members.items()
        }

    def figures(self, evaluator: Named[Evaluator]) -> dict[str, ZoneMetrics]:
        solver = ZoneSolver(self.city, self.demand, evaluator)
        return {zone: solver(at, self.units[:, at]) for zone, at in self.members.items()}


def city_mean(
    zones: Mapping[str, ZoneMetrics], figure: str, priority: str | None = None
) -> float | None:
    """A figure's mean over all the zones' calls; None if a zone with calls lacks it."""
    parts = [zone if priority is None else zone.priorities.get(priority) for zone in zones.values()]
    pairs = [(getattr(part, figure), part.calls) for part in parts if part and part.calls]
    if not pairs or any(value is None for value, _ in pairs):
        return None
    return float(sum(value * calls for value, calls in pairs) / sum(calls for _, calls in pairs))
