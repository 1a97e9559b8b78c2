"""The two levels of a study of areas. Each is an ordinary problem of grouping places."""

from collections.abc import Callable, Mapping
from functools import cached_property

import attrs
import numpy as np

from zoneframe.errors import InputError
from zoneframe.evaluation.areas.beat_zones import MOST_AREAS, BeatZones
from zoneframe.evaluation.areas.centres import Centres
from zoneframe.evaluation.zones import ZoneMemo
from zoneframe.model.algebra import Linear, sum_over_beats
from zoneframe.model.arrays import HOURS_PER_YEAR, Bools, Floats, Ints, ints
from zoneframe.model.demand import Demand
from zoneframe.model.evaluation import Drawing, Evaluation, Presenter, Setting, setting_of
from zoneframe.model.geography.areas import Areas
from zoneframe.model.geography.city import City
from zoneframe.model.ids import natural_key
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.options.run_options import RunOptions
from zoneframe.model.plan import Plan, labels_of
from zoneframe.model.results.result import ScoredPlan
from zoneframe.optimise.layout import completed, kept_first, lay_out
from zoneframe.optimise.problem import PosedProblem
from zoneframe.optimise.scoring import Scorer
from zoneframe.optimise.verdict import score_plan
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Constraint, Objective


@attrs.frozen(eq=False, slots=False, kw_only=True)
class Levels:
    memo: ZoneMemo
    """It solves zones made of areas."""
    areas: Areas
    current: Mapping[str, str] | None
    """The zone of each of today's beats."""
    units: Ints
    """The units of the beat that each area lies in: the city's, and then a row for each shift."""
    options: RunOptions
    beat_objective: Named[Objective]
    beat_constraints: tuple[Named[Constraint], ...]
    pose: Callable[[Setting, Ints], PosedProblem]
    """From a setting of beats and a start to the problem of their zones."""
    presenter: Presenter | None = None
    most_areas: int = MOST_AREAS

    @property
    def city(self) -> City:
        return self.memo.solver.city

    @property
    def demand(self) -> Demand:
        return self.memo.solver.demand

    @cached_property
    def beat_problem(self) -> PosedProblem:
        """How to group the areas into beats."""
        if self.areas.beats is None and self.options.beats is None:
            raise InputError(
                "The study has no beats today. Set beat under [areas], "
                "or ask for a number of beats with [run] beats."
            )
        layout = lay_out(self.city, self.areas.beats, self.options.beats, self.demand)
        setting = self._of_areas(layout.zone_ids, layout.current_ids, layout.current)
        return self.problem_of_beats(Evaluation(setting, layout.start))

    def problem_of_beats(self, drawing: Evaluation) -> PosedProblem:
        setting = setting_of(drawing)
        return PosedProblem(
            start=drawing.labels,
            wanted=self.options.plans,
            setting=setting,
            scorer=Scorer(self.beat_objective, (setting,)),
            constraints=self.beat_constraints,
        )

    def drawing(self, areas: Mapping[str, str]) -> Evaluation:
        """The beats that `areas` names, in natural order."""
        today = tuple(dict.fromkeys((self.areas.beats or {}).values()))
        ids, labels = labels_of(self.city, areas, today)
        used = sorted(np.unique(labels).tolist(), key=lambda label: natural_key(ids[label]))
        order = [*used, *sorted(set(range(len(ids))) - set(used))]
        ids = tuple(ids[label] for label in order)
        current = labels_of(self.city, self.areas.beats, ids)[1] if self.areas.beats else None
        setting = self._of_areas(ids[: len(used)], ids, current)
        return Evaluation(setting, ints(np.argsort(order)[labels]))

    def zone_problem(self, drawing: Evaluation) -> PosedProblem:
        """How to group these beats into zones. Each starts where most of its areas lie today."""
        setting = self.of_beats(drawing)
        zones, beats = len(setting.zone_ids), len(drawing.zone_ids)
        if zones > beats:
            raise InputError(
                f"[run] zones is {zones}, but there are only {beats} beats. Ask for fewer."
            )
        start = self._mostly_in(drawing)
        work = np.asarray(setting.demand.calls)
        return self.pose(
            setting, completed(setting.city, np.where(start < zones, start, -1), zones, work)
        )

    def of_beats(self, drawing: Evaluation) -> Setting:
        is_today = drawing is self._today_drawing
        centres = self._centres(drawing.labels, len(drawing.zone_ids))
        drawn = Drawing(drawing, centres, None if is_today else self.today)
        units = self._units_of(drawing)
        zones = BeatZones.of(self.memo, drawn, units[0], units[1:] if len(units) > 1 else units)
        zone_ids, current_ids = self._zone_ids
        current = None
        if self.areas.beats is not None:
            named = [self._zone_today.get(beat, -1) for beat in drawing.zone_ids]
            current = ints(np.where(np.less(named, 0), self._mostly_in(drawing), named))
        return Setting(
            city=zones.city,
            demand=zones.demand,
            zone_ids=zone_ids,
            current=current,
            current_ids=current_ids,
            measure=attrs.evolve(zones, most_areas=self.most_areas),
            presenter=self.presenter,
            drawing=drawn,
        )

    @cached_property
    def problem(self) -> PosedProblem:
        """The zones of today's beats, or of a first drawing where the study has none."""
        start = self.beat_problem.evaluate(self.beat_problem.start)
        if self._today_drawing is None or len(self._today_drawing.zone_ids) < len(
            self._zone_ids[0]
        ):
            return self.zone_problem(start)
        return self.zone_problem(self._today_drawing)

    def today(self) -> Evaluation | None:
        return self._today

    def evaluate(self, plan: Plan | None) -> ScoredPlan:
        """The check of a whole plan, at both levels. None stands for the current one."""
        drawing = self.drawing(plan.areas) if plan and plan.areas else self._today_drawing
        if drawing is None:
            raise InputError(
                "The study has no beats today. Give a plan with the columns area, beat and zone, "
                "or set beat under [areas]."
            )
        setting = self.of_beats(drawing)
        scored = score_plan(self.pose(setting, 0 * setting.posts[0]), plan, self.options)
        broken = self.problem_of_beats(drawing).violations(drawing.labels)
        wanted, drawn = len(self.beat_problem.zone_ids), len(drawing.zone_ids)
        if plan is not None and wanted != drawn:
            broken.append(f"beats: the plan has {drawn} beats, and the study asks for {wanted}")
        return attrs.evolve(scored, violations=(*broken, *scored.violations))

    @cached_property
    def _today(self) -> Evaluation | None:
        return self._today_drawing and self.of_beats(self._today_drawing).today

    @cached_property
    def _today_drawing(self) -> Evaluation | None:
        return None if self.areas.beats is None else self.drawing(self.areas.beats)

    @cached_property
    def _centres(self) -> Centres:
        return Centres(self.city, np.asarray(self.demand.calls))

    @cached_property
    def _area_zones(self) -> Mapping[str, str]:
        """Each area's zone today. A study that gives none has one zone."""
        if self.areas.beats is not None and self.current is not None:
            return {area: self.current[beat] for area, beat in self.areas.beats.items()}
        return self.areas.zones or dict.fromkeys(self.city.beats, "1")

    @cached_property
    def _zone_ids(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The zones to draw, and those followed by any that are dissolved: the smallest."""
        zones, ids, _ = kept_first(self.city, self._area_zones, self.options.zones)
        return ids[:zones], ids

    @cached_property
    def _zone_labels(self) -> Ints:
        return labels_of(self.city, self._area_zones, self._zone_ids[1])[1]

    @cached_property
    def _zone_today(self) -> dict[str, int]:
        today = self._today_drawing
        return (
            {}
            if today is None
            else dict(zip(today.zone_ids, self._mostly_in(today).tolist(), strict=True))
        )

    def _mostly_in(self, drawing: Evaluation) -> Ints:
        zones = len(self._zone_ids[1])
        cells = drawing.labels * zones + self._zone_labels
        overlap = np.bincount(cells, minlength=len(drawing.zone_ids) * zones)
        return ints(overlap.reshape(-1, zones).argmax(axis=1))

    def _units_of(self, drawing: Evaluation) -> Ints:
        """A beat has the units of its namesake today, and a new one those usual for its areas."""
        size = len(drawing.zone_ids)
        areas = np.bincount(drawing.labels, minlength=size).clip(1)
        units = np.array(
            [np.bincount(drawing.labels, row, size) / areas + 0.5 for row in self.units]
        )
        for beat, name in enumerate(drawing.zone_ids):
            if name in self._units_today:
                units[:, beat] = self._units_today[name]
        return units.astype(np.int64)

    @cached_property
    def _units_today(self) -> dict[str, Ints]:
        today = self._today_drawing
        beats = () if today is None else today.assignment.values()
        return dict(zip(beats, self.units.T, strict=False))

    def _of_areas(
        self, beats: tuple[str, ...], known: tuple[str, ...], current: Ints | None
    ) -> Setting:
        demand = self.demand
        calls = np.asarray(demand.calls)
        hours = calls * demand.on_scene_minutes / 60 if demand.hours is None else demand.hours
        return Setting(
            city=self.city,
            demand=demand,
            zone_ids=beats,
            current=current,
            current_ids=known,
            measure=_AreaSums(calls, hours),
        )


@attrs.frozen(eq=False)
class _AreaSums:
    """A beat's figures while it is being drawn. Its queue is its zone's, so it has none."""

    calls: Floats
    hours: Floats

    def __call__(self, zone: int, members: Bools, units: Ints | None = None) -> ZoneMetrics:
        hours, calls = float(self.hours[members].sum()), float(self.calls[members].sum())
        busy = hours / HOURS_PER_YEAR
        return ZoneMetrics(
            workload_hours=hours, calls=calls, units=1, utilization=busy, overload=None
        )

    def workload(self, zones: int) -> Linear:
        return sum_over_beats(self.hours, zones)
