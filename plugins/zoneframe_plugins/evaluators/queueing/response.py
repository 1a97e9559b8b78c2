"""The distribution of response time: a wait in the M/M/c queue, then a trip."""

import math
from collections.abc import Callable
from functools import cache, cached_property

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.evaluators.queueing.queue import Queue

_MOST_PLACES = 64
_GRID = 512


def unknown_priority(priority: str, known: list[str]) -> zf.InputError:
    remedy = f"Choose from: {', '.join(known)}." if known else "Give it priorities, or name none."
    return zf.InputError(f'The zone has no priority "{priority}". {remedy}')


@attrs.frozen(eq=False, slots=False)
class QueuedTrips:
    """The trips to queued calls, which a unit takes from wherever its last call was."""

    origins: zf.Floats
    travel_minutes: zf.Floats

    def mean(self, figure: Callable[[zf.Floats], zf.Floats]) -> zf.Floats:
        """For each destination, the mean of a continuous function of the trip's minutes.

        A zone of many areas has too many trips, so the function is interpolated on a grid.
        """
        if len(self.origins) <= _MOST_PLACES:
            return np.asarray(self.origins @ figure(self.travel_minutes))
        grid, weights = self._on_grid
        return np.asarray(figure(grid) @ weights)

    @cached_property
    def _on_grid(self) -> tuple[zf.Floats, zf.Floats]:
        size, step = len(self.origins), (self.travel_minutes.max() or 1.0) / (_GRID - 2)
        past, below = np.modf(self.travel_minutes / step)
        cells, origins = below.astype(np.int64) * size + np.arange(size), self.origins[:, None]
        weights = np.bincount(cells.ravel(), (origins * (1 - past)).ravel(), _GRID * size)
        weights += np.bincount(cells.ravel() + size, (origins * past).ravel(), _GRID * size)
        return np.asarray(step * np.arange(_GRID), float), np.asarray(weights, float).reshape(
            _GRID, size
        )


def served_within(spare: zf.Floats, rates: zf.Floats, weights: zf.Floats) -> zf.Floats:
    """The chance that a wait, which is a mixture of exponentials, is at most `spare`."""
    return np.asarray(-np.expm1(-spare.clip(0)[..., None] * rates) @ weights)


@attrs.frozen(eq=False, slots=False)
class ResponseCdf:
    """From minutes and a priority to the share of calls reached within them."""

    queue: Queue
    fractions: zf.Floats
    queued: float
    """P_Q."""
    utilization: float

    def __call__(self, minutes: float, priority: str | None) -> float:
        shares = self.queue.priorities or {"": np.ones(())}
        if priority is not None and priority not in self.queue.priorities:
            raise unknown_priority(priority, list(self.queue.priorities))
        overall = ahead = 0.0
        for name, share in shares.items():
            weight = float((self.queue.call_mix * share).sum())
            if priority in (None, name):
                within = self._within(minutes, share / weight if weight else 1.0, ahead, weight)
                if priority is not None:
                    return within
                overall += weight * within
            ahead += weight
        return min(overall, 1.0)

    def _within(self, minutes: float, tilt: zf.Floats | float, ahead: float, own: float) -> float:
        """For calls whose mix of beats is the zone's times `tilt`."""
        queue, mix = self.queue, self.queue.call_mix
        prompt = self.fractions - mix * self.queued / queue.unit_count
        in_reach = np.repeat(queue.travel_minutes, queue.units, axis=0) <= minutes
        within = float((prompt * tilt)[in_reach].sum())
        if self.queued:
            # A full zone frees units at the rate Nμ = λ / utilization.
            pace = queue.calls_per_minute / self.utilization
            rates, weights = wait_mixture(
                ahead * self.utilization, min(ahead + own, 1.0) * self.utilization
            )
            served = self._trips.mean(lambda t: served_within(minutes - t, pace * rates, weights))
            within += self.queued * float((mix * tilt) @ served)
        return min(max(within, 0.0), 1.0)

    @cached_property
    def _trips(self) -> QueuedTrips:
        return QueuedTrips(self.queue.call_mix, self.queue.travel_minutes)


def wait_mixture(urgent: float, through: float) -> tuple[zf.Floats, zf.Floats]:
    """The rates and weights of the exponentials whose mixture is a queued call's wait.

    Time is in units of 1/Nμ. `urgent` is the utilisation by the priorities that overtake the
    call, and `through` adds its own. The call finds a geometric number ahead of it, and waits
    until an M/M/1 queue of urgent calls has emptied from there. That passage time has a band
    of rates, and one more rate below the band when through² > urgent.
    """
    if urgent < 1e-12:
        return np.array([1 - through]), np.ones(1)
    angles, widths = _quadrature()
    root, bend = math.sqrt(urgent), 4 * np.sin(angles / 2) ** 2
    rates = (1 - root) ** 2 + root * bend
    density = urgent * np.sin(angles) ** 2 / ((root - through) ** 2 + root * through * bend)
    weights = 2 / math.pi * (1 - through) * widths * density / rates
    if through**2 > urgent:
        own = through - urgent
        rates = np.append(rates, (1 - through) * own / through)
        weights = np.append(weights, (through**2 - urgent) / (through * own))
    return rates, weights / weights.sum()


@cache
def _quadrature() -> tuple[zf.Floats, zf.Floats]:
    """Gauss-Legendre on (0, π), crowded towards 0, where a busy zone's integrand peaks."""
    nodes, weights = np.polynomial.legendre.leggauss(64)
    place = (nodes + 1) / 2
    return math.pi * place**3, 1.5 * math.pi * place**2 * weights
