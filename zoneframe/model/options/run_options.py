"""The options that belong to the pipeline and to no plugin."""

from typing import Literal

import attrs
from attrs.validators import optional

from zoneframe.errors import InputError
from zoneframe.model.arrays import as_tuple
from zoneframe.model.options.bounds import ge, gt, le


@attrs.frozen(kw_only=True)
class RunOptions:
    """The `[run]` table: what to ask for, and what to spend."""

    seed: int = attrs.field(default=0, validator=ge(0))
    """The same seed gives the same answer."""
    plans: int = attrs.field(default=3, validator=ge(1))
    """Distinct candidates to return."""
    min_difference: int = attrs.field(default=1, validator=ge(1))
    """Any two candidates put at least this many beats in different zones."""
    frontier: bool = False
    """Also find the best plan at each number of moves up to the limit."""
    trade_off: tuple[str, ...] = attrs.field(default=(), converter=as_tuple)
    """Two or three objectives. The result then has plans that trade one against another."""
    zones: int | None = attrs.field(default=None, validator=optional(ge(1)))
    """How many zones to draw. By default, as many as the current plan has."""
    beats: int | None = attrs.field(default=None, validator=optional(ge(1)))
    """How many beats to draw from `[areas]`. By default, as many as there are today."""
    scenarios: int = attrs.field(default=0, validator=ge(0))
    """Score plans over this many demand scenarios; 0 scores the forecast's mean alone."""
    risk: Literal["mean", "tail"] = "mean"
    """Minimise the mean over all scenarios, or over the worst of them."""
    tail: float = attrs.field(default=0.1, validator=[gt(0), le(1)])
    """The share of scenarios that `risk = "tail"` counts."""
    target_minutes: float = attrs.field(default=10.0, validator=gt(0))
    """The response time for which results give the share of calls answered in time."""
    time_limit: float | None = attrs.field(default=None, validator=optional(gt(0)))
    """Seconds after which the search stops with the best plan so far."""
    workers: int | None = attrs.field(default=None, validator=optional(ge(1)))
    """Threads to use. By default, one per processor."""

    def __attrs_post_init__(self) -> None:
        names = self.trade_off
        if names and not 2 <= len(set(names)) == len(names) <= 3:
            raise InputError(
                f"trade_off is {list(names)}; expected two or three different objectives, as in "
                '["workload-variance", "response-time"].'
            )


@attrs.frozen(kw_only=True)
class Sampling:
    """The keys of `[surrogate]` that every surrogate shares."""

    samples: int = attrs.field(default=1000, validator=ge(10))
    """Plans to evaluate exactly and fit on."""
    when: Literal["auto", "always", "never"] = "auto"
    """`auto` skips the surrogate where exact evaluation is as cheap."""
    refits: int = attrs.field(default=3, validator=ge(0))
    """How often to refit on the rescored candidates and search again, at most."""


@attrs.frozen(kw_only=True)
class Horizon:
    """The keys of `[predictor]` that every predictor shares."""

    ahead: int = attrs.field(default=1, validator=[ge(1), le(120)])
    """Design for the period that lies this many after the last observed one."""
