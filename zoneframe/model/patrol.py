"""How a department's patrol departs from the paper's ideal one."""

import math
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import attrs

from zoneframe.errors import InputError, listing
from zoneframe.model.arrays import Floats

ByPriority = float | Mapping[str, float]
"""One number for all calls, or one for each priority. A priority left out keeps the default."""

_BOUNDS = {
    "handling_minutes": (0.0, 1440.0, "from 0 to 1440, such as 2.5"),
    "out_of_service": (0.0, math.nextafter(1, 0), "from 0 up to but not 1, such as 0.25 for 25%"),
    "units_per_call": (1.0, 10.0, "from 1 to 10, such as 1.4"),
    "held_share": (0.0, 1.0, "from 0 to 1, such as 0.3 for 30%"),
    "held_ceiling": (math.ulp(0), math.nextafter(1, 0), "between 0 and 1, such as 0.8"),
    "service_variation": (0.1, 3.0, "from 0.1 to 3, such as 0.8"),
    "travel_factor": (1e-3, 1e3, "from 0.001 to 1000, such as 1.5"),
    "turnout_minutes": (0.0, 1440.0, "from 0 to 1440, such as 1"),
}
PARAMETERS = tuple(_BOUNDS)
BY_PRIORITY = ("handling_minutes", "units_per_call", "held_share")
"""The parameters that belong to a call, and so may differ by its priority."""


@attrs.frozen(eq=False)
class Spread:
    """A sample of calls, each as multiples of the means for calls like it."""

    travel: Floats
    wait: Floats | None = None
    """The same calls' waits. None leaves the spread of waits to the queue model."""
    handling: Floats | float = 1.0
    """Their handling times, which count only where the waits are left to the model."""


@attrs.frozen(slots=False, kw_only=True)
class Patrol:
    """The rules of dispatch. The defaults are the paper's model."""

    handling_minutes: ByPriority = 0.0
    """From a call to its earliest dispatch, whoever is free."""
    out_of_service: float = 0.0
    """The share of duty spent on breaks, reports, court and own work."""
    units_per_call: ByPriority = 1.0
    """The mean number of units that a call takes."""
    held_share: ByPriority = 0.0
    """The share of calls that wait for their own beat's unit though another is free."""
    held_ceiling: float | None = None
    """Fewer calls are held for a post whose time in service they would fill beyond this share."""
    service_variation: float = 1.0
    """The standard deviation of the time that a call keeps a unit, over its mean."""
    travel_factor: float = 1.0
    """Every trip takes this many times the study's travel time."""
    turnout_minutes: float = 0.0
    """Added to every trip, for the time that a unit takes to set out."""
    shifts: Mapping[str, "Patrol"] = attrs.field(factory=dict)
    """The whole patrol of each shift that has its own."""
    spread: Mapping[str | None, Spread] = attrs.field(factory=dict, repr=False)
    """How real calls vary about their means: by priority, and under None for all calls."""

    def __attrs_post_init__(self) -> None:
        for name, (least, most, expected) in _BOUNDS.items():
            given = getattr(self, name)
            if isinstance(given, Mapping) and name not in BY_PRIORITY:
                raise InputError(f"{name} cannot differ by priority. Give it one number.")
            for value in given.values() if isinstance(given, Mapping) else [given]:
                if value is not None and not least <= value <= most:
                    raise InputError(
                        f"{name} is {value:g}; expected a number {expected}. Change the value."
                    )

    def during(self, shift: str | None) -> "Patrol":
        """The patrol of one shift."""
        return self if shift is None else self.shifts.get(shift, self)

    def each(self, name: str, priorities: Iterable[str]) -> list[float]:
        """A parameter's value for each of the priorities; a single value where there are none."""
        given, names = getattr(self, name), list(priorities)
        if not isinstance(given, Mapping):
            return [float(given)] * max(len(names), 1)
        if unknown := [priority for priority in given if priority not in names]:
            raise InputError(
                f"{name} is given for priority {listing(unknown)}, which no call has. "
                + (f"Choose from: {', '.join(names)}." if names else "Give it one number.")
            )
        return [float(given.get(priority, DEFAULTS[name])) for priority in names or [""]]

    @property
    def changes_dispatch(self) -> bool:
        """Whether units are ever busy otherwise than in the paper's model."""
        tied = self.out_of_service or self.held_share or self.units_per_call != 1
        return bool(tied or self.service_variation != 1)

    @property
    def changes_queue(self) -> bool:
        """Whether an evaluator must know of this patrol. Its trips reach every evaluator."""
        return self.changes_dispatch or bool(self.handling_minutes)

    def trips(self, minutes: Floats) -> Floats:
        """The study's travel times as units really drive them."""
        return minutes * self.travel_factor + self.turnout_minutes

    @cached_property
    def at_map_pace(self) -> "Patrol":
        """The same patrol for travel times that `trips` has adjusted already."""
        return self.with_values(travel_factor=1.0, turnout_minutes=0.0)

    def with_values(self, **values: Any) -> "Patrol":
        """The same patrol with other values, in every shift."""
        shifts = {name: attrs.evolve(own, **values) for name, own in self.shifts.items()}
        return attrs.evolve(self, shifts=shifts, **values)


DEFAULTS = {name: attrs.fields_dict(Patrol)[name].default for name in PARAMETERS}
PAPER_PATROL = Patrol()
