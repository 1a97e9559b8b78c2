"""What a staffing study finds. These classes are also the layout of `staff.json`."""

from collections.abc import Mapping
from typing import Any, Literal

import attrs

from zoneframe.formats.json_text import plain_values
from zoneframe.model.options.targets import Pattern, Targets


@attrs.frozen(kw_only=True)
class CurvePoint:
    """A zone's figures in one shift, with so many units. An overloaded zone has no wait."""

    units: int
    utilization: float | None
    wait_minutes: float | None
    travel_minutes: float | None
    share_within_target: float | None
    overloaded: bool
    misses: tuple[str, ...]
    """The keys of `[targets]` that these units do not meet."""
    method: str


@attrs.frozen(kw_only=True)
class Need:
    """The units of one zone in one shift."""

    today: int
    needed: int | None
    """The fewest that meet every target, or None where no number does."""
    reason: str | None
    """Why no number does."""
    limited_by: tuple[str, ...]
    """The targets that one unit fewer would miss."""
    calls_per_hour: float
    hours_per_week: int
    curve: tuple[CurvePoint, ...]
    posts: Mapping[str, int]
    """Where the needed units would be, by beat."""

    def at(self, units: int | None) -> CurvePoint | None:
        return next((point for point in self.curve if point.units == units), None)


@attrs.frozen(kw_only=True)
class Week:
    """A zone in each of the week's 168 hours, from Monday's first."""

    calls_per_hour: tuple[float, ...]
    today: tuple[int, ...]
    needed: tuple[int, ...] | None
    """None for a zone that cannot meet its targets."""


@attrs.frozen(kw_only=True)
class Relief:
    """How a seat in a car becomes officers on the books."""

    factor: float
    """Officers for one seat in one tour, every day of the year."""
    given: bool
    pattern: Pattern
    days_away: float
    """Working days a year that an officer spends on leave or in training."""
    officers_per_unit: float


@attrs.frozen(kw_only=True)
class Officers:
    """A zone's officers by the relief factor, rounded up."""

    today: int
    needed: int | None
    by_shift: Mapping[str, float | None]
    """Those needed, before rounding."""


@attrs.frozen(kw_only=True)
class RosterLine:
    """Officers who work the same days and hours."""

    pattern: str
    start_hour: int
    first_day: int
    """The day on which their rotation begins, where 0 is the roster's first Monday."""
    days: tuple[bool, ...]
    """Whether a tour starts on each day from that Monday, for one rotation."""
    officers: int


@attrs.frozen(kw_only=True)
class ZoneRoster:
    status: Literal["optimal", "feasible"]
    officers: int
    """Enough to cover the need when nobody is on leave or in training."""
    bound: int
    """No roster of these patterns and start times covers the need with fewer."""
    with_leave: int
    lines: tuple[RosterLine, ...]
    wanted: tuple[int, ...]
    """Officers needed on duty in each hour of the week."""
    on_duty: tuple[int, ...]
    """Officers on duty in each hour of the week, in the week that has the fewest."""


@attrs.frozen(eq=False, kw_only=True, repr=False)
class StaffingNeeds:
    """The units and officers that meet a study's targets."""

    name: str
    period: str
    plan: Literal["current", "given"]
    """Whose zones these are. The units of that plan count as today's."""
    targets: Targets
    target_minutes: float
    zones: Mapping[str, Mapping[str, Need]]
    """By zone and shift. A study without shifts has one, called `all`."""
    relief: Relief
    officers: Mapping[str, Officers]
    hours: Mapping[str, Week]
    """Empty for a study without a dispatch log."""
    cover: Literal["hours", "shifts"]
    """Which need the rosters cover."""
    rosters: Mapping[str, ZoneRoster]
    """For each zone that can meet its targets."""
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        return f"StaffingNeeds({self.name!r}, {len(self.zones)} zones, {self.status})"

    @property
    def needs(self) -> list[tuple[str, str, Need]]:
        """Each zone and shift, with its need."""
        return [(zone, *pair) for zone, shifts in self.zones.items() for pair in shifts.items()]

    @property
    def status(self) -> Literal["met", "unreachable"]:
        """`unreachable` if some zone and shift cannot meet the targets with any number of units."""
        return "met" if all(need.needed for *_, need in self.needs) else "unreachable"

    def to_dict(self) -> dict[str, Any]:
        """The content of `staff.json`. `zones` has the answer, and `details` the rest of it."""
        content = plain_values(self)
        details = content["zones"]
        content["zones"] = {
            zone: {
                name: {key: need[key] for key in ("today", "needed")} for name, need in of.items()
            }
            for zone, of in details.items()
        }
        return {"format": 1, "status": self.status, **content, "details": details}
