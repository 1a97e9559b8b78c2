"""Brings one model to the observed means with the full queue, which the closed form only nears."""

from collections.abc import Collection

import attrs
import numpy as np

from zoneframe.evaluation.calibration.cells import Parts
from zoneframe.evaluation.calibration.evidence import Figure
from zoneframe.evaluation.calibration.measures import by_priority
from zoneframe.evaluation.calibration.surface import MOST_AWAY, reach
from zoneframe.evaluation.posted import Posted
from zoneframe.model.arrays import Floats
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.patrol import Patrol
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Evaluator

TRAVEL_PARAMETERS = ("travel_factor", "turnout_minutes")
_MOST_ROUNDS = 20
_CLOSE = 2e-3


@attrs.frozen(eq=False)
class Settler:
    today: Posted
    """Its demand has calls."""
    parts: Parts
    evaluator: Named[Evaluator]
    free: Collection[str]

    def figures(self, patrol: Patrol) -> list[ZoneMetrics]:
        """For each of `parts.zones`."""
        zones = self.today.patrolled(attrs.evolve(patrol, spread={})).zones().values()
        with self.evaluator.blamed() as evaluator:
            return [evaluator.evaluate(zone) for shifts in zones for zone in shifts]

    def travel(self, patrol: Patrol, travel: Figure | None) -> Patrol:
        """Slower units are busier, and so come from further away: hence the rounds."""
        if travel is None or not (free := set(TRAVEL_PARAMETERS).intersection(self.free)):
            return patrol
        observed = max(float(travel.city.values[0]), 1e-3)
        for turn in range(_MOST_ROUNDS):
            trips = self.parts.values(self.figures(patrol), "travel_minutes")
            if turn and abs(travel.city.weights[0] @ trips / observed - 1) < _CLOSE:
                break
            # A parameter that is not free is inside `mapped` already.
            factor = patrol.travel_factor if "travel_factor" in free else 1.0
            turnout = patrol.turnout_minutes if "turnout_minutes" in free else 0.0
            wanted = _line((trips - turnout) / factor, travel, observed, free)
            step = 1.0 if turn < 2 else 0.6
            patrol = patrol.with_values(
                **{n: getattr(patrol, n) + step * (wanted[n] - getattr(patrol, n)) for n in free}
            )
        return patrol

    def wait(self, patrol: Patrol, wait: Figure | None) -> Patrol:
        """Handling takes up the difference if it can, or else the other free parameters do."""
        if wait is None:
            return patrol
        names, observed = list(self.today.demand.priorities), float(wait.city.values[0])
        if "handling_minutes" in self.free:
            queued = self._waits(patrol.with_values(handling_minutes=0.0))
            if any(patrol.each("handling_minutes", names)) or self._is_plain(patrol):
                handling = (wait.priorities.values - wait.priorities.weights @ queued).clip(0, 1440)
                patrol = patrol.with_values(handling_minutes=by_priority(handling.tolist(), names))
        if self._is_plain(patrol):
            return patrol

        def scaled(scale: float) -> Patrol:
            held = np.minimum(scale * np.array(patrol.each("held_share", names)), 1.0)
            values = {
                "out_of_service": min(scale * patrol.out_of_service, MOST_AWAY),
                "held_share": by_priority(held.tolist(), names),
            }
            return patrol.with_values(**{n: v for n, v in values.items() if n in self.free})

        def city(scale: float) -> float:
            return float(wait.city.weights[0] @ self._waits(scaled(scale)))

        close = abs(city(1.0) - observed) <= _CLOSE * observed
        return patrol if close else scaled(reach(city, observed, 1.5))

    def _is_plain(self, patrol: Patrol) -> bool:
        return not any(
            getattr(patrol, n) for n in ("out_of_service", "held_share") if n in self.free
        )

    def _waits(self, patrol: Patrol) -> Floats:
        return np.nan_to_num(self.parts.values(self.figures(patrol), "wait_minutes"), nan=1e9)


def _line(mapped: Floats, travel: Figure, observed: float, free: set[str]) -> dict[str, float]:
    """The factor and the turnout that give the city's mean, and come closest to the details.

    Trips longer than the map's may be slow driving or a slow start. With nothing to tell the
    two apart, each explains half.
    """
    mean = max(float(travel.city.weights[0] @ mapped), 1e-6)
    factor = ratio = min(max(observed / mean, 1e-3), 1e3)
    if "travel_factor" not in free:
        factor = 1.0
    elif "turnout_minutes" in free and ratio > 1:
        across, up = travel.details.weights @ mapped - mean, travel.details.values - observed
        weights = 1 / (travel.details.variances + (0.05 * observed) ** 2)
        pull = (2 / (ratio - 1)) ** 2
        slope = (weights @ (across * up) + pull * (1 + ratio) / 2) / (weights @ across**2 + pull)
        factor = min(max(float(slope), 1.0), ratio)
    return {"travel_factor": factor, "turnout_minutes": min(max(observed - factor * mean, 0), 1440)}
