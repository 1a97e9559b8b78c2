"""What a validation finds. These classes are also the layout of its JSON."""

from collections.abc import Mapping
from typing import Any

import attrs

from zoneframe.formats.json_text import plain_values
from zoneframe.model.records.history import Measure
from zoneframe.model.results.result import SurrogateFit


class NotPossible(Exception):
    """The study lacks what a check needs. The message says what."""


@attrs.frozen(kw_only=True)
class Accuracy:
    """How a set of forecasts fared. Errors are shares of what was observed."""

    forecasts: int
    error: float | None
    """The mean of |forecast − observed| / observed, where any demand was observed."""
    weighted_error: float | None
    """The sum of |forecast − observed| over the sum observed."""
    bias: float | None
    coverage: float | None
    """The share of 90% intervals that held the observed value."""
    width: float | None
    """The sum of the intervals' widths over the sum observed."""


@attrs.frozen(kw_only=True)
class Fold:
    until: str
    period: str
    beats: Accuracy
    zones: Accuracy | None


@attrs.frozen(kw_only=True)
class Backtest:
    """One predictor at one horizon, over every origin."""

    predictor: str
    ahead: int
    covariates: bool
    in_study: bool
    """Whether this is how the study itself forecasts."""
    failure: str | None = None
    beats: Accuracy | None = None
    zones: Accuracy | None = None
    folds: tuple[Fold, ...] = ()
    by_beat: Mapping[str, Accuracy] = attrs.field(factory=dict)
    by_zone: Mapping[str, Accuracy] = attrs.field(factory=dict)


@attrs.frozen(kw_only=True)
class HeldOut:
    zone: str
    period: str
    observed: float
    modelled: float
    error: float | None
    """Signed, as a share of the observed."""


@attrs.frozen(kw_only=True)
class LeaveOneOut:
    """Each zone and period, modelled from all the others. It sees the future: no forecast."""

    measure: Measure
    mean_error: float
    largest_error: float
    by_zone: Mapping[str, float | None]
    """The mean absolute error, as in `by_period`."""
    by_period: Mapping[str, float | None]
    cells: tuple[HeldOut, ...]


@attrs.frozen(kw_only=True)
class QueueCheck:
    """Mean minutes in a zone (None for the city) and priority (None for all calls)."""

    zone: str | None
    priority: str | None
    calls: int
    units: float | None = None
    """Those that the model has on duty, as a mean over the week; None for a priority."""
    observed_wait: float | None
    modelled_wait: float | None
    observed_travel: float | None
    modelled_travel: float | None


@attrs.frozen(kw_only=True)
class Decision:
    """A plan designed one way on the data until one period, and scored on the next."""

    until: str
    period: str
    design: str
    status: str
    moves: int | None = None
    transfers: int | None = None
    """The units that zones lose, summed over shifts."""
    units: Mapping[str, float] = attrs.field(factory=dict)
    """Each zone's units on duty, as a mean over the week."""
    promised: float | None = None
    """The objective that the design expected."""
    realised: float | None = None
    """The objective on the demand that followed."""
    change: float | None = None
    """From what the current plan scored on that demand, as a share."""


@attrs.frozen(eq=False, kw_only=True)
class Validation:
    objective: str
    backtests: tuple[Backtest, ...] = ()
    leave_one_out: LeaveOneOut | None = None
    queues: tuple[QueueCheck, ...] = ()
    surrogate: SurrogateFit | None = None
    decisions: tuple[Decision, ...] = ()
    skipped: Mapping[str, str]
    """Why a check is missing, by the name of its field."""
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        return {"format": 1, **plain_values(self)}
