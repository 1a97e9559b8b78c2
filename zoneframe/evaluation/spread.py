"""Shares within a target when trips and waits vary as they do in the dispatch log.

The model gives each beat's mean trip and wait under any plan. The log gives how single calls
lie about such means.
"""

from collections.abc import Mapping

import attrs
import numpy as np

from zoneframe.model.arrays import Floats
from zoneframe.model.metrics import ResponseCdf, ZoneMetrics
from zoneframe.model.patrol import Spread
from zoneframe.model.records.log import CallLog
from zoneframe.model.zone import Zone

FEWEST_CALLS = 50
_SAMPLE = 400
_PRIOR_CALLS = 10
"""A beat's mean leans toward the city's as if by this many calls."""


def real_trips(log: CallLog) -> Floats:
    """Each call's trip. In a log timed to the second, a unit that took no time was there."""
    minutes = log.travel_minutes
    rounded = (minutes[minutes >= 0] % 1 == 0).all()
    return minutes if rounded else np.where(minutes > 0, minutes, np.nan)


def spread_of(log: CallLog, *, with_waits: bool) -> dict[str | None, Spread]:
    """By priority, and under None for all calls. Empty for a log that times too few trips."""
    trips = real_trips(log)
    timed = trips >= 0
    with_waits = with_waits and (timed & (log.wait_minutes >= 0)).sum() >= FEWEST_CALLS
    if with_waits:
        timed &= log.wait_minutes >= 0
    if timed.sum() < FEWEST_CALLS:
        return {}
    travel = _multiples(trips, log)
    groups: dict[str | None, slice | np.ndarray] = {None: slice(None)}
    groups |= {name: log.priority == level for level, name in enumerate(log.priorities)}
    spread = {}
    for name, chosen in groups.items():
        own, rows = log.select(chosen), np.flatnonzero(timed[chosen])
        if len(rows) >= FEWEST_CALLS:
            minutes = trips[chosen] + (own.wait_minutes if with_waits else 0.0)
            rows = rows[np.argsort(minutes[rows], kind="stable")]
            kept = min(len(rows), _SAMPLE)
            rows = rows[(2 * np.arange(kept) + 1) * len(rows) // (2 * kept)]
            waits = _multiples(own.wait_minutes, own)[rows] if with_waits else None
            spread[name] = Spread(travel[chosen][rows], waits)
    return spread


def assumed_spread(*, with_handling: bool) -> dict[str | None, Spread]:
    """For means that come with no log: trips vary by half their mean, as a gamma of shape 4,
    and handling is exponential. Fixed times would put a cliff in every share."""
    from scipy.special import gammaincinv

    steps = (np.arange(_SAMPLE) + 0.5) / _SAMPLE
    unrelated = np.argsort(np.arange(_SAMPLE) * (5**0.5 - 1) / 2 % 1)
    handling = -np.log1p(-steps[unrelated]) if with_handling else 1.0
    return {None: Spread(gammaincinv(4, steps) / 4, handling=handling)}


def _multiples(minutes: Floats, log: CallLog) -> Floats:
    """Each call's minutes over the mean of its beat."""
    known = minutes >= 0
    size, prior = int(log.beat.max()) + 1, float(minutes[known].mean())
    sums = np.bincount(log.beat[known], minutes[known], size) + _PRIOR_CALLS * prior
    means = sums / (np.bincount(log.beat[known], minlength=size) + _PRIOR_CALLS)
    return np.asarray(minutes / means[log.beat] if prior else np.ones(len(minutes)))


def with_spread(metrics: ZoneMetrics, zone: Zone) -> ZoneMetrics:
    """The same figures, with a distribution of response in which calls vary as real ones do."""
    if metrics.wait_minutes is None or metrics.travel_minutes is None or not metrics.calls:
        return metrics
    travel, wait = metrics.beat_travel_minutes, metrics.beat_wait_minutes
    flat = np.ones(len(zone.units))
    names = list(metrics.priorities) if metrics.priorities.keys() == zone.priorities.keys() else []
    return attrs.evolve(
        metrics,
        response_cdf=_SpreadCdf(
            spread=zone.patrol.spread,
            calls=zone.calls_per_hour,
            travel=flat * metrics.travel_minutes if travel is None else travel,
            wait=flat * metrics.wait_minutes if wait is None else wait,
            chance=metrics.wait_probability or 0.0,
            shares={name: zone.priorities[name] for name in names},
            waits={name: metrics.priorities[name].wait_minutes or 0.0 for name in names},
            handling=zone.patrol.each("handling_minutes", zone.priorities),
            modelled=metrics.response_cdf,
        ),
    )


_Part = tuple[Spread, Floats, Floats, float]


@attrs.frozen(eq=False, kw_only=True)
class _SpreadCdf:
    spread: Mapping[str | None, Spread]
    calls: Floats
    travel: Floats
    wait: Floats
    """The last three are by beat."""
    chance: float
    shares: Mapping[str, Floats]
    waits: Mapping[str, float]
    handling: list[float]
    modelled: ResponseCdf | None
    """The evaluator's own, which words the error for a priority that the zone lacks."""
    _known: dict[str | None, dict[str, tuple[float, _Part]]] = attrs.field(factory=dict, init=False)

    def __call__(self, minutes: float, priority: str | None) -> float:
        if priority is not None and priority not in self.shares and self.modelled:
            return self.modelled(minutes, priority)
        if not self.shares:
            return self._within(minutes, self.spread[None], self.calls, self.wait, self.handling[0])
        parts = self._parts(priority).values()
        if not parts:
            return self(minutes, None)
        reached = sum(total * self._within(minutes, *part) for total, part in parts)
        return float(reached / sum(total for total, _ in parts))

    def _parts(self, priority: str | None) -> dict[str, tuple[float, _Part]]:
        """Each priority's calls, and what `_within` takes. A percentile asks dozens of times."""
        if priority not in self._known:
            parts = {}
            for name, handling in zip(self.shares, self.handling, strict=True):
                calls = self.calls * self.shares[name]
                if priority == name and not calls.any():
                    calls = self.calls
                if priority in (None, name) and calls.any():
                    wait = self._beat_waits(calls, self.waits[name], handling)
                    spread = self.spread.get(name, self.spread[None])
                    parts[name] = float(calls.sum()), (spread, calls, wait, handling)
            self._known[priority] = parts
        return self._known[priority]

    def _beat_waits(self, calls: Floats, mean: float, handling: float) -> Floats:
        """A priority queues longest in the beats where all calls do."""
        handled = zip(self.shares.values(), self.handling, strict=True)
        queued = np.maximum(self.wait - sum(share * time for share, time in handled), 1e-12)
        return np.asarray(
            handling + max(mean - handling, 0.0) * queued / np.average(queued, weights=calls)
        )

    def _within(
        self, minutes: float, spread: Spread, calls: Floats, wait: Floats, handling: float
    ) -> float:
        spare = minutes - np.outer(self.travel, spread.travel)
        if spread.wait is not None:
            reached = 1.0 * (spare >= np.outer(wait, spread.wait))
        else:  # a call that queues at all does so for an exponential time
            spare -= handling * spread.handling
            rate = self.chance / np.maximum(wait - handling, 1e-12)[:, None]
            reached = (spare >= 0) * (1 - self.chance * np.exp(-rate * np.maximum(spare, 0)))
        return min(float(np.average(reached.mean(axis=1), weights=calls)), 1.0)
