"""Builds the problem of a study: its zones, its demand and its scenarios."""

import math
from collections.abc import Mapping
from functools import cached_property, partial

import attrs

from zoneframe.errors import InputError
from zoneframe.evaluation.calls_from_hours import with_calls
from zoneframe.evaluation.forecast import design_demand, forecast_of
from zoneframe.evaluation.staffing import Staffer
from zoneframe.evaluation.zones import ZoneMemo, ZoneSolver, memo_of, under
from zoneframe.model.evaluation import Presenter, Setting
from zoneframe.model.plan import Plan
from zoneframe.model.records.history import Forecast
from zoneframe.model.results.result import ScoredPlan
from zoneframe.model.study_data import StudyData
from zoneframe.optimise.layout import lay_out
from zoneframe.optimise.legality import has_limits, within_limits
from zoneframe.optimise.problem import PosedProblem
from zoneframe.optimise.scoring import Scorer
from zoneframe.optimise.verdict import score_plan
from zoneframe.plugin.defaults import DEFAULTS
from zoneframe.plugin.method import Method, chosen
from zoneframe.plugin.named import Named, named
from zoneframe.plugin.protocols import Constraint, Staffing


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
    def problem(self) -> PosedProblem:
        return _build_problem(self._data, self._method, self.forecast, self._presenter)

    def evaluate(self, plan: Plan | Mapping[str, str] | None = None) -> ScoredPlan:
        plan = Plan(plan) if isinstance(plan, Mapping) else plan
        return score_plan(self.problem, plan, self._method.options)


def _build_problem(
    data: StudyData, method: Method, forecast: Forecast | None, presenter: Presenter | None
) -> PosedProblem:
    """The problem of the design period, scored by the real evaluator."""
    options, history = method.options, data.history
    demand = design_demand(data.demand, history, forecast)
    layout = lay_out(data.city, data.current, options.zones, demand)
    solver = ZoneSolver(data.city, demand, chosen(method, "evaluator"))
    demand = with_calls(solver, layout.current)
    setting = Setting(
        city=data.city,
        demand=demand,
        zone_ids=layout.zone_ids,
        current=layout.current,
        current_ids=layout.current_ids,
        measure=ZoneMemo(attrs.evolve(solver, demand=demand)),
        presenter=presenter,
    )
    constraints = tuple(named(method.registry, "constraint", rule) for rule in method.constraints)
    setting = _staffed(setting, chosen(method, "staffing"), constraints)
    scorer = Scorer(chosen(method, "objective"), (setting,))
    if count := options.scenarios:
        if forecast is None or history is None:
            raise InputError(
                "[run] scenarios needs a predictor to draw them. "
                'Add [predictor] with use = "spatial-lag" or "last-period".'
            )
        draws = (
            demand.rescaled(rates, history.measure) for rates in forecast.scenarios[:count, -1]
        )
        worst = math.ceil(count * options.tail - 1e-9) if options.risk == "tail" else count
        scorer = Scorer(
            scorer.objective, tuple(under(setting, each) for each in draws), max(worst, 1)
        )
    return PosedProblem(
        start=layout.start,
        wanted=options.plans,
        setting=setting,
        scorer=scorer,
        constraints=constraints,
    )


def _staffed(
    setting: Setting, staffing: Named[Staffing], constraints: tuple[Named[Constraint], ...]
) -> Setting:
    if staffing.name == DEFAULTS["staffing"]:  # it needs no asking, and keeps units linear
        return setting
    limits = tuple(filter(has_limits, constraints))
    guarded = limits and hasattr(staffing.plugin, "fallbacks")
    guard = partial(within_limits, limits) if guarded else None
    return attrs.evolve(
        setting, staffing=Staffer(staffing, setting, memo_of(setting).solver, guard)
    )
