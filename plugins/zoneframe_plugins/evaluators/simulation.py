"""The patrol played out call by call."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar, Literal

import attrs
import numpy as np
from numpy.typing import ArrayLike

import zoneframe as zf
from zoneframe.toolkit import Requests, ge, le
from zoneframe_plugins.evaluators.larson import Larson
from zoneframe_plugins.evaluators.queueing.queue import Queue, check_service_minutes

if TYPE_CHECKING:
    from zoneframe_plugins.evaluators.events.calls import Calls
    from zoneframe_plugins.evaluators.events.city import CityCalls
    from zoneframe_plugins.evaluators.events.jobs import Stream


@attrs.frozen(kw_only=True)
class Simulation:
    """Seeded discrete-event simulation, or a replay of the dispatch log, with 95% intervals."""

    reads_patrol: ClassVar[bool] = True

    service_minutes: float | None = attrs.field(default=None, validator=check_service_minutes)
    """Fix the mean time that a call keeps a unit busy. By default it is on-scene time plus the
    zone's mean travel time, as in the hypercube."""
    service: Literal["exponential", "lognormal", "observed"] = "exponential"
    """How that time varies around its mean. "observed" resamples the log's times on scene,
    and "exponential" gives way to the service_variation of `[patrol]`."""
    variation: float = attrs.field(default=1.0, validator=[ge(0), le(10)])
    """The standard deviation of lognormal times over their mean."""
    own_trips: bool = False
    """Keep a unit busy for its own trip plus a time on scene around its beat's mean, so that
    long trips lengthen queues as they do on the street."""
    calls: int = attrs.field(default=500_000, validator=[ge(1000), le(50_000_000)])
    """Calls to measure in each zone and shift. Four times as many halve the intervals."""
    replay: bool = False
    """Play the dispatch log's own calls, with their times, priorities and time on scene."""
    seed: int = attrs.field(default=0, validator=ge(0))
    """Every zone draws the same random numbers, which sharpens comparisons between plans."""

    def __attrs_post_init__(self) -> None:
        if self.own_trips and self.service_minutes is not None:
            raise zf.InputError("own_trips and service_minutes contradict each other. Remove one.")

    def evaluate(self, zone: zf.Zone) -> zf.ZoneMetrics:
        from zoneframe_plugins.evaluators.events import streams
        from zoneframe_plugins.evaluators.events.summary import METHOD, summarise

        queue = Queue.of(zone, self.service_minutes)
        modelled = Larson(service_minutes=self.service_minutes).evaluate(zone)
        rng, warm_up = np.random.default_rng(self.seed), 0 if self.replay else self.calls // 20
        if self.replay:
            calls = streams.logged_calls(zone, queue)
            if not (queue.unit_count and len(calls.beats)):
                return modelled
        else:
            lengths = self._lengths(zone, warm_up + self.calls, rng)
            swamped = modelled.overloaded and zone.patrol.changes_dispatch
            if swamped or not queue.calls_per_minute or queue.base_load >= queue.unit_count:
                # With no calls, or more than can ever be served, there is nothing to play.
                return attrs.evolve(modelled, method=METHOD)
            service = None if self.own_trips else self._service(zone, modelled)
            calls = streams.random_calls(zone, queue, lengths, service, rng)
        stream = self._stream(zone, queue, calls, rng, modelled)
        return summarise(zone, queue, calls, stream, warm_up, modelled, replayed=self.replay)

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
        starts where the unit cleared. The seed settles whatever the zone's patrol leaves to chance.
        """
        from zoneframe_plugins.evaluators.events.calls import Calls
        from zoneframe_plugins.evaluators.events.jobs import fleet_of

        queue = Queue.of(zone, None)
        calls = Calls(
            np.array(arrival_minutes, np.float64),
            np.array(beats, np.int64),
            np.array(priorities, np.int64),
            np.array(on_scene_minutes, np.float64),
            plus_travel=True,
        )
        calls.check(queue)
        stream = self._stream(zone, queue, calls, np.random.default_rng(self.seed))
        outcome = stream.play(fleet_of(queue), from_last_call=from_last_call)
        return outcome.sent, outcome.wait_minutes, outcome.travel_minutes

    def play_city(self, city: zf.Zone, zones: Sequence[zf.Zone], lends: zf.Bools) -> "CityCalls":
        """Play the same calls of a whole city twice: with units kept in their zones, and lent.

        `city` has every beat, and each of `zones` has its own as `beats`. A call whose zone has
        no free unit takes the nearest free one of the zones whose row of `lends` marks it.
        """
        from zoneframe_plugins.evaluators.events.city import play_city

        rng = np.random.default_rng(self.seed)
        return play_city(city, zones, lends, self.calls, self.service_minutes, rng)

    def _stream(
        self,
        zone: zf.Zone,
        queue: Queue,
        calls: "Calls",
        rng: np.random.Generator,
        modelled: zf.ZoneMetrics | None = None,
    ) -> "Stream":
        from zoneframe_plugins.evaluators.events.jobs import Rules, stream_of

        rules = None
        if zone.patrol.changes_queue:
            modelled = modelled or Larson(service_minutes=self.service_minutes).evaluate(zone)
            rules = Rules.of(zone, self._service(zone, modelled))
        return stream_of(calls, rules, queue.homes, rng)

    def _service(self, zone: zf.Zone, modelled: zf.ZoneMetrics) -> float:
        on_scene = Requests.of(zone).on_scene_minutes
        return self.service_minutes or on_scene + (modelled.travel_minutes or 0.0)

    def _lengths(self, zone: zf.Zone, count: int, rng: np.random.Generator) -> zf.Floats:
        from zoneframe_plugins.evaluators.events import streams

        if self.service == "lognormal":
            return streams.lognormal_lengths(self.variation, count, rng)
        if self.service == "observed":
            return streams.observed_lengths(zone, count, rng)
        return streams.varied_lengths(zone.patrol.service_variation, count, rng)
