"""In a study of areas, units are counted by beat while calls arise by area."""

from collections.abc import Callable

import attrs
import numpy as np

from zoneframe.evaluation.areas.beat_zones import MOST_AREAS
from zoneframe.evaluation.zones import memo_of, shift_zones
from zoneframe.model.arrays import Ints
from zoneframe.model.evaluation import Evaluation, setting_of
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.zone import Zone


@attrs.frozen(eq=False)
class AreaZone:
    """A zone in one shift, with its areas as places."""

    zone: Zone
    centres: Ints
    """For each of its beats, the place in which units are posted."""
    evaluator: Callable[[Zone], ZoneMetrics]

    def evaluate(self, beats: Zone) -> ZoneMetrics:
        """The figures with the units and the pace of calls of the same zone by beats."""
        rate, units = self.zone.calls_per_hour.sum(), np.zeros_like(self.zone.units)
        units[self.centres] = beats.units
        zone = paced(self.zone, beats.calls_per_hour.sum() / rate if rate else 1.0)
        return self.evaluator(attrs.evolve(zone, units=units))


def area_zones(plan: Evaluation, members: Ints) -> list[AreaZone] | None:
    """By shift. None where the plan itself is evaluated by beats."""
    setting = setting_of(plan)
    if setting.drawing is None:
        return None
    solver = memo_of(setting).solver
    areas = np.flatnonzero(np.isin(setting.drawing.plan.labels, members))
    if solver.is_additive or len(areas) > MOST_AREAS:
        return None
    centres = np.searchsorted(areas, setting.drawing.centres[members])
    zones = shift_zones(solver.city, solver.demand, areas, None)
    return [AreaZone(zone, centres, solver.evaluate) for zone in zones]


def paced(zone: Zone, pace: float) -> Zone:
    """The same zone with its calls multiplied."""
    hours = zone.observed_hours
    return attrs.evolve(
        zone,
        calls_per_hour=pace * zone.calls_per_hour,
        observed_hours=None if hours is None else pace * hours,
    )
