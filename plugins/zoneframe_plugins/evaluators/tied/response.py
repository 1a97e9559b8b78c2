"""The distribution of response time where calls are held or pooled."""

from functools import cached_property

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.toolkit import Crowding, Requests
from zoneframe_plugins.evaluators.queueing.response import (
    QueuedTrips,
    served_within,
    unknown_priority,
    wait_mixture,
)


@attrs.frozen(eq=False, slots=False, kw_only=True)
class TiedCdf:
    """From minutes and a priority to the share of calls reached within them."""

    requests: Requests
    service_minutes: float
    held: zf.Floats
    crowding: Crowding
    utilization: float
    prompt: zf.Floats
    """By beat and unit: the chance that a pooled call gets the unit at once."""
    homes: zf.Ints
    origins: zf.Floats
    """The chance that a unit takes a queued call from each beat."""
    travel_minutes: zf.Floats
    held_trips: zf.Floats

    def __call__(self, minutes: float, priority: str | None) -> float:
        requests = self.requests
        if priority is not None and priority not in requests.priorities:
            raise unknown_priority(priority, list(requests.priorities))
        pooled, at_posts = requests.waits(self.service_minutes, self.held, self.crowding)
        overall = ahead = 0.0
        for level, share in enumerate(requests.shares):
            if priority is None or priority == requests.priorities[level]:
                spare = minutes - requests.handling_minutes[level]
                held = self.held[level, requests.post_of]
                within = (1 - held) * self._pooled(spare, pooled[level], ahead, ahead + share)
                within += held * self._held(spare, at_posts[level])
                mix = requests.mix[level]
                if priority is not None:
                    mix = mix / share if share else requests.mix.sum(axis=0)
                overall += float(mix @ within)
            ahead += share
        return min(max(overall, 0.0), 1.0)

    def _pooled(self, minutes: float, wait: float, ahead: float, through: float) -> zf.Floats:
        """A queued call's wait has the shape that it has in the plain queue, at its own mean."""
        queued = self.crowding.queued
        within = (self.prompt * (minutes >= self.travel_minutes[self.homes].T)).sum(axis=1)
        if wait > 0:
            rates, weights = wait_mixture(
                ahead * self.utilization, min(through, 1.0) * self.utilization
            )
            rates = rates * float(weights @ (1 / rates)) * queued / wait
            within += queued * self._trips.mean(
                lambda t: served_within(minutes - t, rates, weights)
            )
        return np.asarray(within)

    @cached_property
    def _trips(self) -> QueuedTrips:
        return QueuedTrips(self.origins, self.travel_minutes)

    def _held(self, minutes: float, waits: zf.Floats) -> zf.Floats:
        """A call that finds its post full waits for an exponential time."""
        spare, full = minutes - self.held_trips, self.crowding.full
        rates = (full / np.maximum(waits, 1e-300))[self.requests.post_of]
        late = full[self.requests.post_of] * np.exp(-np.minimum(rates, 1e12) * spare.clip(0))
        return np.asarray((spare >= 0) * (1 - late))
