"""A plan as the page sends it, and how it becomes a plan of the study."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, TypeVar

import attrs

from zoneframe.errors import InputError, listing
from zoneframe.model.arrays import Ints
from zoneframe.model.evaluation import Evaluation, setting_of
from zoneframe.model.geography.city import City
from zoneframe.model.ids import a_or_an
from zoneframe.model.plan import Plan, group_noun, labels_of
from zoneframe.model.results.result import ScoredPlan
from zoneframe.model.units import posts_of
from zoneframe.optimise.builder import Design
from zoneframe.optimise.problem import PosedProblem

MOST_UNITS = 200
"""In one beat. A slip of the hand should not set the evaluator to work for hours."""

Units = Mapping[str, int | Mapping[str, int]]


def _counts(units: Mapping[str, Any] | None) -> Units | None:
    """Requests and saved plans keep their numbers as text."""

    def count(beat: str, typed: object) -> int:
        text = str(typed).removesuffix(".0")
        if not (text.isdecimal() and len(text) < 9 and int(text) <= MOST_UNITS):
            raise InputError(
                f"The plan gives beat {beat} {text[:20]} units; "
                f"expected a whole number from 0 to {MOST_UNITS}."
            )
        return int(text)

    if units is None:
        return None
    return {
        beat: {shift: count(beat, each) for shift, each in given.items()}
        if isinstance(given, Mapping)
        else count(beat, given)
        for beat, given in units.items()
    }


@attrs.frozen(kw_only=True)
class Draft:
    """A plan in the making. It may break any rule, but it uses the study's beats and zones."""

    assignment: Mapping[str, str]
    """Each beat's zone."""
    pins: tuple[str, ...] = ()
    """Beats that suggestions and searches leave where they are; in a study of areas, areas."""
    units: Mapping[str, Any] | None = attrs.field(default=None, converter=_counts)
    """Each beat's units, as one number or by shift. Without them, today's borders have today's
    posts, and any others get theirs from the study's staffing."""
    areas: Mapping[str, str] | None = None
    """Each area's beat, in a study of areas. Without them, the beats are today's."""


AnyDraft = TypeVar("AnyDraft", bound=Draft)


def units_by_id(beats: tuple[str, ...], shifts: list[str], posts: Ints) -> Units:
    """Posts as a draft holds them. `shifts` is empty in a study without any."""
    return {
        beat: dict(zip(shifts, counts, strict=True)) if shifts else counts[0]
        for beat, counts in zip(beats, posts.T.tolist(), strict=True)
    }


@attrs.frozen(eq=False, slots=False)
class Drafts:
    """Checks and scores the drafts of one study."""

    design: Design

    @property
    def places(self) -> City:
        """What the map is made of: beats, or in a study of areas, the areas."""
        return (self.design.levels or self.design.problem).city

    @cached_property
    def today(self) -> ScoredPlan | None:
        return None if self.design.problem.current is None else self.design.evaluate()

    @cached_property
    def start(self) -> Evaluation:
        """Today's plan if it has the beats and zones that the study asks for, or a first one."""
        problem, levels = self.design.problem, self.design.levels
        if levels and len(levels.beat_problem.zone_ids) != len(problem.city.beats):
            first = levels.beat_problem.evaluate(levels.beat_problem.start)
            problem = levels.zone_problem(levels.drawing(first.assignment))
        return problem.evaluate(problem.start)

    @cached_property
    def beats(self) -> tuple[str, ...]:
        """Every beat that a draft may have."""
        today = self.today.city.beats if self.today else ()
        return tuple(dict.fromkeys((*today, *self.start.city.beats)))

    @cached_property
    def shifts(self) -> list[str]:
        return [shift.name for shift in self.design.problem.demand.shifts]

    @property
    def restaffs(self) -> bool:
        """Whether the study's staffing may give today's borders other posts than today's."""
        return self.design.problem.setting.staffing is not None

    def checked(self, draft: AnyDraft) -> AnyDraft:
        """The same, with every id spelt as the study spells it."""
        problem, places, areas = self.design.problem, self.places, None
        city = problem.city
        if self.design.levels is not None:
            given = draft.areas or (self.today and self.today.areas)
            if not given:
                raise InputError("The study has no beats today. Give each area's beat in areas.")
            areas = _spelt(places, given, self.beats)
            drawn = set(areas.values())
            city = City(beats=[beat for beat in self.beats if beat in drawn], edges=[])
        elif draft.areas is not None:
            raise InputError("The plan draws beats from areas, and the study has no [areas].")
        posts = None if draft.units is None else posts_of(city, problem.demand, draft.units)
        return attrs.evolve(
            draft,
            assignment=_spelt(city, draft.assignment, problem.zone_ids),
            pins=tuple(places.beats[place] for place in self.pinned(draft)),
            units=None if posts is None else units_by_id(city.beats, self.shifts, posts),
            areas=areas,
        )

    def pinned(self, draft: Draft) -> list[int]:
        return sorted({self.places.index(place) for place in draft.pins})

    def posts_of(self, checked: Draft) -> Units | None:
        """None where the study's staffing decides."""
        today = self.today
        if checked.units is not None or today is None:
            return checked.units
        if (checked.assignment, checked.areas) != (today.assignment, today.areas):
            return None
        return units_by_id(today.city.beats, self.shifts, today.units)

    def score(self, draft: Draft) -> ScoredPlan:
        draft = self.checked(draft)
        redrawn = self.today is None or draft.areas != self.today.areas
        areas = draft.areas if redrawn else None
        return self.design.evaluate(Plan(draft.assignment, self.posts_of(draft), areas))

    def problem_of(self, plan: Evaluation) -> PosedProblem:
        """The problem of grouping a plan's beats into zones."""
        if self.design.levels is None:
            return self.design.problem
        return self.design.levels.pose(attrs.evolve(setting_of(plan), staffing=None), plan.labels)


def _spelt(city: City, given: Mapping[str, str], groups: tuple[str, ...]) -> dict[str, str]:
    place, group = city.noun, group_noun(city)
    ids, labels = labels_of(city, given, groups)
    if unknown := ids[len(groups) :]:
        raise InputError(
            f"The study has no {group} {listing(unknown)}. Choose from: {listing(groups, 15)}."
        )
    if len(given) > len(labels):
        raise InputError(f"The plan names {a_or_an(place)} twice. Give each {place} one {group}.")
    return dict(zip(city.beats, (ids[label] for label in labels.tolist()), strict=True))
