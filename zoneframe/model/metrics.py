"""What an evaluator finds out about one zone."""

from collections.abc import Callable, Mapping

import attrs

from zoneframe.errors import InputError
from zoneframe.model.arrays import HOURS_PER_YEAR, Floats

ResponseCdf = Callable[[float, str | None], float]
"""From minutes and a priority (None for all calls) to the share answered within them."""


def percentile(share_within: Callable[[float], float], percent: float) -> float:
    """The least number of minutes within which `percent` of calls are answered."""
    if not 0 < percent <= 100:
        raise InputError(f"The percentile is {percent:g}; expected above 0 and up to 100, like 90.")
    wanted = percent / 100 - 1e-12
    low, high = 0.0, 16.0
    while share_within(high) < wanted and high < 1e12:
        low, high = high, high * 4
    # Bisection, because the distribution has a jump at every travel time.
    while high - low > 1e-9 * max(high, 1):
        middle = (low + high) / 2
        low, high = (middle, high) if share_within(middle) < wanted else (low, middle)
    return high


@attrs.frozen(kw_only=True)
class PriorityMetrics:
    """Figures for the calls of one priority."""

    calls: float
    travel_minutes: float
    wait_minutes: float | None

    @property
    def response_minutes(self) -> float | None:
        return None if self.wait_minutes is None else self.wait_minutes + self.travel_minutes


@attrs.frozen(eq=False, kw_only=True)
class ZoneMetrics:
    """A zone's figures. One that the evaluator cannot give is None.

    Units are listed beat by beat, in the order of the zone's beats.
    """

    workload_hours: float
    """Calls × (on-scene + travel), in hours a year."""
    calls: float
    """Calls a year."""
    units: float
    """Units on duty; with shifts, their mean over the week."""
    utilization: float | None = attrs.field()
    """Offered work over capacity; None for a zone without units."""
    overload: float | None = attrs.field()
    """Units' worth of work beyond capacity; None for a zone that has a steady state."""
    travel_minutes: float | None = None
    wait_minutes: float | None = None
    """None also for an overloaded zone."""
    wait_probability: float | None = None
    busy: Floats | None = None
    """Each unit's share of time on calls."""
    beat_travel_minutes: Floats | None = None
    """Mean travel to a call in each beat."""
    beat_wait_minutes: Floats | None = None
    """Mean wait in each beat, where beats differ in their mix of priorities or shifts."""
    unit_travel_minutes: Floats | None = None
    """Each unit's mean travel to its calls."""
    dispatch_fractions: Floats | None = None
    """ρ: the share of all calls that send the row's unit to the column's beat."""
    outside_share: float | None = None
    """The share of calls answered by a unit from another beat."""
    priorities: Mapping[str, PriorityMetrics] = attrs.field(factory=dict)
    shifts: Mapping[str, "ZoneMetrics"] = attrs.field(factory=dict)
    """Each shift's figures. Their hours and calls add up to the zone's."""
    intervals: Mapping[str, tuple[float, float]] = attrs.field(factory=dict)
    """95% confidence intervals by field name, where figures are estimates."""
    method: str = ""
    """What computed these figures, which shows where an evaluator fell back on another."""
    warnings: tuple[str, ...] = ()
    response_cdf: ResponseCdf | None = attrs.field(default=None, repr=False)
    """From minutes and a priority (None for all calls) to the share answered within them."""
    states: Callable[[], Floats] | None = attrs.field(default=None, repr=False)
    """Computes `state_probabilities`, which are too large to keep for every zone."""

    @utilization.default
    def _utilization(self) -> float | None:
        return self.workload_hours / HOURS_PER_YEAR / self.units if self.units else None

    @overload.default
    def _overload(self) -> float | None:
        if self.utilization is None:
            return self.workload_hours / HOURS_PER_YEAR if self.calls else None
        return (self.utilization - 1) * self.units if self.utilization >= 1 else None

    @property
    def overloaded(self) -> bool:
        return self.overload is not None

    @property
    def response_minutes(self) -> float | None:
        """Wait + travel."""
        if self.wait_minutes is None or self.travel_minutes is None:
            return None
        return self.wait_minutes + self.travel_minutes

    @property
    def state_probabilities(self) -> Floats | None:
        """The chance of each set of busy units: bit i of the index is unit i.

        The last state, all busy, includes the times when calls are queued, so they sum to 1.
        """
        return None if self.states is None else self.states()

    def share_within(self, minutes: float, priority: str | None = None) -> float | None:
        """The share of calls that a unit reaches within a target time."""
        return None if self.response_cdf is None else self.response_cdf(minutes, priority)

    def response_percentile(self, percent: float = 90, priority: str | None = None) -> float | None:
        """The time within which `percent` of calls are reached."""
        cdf = self.response_cdf
        return None if cdf is None else percentile(lambda time: cdf(time, priority), percent)
