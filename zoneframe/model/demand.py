"""The work that a plan must serve in one period."""

from collections.abc import Mapping

import attrs
import numpy as np
from numpy.typing import ArrayLike

from zoneframe.errors import InputError
from zoneframe.model.arrays import (
    Bools,
    Floats,
    Ints,
    as_tuple,
    bools,
    floats,
    ints,
    optional_floats,
    settle,
)
from zoneframe.model.geography.city import City
from zoneframe.model.patrol import PAPER_PATROL, Patrol
from zoneframe.model.records.history import Measure
from zoneframe.model.records.log import CallLog

PAPER_ON_SCENE_MINUTES = 31.2


def priority_shares(shares: Mapping[str, ArrayLike]) -> dict[str, Floats]:
    converted = {str(name): floats(share) for name, share in shares.items()}
    in_range = all((share >= 0).all() for share in converted.values())
    if converted and not (in_range and np.abs(sum(converted.values()) - 1).max() < 1e-6):
        raise InputError("Priority shares must be 0 or more, and add up to 1 in every beat.")
    return converted


@attrs.frozen(eq=False, kw_only=True)
class Shift:
    """Hours of the week that have their own demand and units."""

    name: str
    hours: Bools = attrs.field(converter=bools)
    """168 flags, from Monday's first hour."""
    call_share: Floats = attrs.field(converter=floats)
    """The share of each beat's calls that arrive in these hours, or one share for all."""
    units: Ints = attrs.field(converter=ints)
    """Units on duty in each beat, or one number for all."""

    @property
    def time_share(self) -> float:
        return float(self.hours.mean())


@attrs.frozen(eq=False, kw_only=True)
class Demand:
    """Yearly rates per beat. Give calls, hours or both; a study derives calls from hours."""

    calls: Floats | None = attrs.field(default=None, converter=optional_floats)
    """Calls a year."""
    hours: Floats | None = attrs.field(default=None, converter=optional_floats)
    """Observed hours of work a year, travel included."""
    on_scene_minutes: Floats = attrs.field(default=PAPER_ON_SCENE_MINUTES, converter=floats)
    """The mean for each beat, or one number for all."""
    priorities: Mapping[str, Floats] = attrs.field(factory=dict, converter=priority_shares)
    """Each priority's share of calls, per beat or as one number. Most urgent first."""
    shifts: tuple[Shift, ...] = attrs.field(default=(), converter=as_tuple)
    """Together they cover each hour of the week once."""
    period: str = "observed"
    """What to call the period."""
    log: CallLog | None = None
    """The calls behind these rates, where there is a dispatch log."""
    patrol: Patrol = PAPER_PATROL
    """How the calls are dispatched."""

    def __attrs_post_init__(self) -> None:
        given = self.hours if self.calls is None else self.calls
        if given is None:
            raise InputError("Demand needs calls or hours for each beat.")
        shape = (given.size,)
        settle(self, "calls", shape)
        settle(self, "hours", shape)
        settle(self, "on_scene_minutes", shape, spread=True)
        for shift in self.shifts:
            settle(shift, "call_share", shape, spread=True)
            settle(shift, "units", shape, spread=True)
        if self.shifts and not (
            all(shift.hours.shape == (168,) and shift.hours.any() for shift in self.shifts)
            and (np.sum([shift.hours for shift in self.shifts], axis=0) == 1).all()
            and np.allclose(sum(shift.call_share for shift in self.shifts), 1)
        ):
            raise InputError(
                "Shifts must cover each of the week's 168 hours once, "
                "and their shares of each beat's calls must add up to 1."
            )

    def mean_units(self, city: City) -> Floats:
        """Each beat's units on duty, averaged over the week."""
        on_duty = [shift.time_share * shift.units for shift in self.shifts]
        return floats(np.sum(on_duty, axis=0) if on_duty else city.units)

    def peak_units(self, city: City) -> Ints:
        """Each beat's units in its fullest shift: its entries in `ZoneMetrics.busy`."""
        return ints(np.max([shift.units for shift in self.shifts] or [city.units], axis=0))

    def rescaled(self, rates: Floats, measure: Measure) -> "Demand":
        """The same kind of work at other rates: each beat keeps its hours per call."""
        if self.calls is None or self.hours is None:
            if measure == "calls":
                return attrs.evolve(self, calls=rates, hours=None)
            return attrs.evolve(self, calls=None, hours=rates)
        known = (self.calls > 0) & (self.hours > 0)
        typical = self.hours[known].sum() / self.calls[known].sum() if known.any() else 1.0
        per_call = np.divide(self.hours, self.calls, out=np.full(len(rates), typical), where=known)
        calls = rates if measure == "calls" else rates / per_call
        return attrs.evolve(self, calls=calls, hours=calls * per_call)
