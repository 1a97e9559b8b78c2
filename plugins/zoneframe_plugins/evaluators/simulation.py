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
    """Fix the mean time that a call keeps a unit busy. By default each call takes its own trip
    plus its time on scene."""
    service: Literal["exponential", "lognormal", "observed"] = "exponential"
    """How time on scene varies around its mean. "observed" resamples the dispatch log."""
    variation: float = attrs.field(
        default=1.0, validator=[attrs.validators.ge(0), attrs.validators.le(10)]
    )
    """The standard deviation of lognormal times over their mean."""
    calls: int = attrs.field(
        default=500_000, validator=[attrs.validators.ge(1000), attrs.validators.le(50_000_000)]
    )
    """Calls to measure in each zone and shift. Four times as many halve the intervals."""
    replay: bool = False
    """Play the dispatch log's own calls, with their times, priorities and time on scene."""
    seed: int = attrs.field(default=0, validator=attrs.validators.ge(0))
    """Every zone draws the same random numbers, which sharpens comparisons between plans."""

    def evaluate(self, zone: zf.Zone) -> zf.ZoneMetrics:
        from zoneframe_plugins.evaluators.events import streams
        from zoneframe_plugins.evaluators.events.summary import summarise, without_calls

        patrol = Patrol.of(zone, self.service_minutes)
        if self.replay:
            calls, warm_up = streams.logged_calls(zone, patrol), 0
        else:
            warm_up = self.calls // 20
            rng = np.random.default_rng(self.seed)
            lengths = self._lengths(zone, warm_up + self.calls, rng)
            if not patrol.calls_per_minute:
                return without_calls(patrol)
            calls = streams.random_calls(zone, patrol, lengths, rng)
        return summarise(patrol, calls, warm_up, self.replay)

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
