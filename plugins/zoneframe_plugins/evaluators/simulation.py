"""The patrol played out call by call."""

from typing import Literal

import attrs
import numpy as np
from numpy.typing import ArrayLike

import zoneframe as zf
from zoneframe_plugins.evaluators.queueing.patrol import Patrol, check_service_minutes


@attrs.frozen(kw_only=True)
class Simulation:
    """Seeded discrete-event simulation, or a replay of the dispatch log, with 95% intervals."""

    service_minutes: float | None = attrs.field(default=None, validator=check_service_minutes)
    """Fix the mean time that a call keeps a unit busy. By default it is on-scene time plus the
    zone's mean travel time, as in the hypercube."""
    service: Literal["exponential", "lognormal", "observed"] = "exponential"
    """How that time varies around its mean. "observed" resamples the log's times on scene."""
    variation: float = attrs.field(
        default=1.0, validator=[attrs.validators.ge(0), attrs.validators.le(10)]
    )
    """The standard deviation of lognormal times over their mean."""
    own_trips: bool = False
    """Keep a unit busy for its own trip plus a time on scene around its beat's mean, so that
    long trips lengthen queues as they do on the street."""
    calls: int = attrs.field(
        default=500_000, validator=[attrs.validators.ge(1000), attrs.validators.le(50_000_000)]
    )
    """Calls to measure in each zone and shift. Four times as many halve the intervals."""
    replay: bool = False
    """Play the dispatch log's own calls, with their times, priorities and time on scene."""
    seed: int = attrs.field(default=0, validator=attrs.validators.ge(0))
    """Every zone draws the same random numbers, which sharpens comparisons between plans."""

    def __attrs_post_init__(self) -> None:
        if self.own_trips and self.service_minutes is not None:
            raise zf.InputError("own_trips and service_minutes contradict each other. Remove one.")

    def evaluate(self, zone: zf.Zone) -> zf.ZoneMetrics:
        from zoneframe_plugins.evaluators.approximate.solver import solve_approximately
        from zoneframe_plugins.evaluators.events import streams
        from zoneframe_plugins.evaluators.events.summary import METHOD, summarise

        patrol = Patrol.of(zone, self.service_minutes)
        if self.replay:
            return summarise(patrol, streams.logged_calls(zone, patrol), 0, replayed=True)
        warm_up = self.calls // 20
        rng = np.random.default_rng(self.seed)
        lengths = self._lengths(zone, warm_up + self.calls, rng)
        if not patrol.calls_per_minute or patrol.base_load >= patrol.unit_count:
            # With no calls, or more than can ever be served, the model's figures are exact.
            return attrs.evolve(solve_approximately(patrol), method=METHOD)
        service = self.service_minutes
        if service is None and not self.own_trips:
            service = patrol.on_scene_minutes + (solve_approximately(patrol).travel_minutes or 0.0)
        calls = streams.random_calls(zone, patrol, lengths, service, rng)
        return summarise(patrol, calls, warm_up, replayed=False)

    def play(
        self,
        zone: zf.Zone,
        arrival_minutes: ArrayLike,
        beats: ArrayLike,
        priorities: ArrayLike,
        on_scene_minutes: ArrayLike,
        *,
        from_last_call: bool = False,
    ) -> tuple[zf.Ints, zf.Floats, zf.Floats]:
        """Dispatch the given calls, and return each one's unit, wait and travel in minutes.

        `beats` are positions in the zone, and priority 0 is the most urgent. Every trip starts
        at the unit's home; with `from_last_call`, as in `evaluate`, a trip to a queued call
        starts where the unit cleared.
        """
        from zoneframe_plugins.evaluators.events.calls import Calls

        patrol = Patrol.of(zone, None)
        calls = Calls(
            np.array(arrival_minutes, np.float64),
            np.array(beats, np.int64),
            np.array(priorities, np.int64),
            np.array(on_scene_minutes, np.float64),
            plus_travel=True,
        )
        calls.check(patrol)
        return calls.play(patrol, from_last_call=from_last_call)

    def _lengths(self, zone: zf.Zone, count: int, rng: np.random.Generator) -> zf.Floats:
        from zoneframe_plugins.evaluators.events import streams

        if self.service == "lognormal":
            return streams.lognormal_lengths(self.variation, count, rng)
        if self.service == "observed":
            return streams.observed_lengths(zone, count, rng)
        return rng.standard_exponential(count)
