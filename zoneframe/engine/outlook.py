"""How the chosen plans fare under other demand: fresh scenarios, and each period in turn."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

import attrs
import numpy as np

from zoneframe.engine.calibration import with_calls
from zoneframe.engine.posing import at_rates, memo_of
from zoneframe.engine.problem import Named, score_of
from zoneframe.engine.workers import Workers
from zoneframe.engine.zones import ZoneMemo
from zoneframe.interfaces import Objective
from zoneframe.values.arrays import Ints
from zoneframe.values.demand import Demand
from zoneframe.values.evaluation import Evaluation, Setting
from zoneframe.values.result import PeriodWorkload, Robustness

if TYPE_CHECKING:
    from zoneframe.study import Study

_FRESH = 100
_PLAIN_ZONE_BUDGET = 2000
"""Zone evaluations that a study spends on fresh scenarios when it did not ask for any."""


def robustness(
    study: "Study", plans: list[Ints], best_plans: list[Ints], workers: Workers
) -> list[Robustness]:
    """An entry for each plan, and then one for the current plan; none without a forecast."""
    if study.forecast is None or not plans:
        return []
    problem, current = study.problem, study.problem.current
    zones = {(plan == zone).tobytes() for plan in plans for zone in range(len(problem.zone_ids))}
    affordable = min(max(_PLAIN_ZONE_BUDGET // len(zones), 30), _FRESH)
    count = max(study.options.scenarios, _FRESH) if study.options.scenarios else affordable
    settings = [
        at_rates(study, problem._setting, rates) for rates in study.forecast.scenarios[-count:, -1]
    ]
    answers = workers.map(partial(_scores, problem._objective, plans), settings, "Fresh scenarios")
    if len(answers) < count:
        return []
    scores = np.array(answers).T
    return [
        Robustness(
            scenarios=count,
            mean=float(own.mean()),
            low=float(np.quantile(own, 0.05)),
            high=float(np.quantile(own, 0.95)),
            chance_better=None if current is None else float((own < scores[-1]).mean()),
            recurrence={
                study.city.beats[beat]: float(np.mean([p[beat] == plan[beat] for p in best_plans]))
                for beat in ([] if current is None else np.flatnonzero(plan != current).tolist())
            },
        )
        for own, plan in zip(scores, plans if current is None else [*plans, current], strict=True)
    ]


def timeline(study: "Study", plan: Ints | None, workers: Workers) -> tuple[PeriodWorkload, ...]:
    """The paper's Table 1: zone workloads in each past and forecast period."""
    history = study.history
    if history is None:
        return ()
    future = () if study.forecast is None else study.forecast.mean
    periods = [*history.periods, *(history.periods[-1] + (k + 1) for k in range(len(future)))]
    demands = [study.demand.rescaled(rates, history.measure) for rates in (*history.rates, *future)]
    if history.hours is not None:
        for row, hours in enumerate(history.hours):
            demands[row] = attrs.evolve(demands[row], hours=hours)
    rows = workers.map(partial(_workloads, study.problem._setting, plan), demands, "Other periods")
    if len(rows) < len(periods):
        return ()
    return tuple(
        PeriodWorkload(
            period=str(period), forecast=period > history.periods[-1], current=old, proposed=new
        )
        for period, (old, new) in zip(periods, rows, strict=True)
    )


def _scores(objective: Named[Objective], plans: list[Ints], setting: Setting) -> list[float]:
    evaluations = [*(Evaluation(setting, plan) for plan in plans), setting.today]
    return [score_of(objective, each) for each in evaluations if each is not None]


def _workloads(
    setting: Setting, plan: Ints | None, demand: Demand
) -> list[Mapping[str, float] | None]:
    solver = attrs.evolve(memo_of(setting).solver, demand=demand)
    solver = attrs.evolve(solver, demand=with_calls(solver, setting.current))
    setting = attrs.evolve(setting, demand=solver.demand, measure=ZoneMemo(solver))
    return [
        None if each is None else {zone: z.workload_hours for zone, z in each.zones.items()}
        for each in (setting.today, None if plan is None else Evaluation(setting, plan))
    ]
