"""Builds the problem of a study: its zones, its demand and its scenarios."""

from collections.abc import Mapping
from functools import cached_property

import attrs
import numpy as np

from zoneframe.errors import InputError
from zoneframe.evaluation.areas.beat_zones import MOST_AREAS
from zoneframe.evaluation.areas.centres import as_posted_today
from zoneframe.evaluation.calibration.calibrate import calibrate, quick_evaluator
from zoneframe.evaluation.calibration.changes import Rivals
from zoneframe.evaluation.calls_from_hours import with_calls
from zoneframe.evaluation.forecast import design_demand, forecast_of
from zoneframe.evaluation.posted import Posted
from zoneframe.evaluation.zones import ZoneMemo, ZoneSolver
from zoneframe.model.arrays import ints
from zoneframe.model.evaluation import Presenter, Setting
from zoneframe.model.plan import Plan, labels_of
from zoneframe.model.records.history import Forecast
from zoneframe.model.results.calibration import Calibration
from zoneframe.model.results.result import ScoredPlan
from zoneframe.model.study_data import StudyData
from zoneframe.optimise.areas.levels import Levels
from zoneframe.optimise.assembly import Assembler
from zoneframe.optimise.layout import lay_out
from zoneframe.optimise.problem import PosedProblem
from zoneframe.optimise.verdict import score_plan
from zoneframe.plugin.defaults import BEAT_OBJECTIVE, DEFAULTS
from zoneframe.plugin.method import Method, chosen
from zoneframe.plugin.named import Named, named
from zoneframe.plugin.protocols import Constraint, level_of

_MEMO_OF_AREAS = 500
"""Zones to remember. Each holds a matrix of travel between its areas."""


@attrs.frozen(eq=False, slots=False)
class Design:
    """A study's forecast and its problem. Each is worked out once, when first read."""

    _data: StudyData
    _method: Method
    _presenter: Presenter | None = None

    @cached_property
    def forecast(self) -> Forecast | None:
        return forecast_of(self._data.history, self._data.city, self._method)

    @cached_property
    def calibration(self) -> Calibration:
        """The patrol that plans are scored under, and how it compares with what was observed."""
        data, today = self._data, None
        if data.observations or data.demand.log:
            city, demand, zones = as_posted_today(data, data.demand)
            today = None if zones is None else Posted.current(city, demand, zones)
        return calibrate(data, self._method, self.forecast, today)

    @cached_property
    def calibrated(self) -> StudyData:
        """The data with the fitted patrol, which is not fitted again under another demand."""
        demand = attrs.evolve(self._data.demand, patrol=self.calibration.patrol)
        return attrs.evolve(self._data, demand=demand, observations=None)

    def with_changes(self, plan: ScoredPlan) -> ScoredPlan:
        """The plan with the range of its changes over the models that fit."""
        if not (self.calibration.fitted and (plan.moves or plan.transfers or plan.drawing)):
            return plan
        return attrs.evolve(plan, changes=self._rivals.changes(plan))

    @cached_property
    def _rivals(self) -> Rivals:
        return Rivals(self.calibration.rivals, quick_evaluator(self._method))

    @cached_property
    def problem(self) -> PosedProblem:
        """The problem of the design period, scored by the real evaluator."""
        if self.levels is not None:
            return self.levels.problem
        data, solver = self._data, self._solver
        layout = lay_out(data.city, data.current, self._method.options.zones, solver.demand)
        setting = Setting(
            city=data.city,
            demand=solver.demand,
            zone_ids=layout.zone_ids,
            current=layout.current,
            current_ids=layout.current_ids,
            measure=ZoneMemo(solver),
            presenter=self._presenter,
        )
        return self._pose(setting, layout.start)

    @cached_property
    def levels(self) -> Levels | None:
        """The problems of beats and of zones, in a study of areas."""
        data, method = self._data, self._method
        beat_constraints = _constraints(method, "beat")
        if data.areas is None:
            if beat_constraints or method.options.beats is not None:
                asker = f"The {beat_constraints[0].label}" if beat_constraints else "[run] beats"
                raise InputError(
                    f"{asker} is about drawing beats, and the study has no areas to draw them "
                    "from. Replace [beats] with [areas], or remove it."
                )
            return None
        objective = method.objective
        if level_of(objective) != "beat":
            name = DEFAULTS["objective"] if data.city.travel is None else BEAT_OBJECTIVE
            objective = method.registry.build("objective", name)
        return Levels(
            memo=ZoneMemo(self._solver, _MEMO_OF_AREAS),
            areas=data.areas,
            current=data.current,
            units=ints([data.city.units, *(shift.units for shift in data.demand.shifts)]),
            options=method.options,
            beat_objective=named(method.registry, "objective", objective),
            beat_constraints=beat_constraints,
            pose=self._pose,
            presenter=self._presenter,
        )

    def evaluate(self, plan: Plan | Mapping[str, str] | None = None) -> ScoredPlan:
        plan = Plan(plan) if isinstance(plan, Mapping) else plan
        if self.levels is not None:
            return self.levels.evaluate(plan)
        if plan is not None and plan.areas is not None:
            raise InputError("The plan draws beats from areas, and the study has no [areas].")
        return score_plan(self.problem, plan, self._method.options)

    @cached_property
    def _solver(self) -> ZoneSolver:
        """For the design period, whose demand it has as calls."""
        data = self.calibrated
        demand = design_demand(data.demand, data.history, self.forecast)
        city, demand, zones = as_posted_today(data, demand)
        solver = ZoneSolver(city, demand, chosen(self._method, "evaluator"))
        current = None if zones is None else labels_of(city, zones)[1]
        if data.areas and current is not None and np.bincount(current).max() > MOST_AREAS:
            current = None
        return attrs.evolve(solver, demand=with_calls(solver, current))

    @cached_property
    def _pose(self) -> Assembler:
        method, history, draws = self._method, self._data.history, []
        if count := method.options.scenarios:
            if self.forecast is None or history is None:
                raise InputError(
                    "[run] scenarios needs a predictor to draw them. "
                    'Add [predictor] with use = "spatial-lag" or "last-period".'
                )
            rates = self.forecast.scenarios[:count, -1]
            draws = [self._solver.demand.rescaled(each, history.measure) for each in rates]
        return Assembler(
            chosen(method, "objective"),
            _constraints(method, "zone"),
            chosen(method, "staffing"),
            method.options,
            tuple(draws),
        )


def _constraints(method: Method, level: str) -> tuple[Named[Constraint], ...]:
    rules = (rule for rule in method.constraints if level_of(rule) == level)
    return tuple(named(method.registry, "constraint", rule) for rule in rules)
