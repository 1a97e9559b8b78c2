"""Every model that could explain the observed wait, with its figures in closed form.

Handling adds to the wait, so only time out of service and the held share need a search. Each
runs from nothing to the value at which it explains the whole wait. The closed form is solved on
a coarse grid of the two, and interpolated between.
"""

from collections.abc import Callable, Collection
from functools import cache, partial
from typing import Any

import attrs
import numpy as np

from zoneframe.evaluation.calibration.cells import Parts
from zoneframe.evaluation.calibration.evidence import Evidence, Figure, Means
from zoneframe.evaluation.calibration.measures import by_priority
from zoneframe.model.arrays import Floats
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.zone import Zone
from zoneframe.toolkit.estimates import estimate_queue

MOST_AWAY = 0.9
_AWAY_STEPS = 1 - np.linspace(1, 0, 8) ** 1.5
_HELD_STEPS = np.linspace(0, 1, 4)
_FINE_STEPS = np.linspace(0, 1, 81)
_TRIAL_SHARE = 0.3
_OVERLOADED = 1e9


@attrs.frozen(eq=False)
class Queues:
    """Today's zones at known service times, under any values of the parameters."""

    parts: Parts
    service_minutes: list[float]
    """For each of `parts.zones`."""

    def figures(self, pace: float = 1.0, **values: object) -> list[ZoneMetrics]:
        """With `pace` times as many calls."""
        return [
            estimate_queue(self._changed(zone, pace, values), 0.0, service)
            for zone, service in zip(self.parts.zones, self.service_minutes, strict=True)
        ]

    def waits(self, figures: list[ZoneMetrics]) -> Floats:
        return np.nan_to_num(self.parts.values(figures, "wait_minutes"), nan=_OVERLOADED)

    @staticmethod
    def _changed(zone: Zone, pace: float, values: dict[str, Any]) -> Zone:
        patrol = attrs.evolve(zone.patrol, **values)
        return attrs.evolve(zone, calls_per_hour=pace * zone.calls_per_hour, patrol=patrol)


@attrs.frozen(eq=False, kw_only=True)
class Surface:
    """A row for each model. Waits leave out any handling that is still to be fitted."""

    away: Floats
    held: Floats
    """By model and priority."""
    means: list[Floats]
    """For each of `wait_means`, by model and mean."""


def wait_means(evidence: Evidence) -> list[Means]:
    """The city's, the priorities', the details, and then what only a log shows."""
    wait = evidence.wait
    assert wait is not None
    return [
        wait.city,
        wait.priorities,
        wait.details,
        *filter(None, [evidence.quiet, evidence.queued]),
    ]


def survey(queues: Queues, evidence: Evidence, free: Collection[str]) -> Surface:
    from scipy.interpolate import PchipInterpolator

    wait = evidence.wait
    assert wait is not None
    names = list(queues.parts.zones[0].priorities)
    shape = _held_shape(queues, wait, evidence.floors if "handling_minutes" in free else None)
    most = float(wait.city.values[0] * 1.04 + 3 * np.sqrt(wait.city.variances[0]))

    def values(away: float, held: float) -> dict[str, Any]:
        both = {"out_of_service": away, "held_share": by_priority((held * shape).tolist(), names)}
        return {name: value for name, value in both.items() if name in free}

    def city(away: float, held: float) -> float:
        return float(wait.city.weights[0] @ queues.waits(queues.figures(**values(away, held))))

    def row(away: float, held: float) -> Floats:
        figures = queues.figures(**values(away, held))
        waits = queues.waits(figures)
        found = [means.weights @ waits for means in (wait.city, wait.priorities, wait.details)]
        if evidence.quiet:
            found.append(
                evidence.quiet.weights @ queues.waits(queues.figures(1e-6, **values(away, held)))
            )
        if evidence.queued:
            found.append(evidence.queued.weights @ queues.parts.values(figures, "wait_probability"))
        return np.concatenate([[away, held], *found])

    most_away = (
        reach(lambda away: city(away, 0), most, MOST_AWAY) if "out_of_service" in free else 0
    )
    lines = []
    for away in most_away * _AWAY_STEPS if most_away else [0.0]:
        most_held = reach(partial(city, away), most, 1.0) if "held_share" in free else 0
        lines.append(
            [row(away, most_held * step) for step in _HELD_STEPS]
            if most_held
            else [row(away, 0)] * len(_HELD_STEPS)
        )
    grid = np.array(lines)
    grid = (
        PchipInterpolator(_HELD_STEPS, grid, axis=1)(_FINE_STEPS)
        if grid[..., 1].any()
        else grid[:, :1]
    )
    if most_away:
        grid = PchipInterpolator(_AWAY_STEPS, grid)(1 - (1 - _FINE_STEPS) ** 1.5)
    rows = grid.reshape(-1, grid.shape[2]).clip(0)
    ends = np.cumsum([len(means) for means in wait_means(evidence)])
    return Surface(
        away=rows[:, 0],
        held=np.outer(rows[:, 1].clip(0, 1), shape),
        means=np.split(rows[:, 2:], ends[:-1], axis=1),
    )


def reach(rising: Callable[[float], float], target: float, most: float) -> float:
    """Where a rising wait reaches a target, between 0 and `most`."""
    from scipy.optimize import brentq

    @cache
    def excess(value: float) -> float:  # bounded, because waits end in a pole
        wait = rising(value)
        return (wait - target) / max(wait + target, 1e-12)

    if excess(0.0) >= 0:
        return 0.0
    return most if excess(most) <= 0 else float(brentq(excess, 0.0, most, xtol=1e-9, rtol=1e-3))


def _held_shape(queues: Queues, wait: Figure, floors: Floats | None) -> Floats:
    """Each priority's held share over the largest, so that urgent calls need not be held.

    It follows the wait that handling and the plain queue leave unexplained.
    """
    levels = queues.parts.priority_mix.shape[1]
    if len(wait.priorities) == 1:
        return np.ones(levels)
    plain, held = (
        wait.priorities.weights @ queues.waits(queues.figures(held_share=share))
        for share in (0.0, _TRIAL_SHARE)
    )
    left = wait.priorities.values - plain - (0.0 if floors is None else floors)
    shape = np.maximum(left, 0) / np.maximum(held - plain, 1e-9)
    return np.asarray(shape / shape.max() if shape.any() else np.ones(levels))
