"""Turns a study into a problem: its demand, its zones and its named plugins."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from zoneframe.engine.answers import check_forecast
from zoneframe.engine.calibration import with_calls
from zoneframe.engine.layout import Layout, labels_of, lay_out
from zoneframe.engine.problem import Named, Problem
from zoneframe.engine.seeds import stream
from zoneframe.engine.zones import ZoneMemo, ZoneSolver
from zoneframe.errors import InputError
from zoneframe.registry import FAULTS, failure
from zoneframe.values.algebra import Linear
from zoneframe.values.arrays import Floats, Ints
from zoneframe.values.demand import Demand
from zoneframe.values.evaluation import Setting
from zoneframe.values.history import Forecast
from zoneframe.values.result import ScoredPlan

if TYPE_CHECKING:
    from zoneframe.study import Study

_DRAWS = 1000


def named(study: "Study", kind: str, plugin: Any) -> Named[Any]:
    return Named(plugin, study.registry.name_of(plugin), study.registry.label(kind, plugin))


def forecast_of(study: "Study") -> Forecast:
    """The first half of its scenarios is for searching, and the second for judging."""
    assert study.predictor is not None
    if study.history is None:
        raise InputError(
            "A predictor needs demand by period. Name the period column under [demand], "
            "or remove [predictor]."
        )
    draws = max(_DRAWS, 2 * study.options.scenarios)
    rng = stream(study.options.seed, "forecast")
    try:
        forecast = study.predictor.predict(
            study.history, study.city, ahead=study.ahead, draws=draws, rng=rng
        )
        return check_forecast(forecast, draws, study.ahead, len(study.city.beats))
    except FAULTS as error:
        raise failure(study.registry.label("predictor", study.predictor), error) from error


def design_demand(study: "Study") -> Demand:
    """The demand that plans are designed for: forecast, or else as last observed."""
    if study.forecast is None or study.history is None:
        return study.demand
    demand = study.demand.rescaled(study.forecast.mean[-1], study.history.measure)
    return attrs.evolve(demand, period=str(study.history.periods[-1] + study.ahead))


def pose(study: "Study", demand: Demand) -> Problem:
    layout = lay_out(study.city, study.current, study.options.zones, demand)
    setting = setting_for(study, layout, demand)
    count = study.options.scenarios
    if count and study.forecast is None:
        raise InputError(
            "[run] scenarios needs a predictor to draw them. "
            'Add [predictor] with use = "spatial-lag" or "last-period".'
        )
    draws = study.forecast.scenarios[:count, -1] if study.forecast else ()
    worst = math.ceil(count * study.options.tail - 1e-9) if study.options.risk == "tail" else count
    return Problem(
        start=layout.start,
        wanted=study.options.plans,
        setting=setting,
        objective=named(study, "objective", study.objective),
        constraints=tuple(named(study, "constraint", rule) for rule in study.constraints),
        workload=_additive_workload if getattr(study.evaluator, "additive", False) else _nonlinear,
        scenarios=tuple(at_rates(study, setting, rates) for rates in draws),
        tail=max(worst, 1),
    )


def setting_for(study: "Study", layout: Layout, demand: Demand) -> Setting:
    label = study.registry.label("evaluator", study.evaluator)
    solver = ZoneSolver(study.city, demand, study.evaluator, label)
    demand = with_calls(solver, layout.current)
    return Setting(
        city=study.city,
        demand=demand,
        zone_ids=layout.zone_ids,
        current=layout.current,
        current_ids=layout.current_ids,
        measure=ZoneMemo(attrs.evolve(solver, demand=demand)),
    )


def at_rates(study: "Study", setting: Setting, rates: Floats) -> Setting:
    """The same setting in a demand scenario. Each beat keeps its hours per call."""
    assert study.history is not None
    demand = setting.demand.rescaled(rates, study.history.measure)
    solver = attrs.evolve(memo_of(setting).solver, demand=demand)
    return attrs.evolve(setting, demand=demand, measure=ZoneMemo(solver))


def memo_of(setting: Setting) -> ZoneMemo:
    assert isinstance(setting.measure, ZoneMemo)
    return setting.measure


def score_plan(study: "Study", assignment: Mapping[str, str] | None) -> ScoredPlan:
    """The core's verdict on any plan, also one with other zones than the study's."""
    problem, given = study.problem, study.current if assignment is None else assignment
    if given is None:
        raise InputError(
            "The study has no current plan. Give a plan, or set zone or plan under [beats]."
        )
    wanted = len(problem.zone_ids)
    ids, labels = labels_of(study.city, given, problem._setting.current_ids)
    if study.current is None and labels.max() >= wanted:  # its own names are as good as ours
        ids, labels = labels_of(study.city, given)
    else:
        ids = ids[: max(labels.max() + 1, 0 if assignment is None else wanted)]
    if ids == problem.zone_ids:
        return verdict(study, problem, labels)
    known = problem._setting.current_ids if study.current else ids
    setting, *scenarios = (
        attrs.evolve(each, zone_ids=ids, current_ids=known)
        for each in (problem._setting, *problem._scenarios)
    )
    plan = verdict(
        study, attrs.evolve(problem, setting=setting, scenarios=tuple(scenarios)), labels
    )
    if assignment is None or study.options.zones in (None, len(plan.zones)):
        return plan
    count = f"zones: the plan has {len(plan.zones)} zones, and the study asks for {wanted}"
    return attrs.evolve(plan, violations=(*plan.violations, count))


def verdict(study: "Study", problem: Problem, labels: Ints) -> ScoredPlan:
    return ScoredPlan(
        problem._setting,
        labels,
        objective=problem.score(labels),
        violations=tuple(problem.violations(labels)),
        target_minutes=study.options.target_minutes,
    )


def _additive_workload(setting: Setting) -> Linear:
    alone = np.eye(len(setting.city.beats), dtype=bool)
    hours = np.array([setting.measure(0, beat).workload_hours for beat in alone])
    zones = len(setting.zone_ids)
    return Linear(np.zeros(zones), np.repeat(hours[:, None], zones, axis=1))


def _nonlinear(setting: Setting) -> None:
    return None
