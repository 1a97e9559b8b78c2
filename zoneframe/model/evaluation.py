"""A plan and its figures, as objectives and constraints see it."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Protocol

import attrs
import numpy as np

from zoneframe.errors import InputError
from zoneframe.model.algebra import Cuts, Linear
from zoneframe.model.arrays import Bools, Ints, ints
from zoneframe.model.beat_metrics import BeatMetrics, beat_metrics
from zoneframe.model.demand import Demand
from zoneframe.model.geography.city import City
from zoneframe.model.ids import IdIndex
from zoneframe.model.lazy import cached_property
from zoneframe.model.metrics import ZoneMetrics, percentile
from zoneframe.model.units import Transfer, study_posts, transfers_between, units_by_zone

if TYPE_CHECKING:
    import polars as pl

OVERLOADED = 1e15
"""The least score of an overloaded plan under an objective that needs a steady state."""


@attrs.frozen
class Move:
    """A beat whose zone differs from the current plan's."""

    beat: str
    from_zone: str
    to_zone: str


class ZoneFigures(Protocol):
    """The evaluator or a surrogate, under one demand."""

    def __call__(self, zone: int, members: Bools, units: Ints | None = None) -> ZoneMetrics:
        """The figures of the zone at this position, if it held these beats.

        `units` are the posts in those beats, where they differ from the study's.
        """

    def workload(self, zones: int) -> Linear | None:
        """The zones' workloads as a linear form, if they are one."""


class Presenter(Protocol):
    """Shows a plan. The `api` layer supplies one, so that values need not import their writers."""

    def frame(self, plan: "Evaluation", table: str) -> "pl.DataFrame": ...

    def html(self, plan: "Evaluation") -> str: ...

    def plain(self, plan: Any) -> dict[str, Any]: ...


@attrs.frozen(eq=False, slots=False, kw_only=True)
class Setting:
    """What the evaluations of one problem under one demand have in common."""

    city: City
    demand: Demand
    zone_ids: tuple[str, ...]
    current: Ints | None
    """The current plan's labels. A zone that is being dissolved has one past `zone_ids`."""
    current_ids: tuple[str, ...]
    """The ids that `current` refers to: `zone_ids`, and then any dissolved zones."""
    measure: ZoneFigures
    presenter: Presenter | None = None
    """None for a problem whose plans no user sees."""
    exact: "Setting | None" = None
    """Where `measure` is a surrogate: the setting that it stands in for."""
    staffing: "Callable[[Evaluation], Ints] | None" = None
    """Gives a plan its posts. Without it, units move with their beats."""
    drawing: "Drawing | None" = None
    """In a study of areas: how the beats of `city` were drawn from them."""

    @cached_property
    def posts(self) -> Ints:
        return study_posts(self.city, self.demand)

    @cached_property
    def borders(self) -> Cuts:
        city = self.city
        if self.drawing is None:
            lengths = city.border_km
            return Cuts(city.edges, np.ones(len(city.edges)) if lengths is None else lengths)
        areas, size = self.drawing.plan, len(city.beats)
        first, second = np.sort(areas.labels[areas.city.edges], axis=1).T
        by_pair = np.bincount(first * size + second, areas.borders.weights, size * size)
        return Cuts(city.edges, by_pair[city.edges[:, 0] * size + city.edges[:, 1]])

    @cached_property
    def known_zones(self) -> IdIndex:
        return IdIndex(dict.fromkeys(self.zone_ids + self.current_ids), "zone")

    @cached_property
    def today(self) -> "Evaluation | None":
        if self.current is None:
            return None
        if self.drawing is not None and self.drawing.today is not None:
            return self.drawing.today()
        zone_ids = self.current_ids[: self.current.max() + 1]
        exact = attrs.evolve(self.exact or self, zone_ids=zone_ids, staffing=None)
        return Evaluation(exact, self.current)


@attrs.frozen(eq=False)
class Drawing:
    """Beats as groups of areas."""

    plan: "Evaluation"
    """The plan one level down: its city's `beats` are the areas, and its zones are the beats."""
    centres: Ints
    """For each beat, the position of the area in which its units are posted."""
    today: "Callable[[], Evaluation | None] | None"
    """Gives the current plan, where that has other beats than these."""


@attrs.frozen(eq=False, slots=False, repr=False)
class Evaluation:
    """A plan and its figures. Figures are computed when first read, so unread ones are free."""

    _setting: Setting
    labels: Ints
    """Each beat's zone, as a position in `zone_ids`."""
    _units: Ints | None = attrs.field(default=None, kw_only=True)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({len(self.zone_ids)} zones, {len(self.moves)} moves)"

    @property
    def city(self) -> City:
        return self._setting.city

    @property
    def demand(self) -> Demand:
        return self._setting.demand

    @property
    def zone_ids(self) -> tuple[str, ...]:
        return self._setting.zone_ids

    @property
    def current(self) -> "Evaluation | None":
        """The current plan under the same demand, or None where the study has none."""
        return self._setting.today

    def zone_id(self, zone: object) -> str:
        """A zone's id as the study spells it, forgiving case, padding and lost leading zeros."""
        known = self._setting.known_zones
        return known.ids[known(zone)]

    def members(self, zone: str) -> Ints:
        """The positions of a zone's beats."""
        return np.flatnonzero(self.labels == self._setting.known_zones(zone))

    @cached_property
    def assignment(self) -> Mapping[str, str]:
        """Each beat's zone, by id."""
        zones = (self.zone_ids[label] for label in self.labels.tolist())
        return dict(zip(self.city.beats, zones, strict=True))

    @cached_property
    def moves(self) -> tuple[Move, ...]:
        before, ids = self._setting.current, self._setting.current_ids
        if before is None:
            return ()
        return tuple(
            Move(self.city.beats[beat], ids[before[beat]], self.zone_ids[self.labels[beat]])
            for beat in np.flatnonzero(self.labels != before).tolist()
        )

    @cached_property
    def units(self) -> Ints:
        """The units posted in each beat: a row for each shift, or one row without shifts."""
        if self._units is not None:
            return self._units
        staffing = self._setting.staffing
        return self._setting.posts if staffing is None else staffing(self)

    def with_units(self, units: Ints) -> "Evaluation":
        """The same zones with other posts, shaped as `units`."""
        return Evaluation(self._setting, self.labels, units=ints(units))

    @cached_property
    def transfers(self) -> tuple[Transfer, ...]:
        """The units that zones lose against the current plan, shift by shift."""
        today = self.current
        if today is None:
            return ()
        names = [shift.name for shift in self.demand.shifts] or (None,)
        return tuple(
            transfer
            for name, before, after in zip(names, today.units, self.units, strict=True)
            for transfer in transfers_between(
                units_by_zone(before, today.labels, today.zone_ids),
                units_by_zone(after, self.labels, self.zone_ids),
                name,
            )
        )

    @property
    def borders(self) -> Cuts:
        """The length of the border between each two neighbours: kilometres, or 1 without a map."""
        return self._setting.borders

    @property
    def border_length(self) -> float:
        """Kilometres of border between zones. Without a map, the pairs of neighbours it parts."""
        return self.borders.value(self.labels)

    @property
    def drawing(self) -> "Evaluation | None":
        """In a study of areas, the plan one level down: areas for beats, and beats for zones."""
        drawing = self._setting.drawing
        return None if drawing is None else drawing.plan

    @property
    def areas(self) -> Mapping[str, str] | None:
        """In a study of areas, each area's beat."""
        return None if self.drawing is None else self.drawing.assignment

    @cached_property
    def zones(self) -> Mapping[str, ZoneMetrics]:
        """Figures for every zone that has beats."""
        measure = self._setting.measure
        return {self.zone_ids[zone[0]]: measure(*zone) for zone in staffed_zones(self)}

    @cached_property
    def beats(self) -> Mapping[str, BeatMetrics]:
        """Figures for every beat."""
        drawn = self._setting.drawing
        centres = None if drawn is None else [drawn.plan.city.beats[each] for each in drawn.centres]
        zones = ((self.members(zone), metrics) for zone, metrics in self.zones.items())
        figures = beat_metrics(zones, self.demand, self.units, centres)
        return dict(zip(self.city.beats, figures, strict=True))

    @property
    def overload_penalty(self) -> float | None:
        """None if every zone has a steady state. Otherwise the score for an objective that
        needs one: worse than any other plan's, and the worse the greater the overload."""
        excess = [zone.overload for zone in self.zones.values() if zone.overload is not None]
        return OVERLOADED * (1 + sum(excess)) if excess else None

    def response_minutes(self, priority: str | None = None) -> float | None:
        """Citywide mean response, over all calls or those of one priority."""
        total = calls = 0.0
        for zone in self.zones.values():
            figures = zone if priority is None else zone.priorities.get(priority)
            if figures is None or (figures.calls and figures.response_minutes is None):
                return None
            total += figures.calls * (figures.response_minutes or 0.0)
            calls += figures.calls
        return total / calls if calls else 0.0

    def share_within(self, minutes: float, priority: str | None = None) -> float | None:
        """The citywide share of calls that a unit reaches within a target time."""
        reached = calls = 0.0
        for zone in self.zones.values():
            weight = (zone if priority is None else zone.priorities[priority]).calls
            if weight:
                share = zone.share_within(minutes, priority)
                if share is None:
                    return None
                reached, calls = reached + weight * share, calls + weight
        return reached / calls if calls else 1.0

    def response_percentile(self, percent: float = 90, priority: str | None = None) -> float | None:
        """The time within which `percent` of calls are reached, citywide."""
        if self.share_within(0.0, priority) is None:
            return None
        return percentile(lambda time: self.share_within(time, priority) or 0.0, percent)

    def to_frame(self, table: str = "zones") -> "pl.DataFrame":
        """A table such as `zones`, `beats`, `moves` or `transfers`, as a Polars data frame."""
        return self._presenter.frame(self, table)

    @property
    def _presenter(self) -> Presenter:
        if self._setting.presenter is None:
            raise InputError("This plan belongs to no study, and cannot be shown.")
        return self._setting.presenter

    def _repr_html_(self) -> str:
        return self._presenter.html(self)


def setting_of(plan: Evaluation) -> Setting:
    return plan._setting


def staffed_zones(plan: Evaluation) -> list[tuple[int, Bools, Ints | None]]:
    """What `ZoneFigures` takes, for each zone of a plan that has beats."""
    labels, units, posts = plan.labels, plan.units, plan._setting.posts
    restaffed = () if units is posts else labels[(units != posts).any(axis=0)].tolist()
    return [
        (zone, members := labels == zone, units[:, members] if zone in restaffed else None)
        for zone in np.flatnonzero(np.bincount(labels)).tolist()
    ]
