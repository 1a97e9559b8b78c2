"""What a department asks of its staffing."""

import re
from itertools import cycle
from typing import Any, Literal

import attrs
from attrs.validators import optional

from zoneframe.errors import InputError
from zoneframe.model.arrays import as_tuple
from zoneframe.model.options.bounds import ge, gt, le, lt

Days = int | tuple[int, ...]
Starts = tuple[int | str, ...] | Literal["any"] | None

DAYS_PER_YEAR = 365
_LONGEST_ROTATION = 84


def _share(_: object, field: "attrs.Attribute[Any]", share: float | None) -> None:
    if share is not None and not 0 < share < 1:
        raise InputError(
            f"{field.name} is {share:g}; expected a share above 0 and below 1. Write 60% as 0.6."
        )


@attrs.frozen(kw_only=True)
class Targets:
    """The `[targets]` table: what each zone must meet in each shift."""

    wait_minutes: float | None = attrs.field(default=None, validator=optional(gt(0)))
    """The longest mean wait."""
    utilization: float | None = attrs.field(default=None, validator=_share)
    """The greatest busy share. The rest is free for patrol."""
    share_within_target: float | None = attrs.field(default=None, validator=_share)
    """The least share of calls reached within `[run] target_minutes`."""
    priority: str | None = None
    """The wait and the share then refer to calls of this priority."""


@attrs.frozen(kw_only=True)
class Pattern:
    """A `[[roster.pattern]]` table: a rotation that officers can work."""

    name: str | None = None
    """What results call it. By default, its hours and days."""
    hours: float = attrs.field(validator=[ge(1), le(24)])
    """The length of a tour of duty. A part of an hour, as for roll call, covers no calls."""
    days_on: Days
    """Days worked in a row, or a list of such runs, as `[2, 3, 2]`."""
    days_off: Days
    """Days off after each run, as `2` or `[2, 2, 3]`."""
    starts: Starts = None
    """When tours may start, as `[7, "15:00"]` or `"any"`. By default, as under `[roster]`."""

    def __attrs_post_init__(self) -> None:
        on, off = _runs(self.days_on), _runs(self.days_off)
        if not on or len(off) not in (1, len(on)) or min(on + off) < 1:
            raise InputError(
                f"days_on is {list(on)} and days_off is {list(off)}; expected runs of 1 day or "
                "more, with days off after each. Write 4 and 3, or [2, 3, 2] and [2, 2, 3]."
            )
        if sum(map(sum, zip(on, cycle(off)))) > _LONGEST_ROTATION:
            raise InputError(
                f"days_on and days_off make a rotation of more than {_LONGEST_ROTATION} days. "
                "Give the days of one rotation, and not those of a year."
            )
        start_hours(self.starts)

    @property
    def days(self) -> tuple[bool, ...]:
        """For each day of the rotation, whether it is worked."""
        runs = zip(_runs(self.days_on), cycle(_runs(self.days_off)))
        return tuple(day for on, off in runs for day in [True] * on + [False] * off)

    @property
    def label(self) -> str:
        on, off = ("-".join(map(str, _runs(days))) for days in (self.days_on, self.days_off))
        return self.name or f"{self.hours:g} hours, {on} on and {off} off"

    @property
    def working_days(self) -> float:
        """Days a year that are not regular days off."""
        return DAYS_PER_YEAR * sum(self.days) / len(self.days)


@attrs.frozen(kw_only=True)
class Roster:
    """The `[roster]` table: how units become officers."""

    relief_factor: float | None = attrs.field(default=None, validator=optional([ge(1), lt(20)]))
    """Officers on the books to fill one seat for one tour, every day of the year, such as 1.7.
    By default it is worked out from the days off, leave and training."""
    shift_hours: float | None = attrs.field(default=None, validator=optional([ge(1), le(24)]))
    """The length of the usual tour of duty. By default the first pattern's, or else 8."""
    days_on: Days | None = None
    """Its days worked in a row. By default the first pattern's, or else 5 for tours of 8 hours,
    4 for tours of 10, and the Pitman rotation for tours of 12."""
    days_off: Days | None = None
    """Its days off after each run."""
    leave_days: float = attrs.field(default=0.0, validator=ge(0))
    """Tours a year that the average officer misses for vacation, holidays and sickness."""
    training_days: float = attrs.field(default=0.0, validator=ge(0))
    """Tours a year that the average officer spends in training."""
    officers_per_unit: float = attrs.field(default=1.0, validator=[ge(1), le(10)])
    """Officers in a car: 1.25 if one car in four has two."""
    starts: Starts = None
    """When tours may start, as `[7, "15:00"]` or `"any"`. By default, when the study's shifts
    start, or else at 07:00, and then as each tour ends."""
    cover: Literal["hours", "shifts"] | None = None
    """Whether the roster meets the need of each hour of the week or of each shift. By default,
    hours where a dispatch log gives them."""
    pattern: tuple[Pattern, ...] = attrs.field(default=(), converter=as_tuple)
    """The rotations that the roster may mix. By default, the usual one alone."""

    def __attrs_post_init__(self) -> None:
        if (self.days_on is None) != (self.days_off is None):
            raise InputError("days_on and days_off go together. Give both, or neither.")
        away, working = self.leave_days + self.training_days, self.usual.working_days
        if away and self.relief_factor is not None:
            raise InputError(
                "relief_factor already allows for leave and training. Remove it, or remove "
                "leave_days and training_days."
            )
        if away > working - 1:
            raise InputError(
                f"leave_days and training_days add up to {away:g}, and an officer has only "
                f"{working:.0f} working days a year. Give days, and not hours."
            )
        labels = [pattern.label for pattern in self.pattern]
        if repeated := [label for label in labels if labels.count(label) > 1]:
            raise InputError(f'two patterns are called "{repeated[0]}". Give each its own name.')

    @property
    def usual(self) -> Pattern:
        """The pattern to which the relief factor and the days of leave refer."""
        hours = self.shift_hours or (self.pattern[0].hours if self.pattern else 8.0)
        on, off = self.days_on, self.days_off
        if on is None or off is None:
            listed = [(each.days_on, each.days_off) for each in self.pattern if each.hours == hours]
            on, off = listed[0] if listed else _customary_days(hours)
        return Pattern(hours=hours, days_on=on, days_off=off, starts=self.starts)


def start_hours(starts: Starts) -> list[int]:
    """The hours of the day that `starts` names, in rising order."""
    hours = set()
    for start in range(24) if starts == "any" else starts or ():
        found = re.fullmatch(r"(\d\d?)(?::?00)?", str(start).strip())
        if not found or int(found[1]) > 24:
            raise InputError(
                f'starts has "{start}"; expected whole hours from 0 to 24, such as 7 or "15:00". '
                "Change the value."
            )
        hours.add(int(found[1]) % 24)
    return sorted(hours)


def _customary_days(hours: float) -> tuple[Days, Days]:
    """The days on and off that make a week of about 40 hours."""
    return (5, 2) if hours < 9.5 else (4, 3) if hours < 11 else ((2, 3, 2), (2, 2, 3))


def _runs(days: Days) -> tuple[int, ...]:
    return (days,) if isinstance(days, int) else tuple(days)
