"""Demand over time: what was observed, and what is forecast."""

from collections.abc import Mapping
from functools import cached_property
from itertools import pairwise
from typing import Literal

import attrs
import numpy as np

from zoneframe.errors import InputError
from zoneframe.model.arrays import Floats, as_tuple, floats, optional_floats, settle
from zoneframe.model.records.period import Period

Measure = Literal["calls", "hours"]


@attrs.frozen(eq=False, kw_only=True)
class History:
    """Observed demand, as yearly rates so that periods of unequal length compare."""

    periods: tuple[Period, ...] = attrs.field(converter=as_tuple)
    """In rising order. There may be gaps."""
    rates: Floats = attrs.field(converter=floats)
    """Calls or hours a year, by period and beat."""
    measure: Measure = "calls"
    hours: Floats | None = attrs.field(default=None, converter=optional_floats)
    """Hours a year by period and beat, where they were observed beside the calls."""
    covariates: Mapping[str, Mapping[int, Floats]] = attrs.field(factory=dict)
    """For each covariate and year, a value per beat. One that never changes has the year 0."""

    def __attrs_post_init__(self) -> None:
        if not self.periods or any(a >= b for a, b in pairwise(self.periods)):
            raise InputError("History.periods must hold one period or more, in rising order.")
        settle(self, "rates", (len(self.periods), *self.rates.shape[-1:]))
        settle(self, "hours", self.rates.shape)

    def until(self, last: Period) -> "History":
        """What was known at the end of a period. A year's covariates are known once it is over."""
        count = sum(period <= last for period in self.periods)
        known = {
            name: {year: values for year, values in years.items() if year < (last + 1).year}
            for name, years in self.covariates.items()
        }
        return attrs.evolve(
            self,
            periods=self.periods[:count],
            rates=self.rates[:count],
            hours=None if self.hours is None else self.hours[:count],
            covariates={name: years for name, years in known.items() if years},
        )


@attrs.frozen(eq=False, slots=False, kw_only=True)
class Forecast:
    """Yearly rates for each period after a history, in the history's measure."""

    mean: Floats = attrs.field(converter=floats)
    """By period ahead and beat."""
    scenarios: Floats = attrs.field(converter=floats)
    """Independent joint draws of the future, by draw, period ahead and beat."""
    coefficients: Mapping[str, tuple[float, float]] = attrs.field(factory=dict)
    """Each fitted parameter's estimate and standard error."""
    warnings: tuple[str, ...] = attrs.field(default=(), converter=as_tuple)

    def __attrs_post_init__(self) -> None:
        if self.mean.ndim != 2:
            raise InputError(f"Forecast.mean has shape {self.mean.shape}; expected (ahead, beats).")
        settle(self, "mean", self.mean.shape)
        settle(self, "scenarios", (*self.scenarios.shape[:1], *self.mean.shape))

    @cached_property
    def low(self) -> Floats:
        """The lower end of the 90% interval."""
        return floats(np.minimum(np.quantile(self.scenarios, 0.05, axis=0), self.mean))

    @cached_property
    def high(self) -> Floats:
        """The upper end of the 90% interval."""
        return floats(np.maximum(np.quantile(self.scenarios, 0.95, axis=0), self.mean))
