"""The distribution of response time: a wait in the M/M/c queue, then a trip."""

import math
from functools import cache

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.evaluators.queueing.queue import Queue


def unknown_priority(priority: str, known: list[str]) -> zf.InputError:
    remedy = f"Choose from: {', '.join(known)}." if known else "Give it priorities, or name none."
    return zf.InputError(f'The zone has no priority "{priority}". {remedy}')


@attrs.frozen(eq=False)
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
        spare = minutes - queue.travel_minutes
        prompt = self.fractions - mix * self.queued / queue.unit_count
        within = float((prompt * tilt)[np.repeat(spare >= 0, queue.units, axis=0)].sum())
        if self.queued:
            # A full zone frees units at the rate Nμ = λ / utilization.
            completions = spare[spare > 0] * queue.calls_per_minute / self.utilization
            rates, weights = wait_mixture(
                ahead * self.utilization, min(ahead + own, 1.0) * self.utilization
            )
            served = -np.expm1(-np.outer(completions, rates)) @ weights
            within += self.queued * float(np.outer(mix, mix * tilt)[spare > 0] @ served)
        return min(max(within, 0.0), 1.0)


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
