"""How the chosen plans fare under fresh demand scenarios, which the search never saw."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from zoneframe.evaluation.rough import roughly
from zoneframe.evaluation.zones import memo_of, under
from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.demand import Demand
from zoneframe.model.evaluation import Evaluation, Setting
from zoneframe.model.records.history import Forecast, History
from zoneframe.model.results.result import Robustness
from zoneframe.optimise.problem import PosedProblem
from zoneframe.optimise.scoring import score_of
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Objective
from zoneframe.runtime.workers import Workers

_FRESH = 100
_PLAIN_ZONE_BUDGET = 2000
"""Zone evaluations that a study spends on fresh scenarios when it did not ask for any."""


def robustness(
    problem: PosedProblem,
    history: History | None,
    forecast: Forecast | None,
    scenarios: int,
    plans: list[Ints],
    best_plans: list[Ints],
    workers: Workers,
) -> list[Robustness]:
    """An entry for each plan, and then one for the current plan; none without a forecast."""
    if forecast is None or history is None or not plans:
        return []
    current = problem.current
    count = scenario_count(plans, scenarios)
    objective, fresh = problem.scorer.objective, forecast.scenarios[-count:, -1]
    found = scenario_scores(problem.setting, [objective], history, fresh, plans, workers)
    if found is None:
        return []
    scores = found[0]
    return [
        Robustness(
            scenarios=count,
            mean=float(own.mean()),
            low=float(np.quantile(own, 0.05)),
            high=float(np.quantile(own, 0.95)),
            chance_better=None if current is None else float((own < scores[-1]).mean()),
            recurrence={
                problem.city.beats[beat]: float(
                    np.mean([p[beat] == plan[beat] for p in best_plans])
                )
                for beat in ([] if current is None else np.flatnonzero(plan != current).tolist())
            },
        )
        for own, plan in zip(scores, plans if current is None else [*plans, current], strict=True)
    ]


def scenario_count(plans: Sequence[Ints], asked: int) -> int:
    """How many fresh scenarios to try, given how many the study asked the search to use."""
    zones = {(plan == zone).tobytes() for plan in plans for zone in range(plan.max() + 1)}
    return max(asked, _FRESH) if asked else min(max(_PLAIN_ZONE_BUDGET // len(zones), 30), _FRESH)


def scenario_scores(
    setting: Setting,
    objectives: Sequence[Named[Objective]],
    history: History,
    scenarios: Floats,
    plans: Sequence[Ints],
    workers: Workers,
) -> Floats | None:
    """By objective, plan and scenario, with today's plan last; None if told to stop.

    Zones are solved roughly, since the luck of the draw moves these figures far more.
    """
    demand = memo_of(setting).solver.demand
    demands = [demand.rescaled(rates, history.measure) for rates in scenarios]
    answers = workers.map(partial(_scores, setting, objectives, plans), demands, "Fresh scenarios")
    return None if len(answers) < len(demands) else np.moveaxis(np.array(answers), 0, -1)


def _scores(
    design: Setting, objectives: Sequence[Named[Objective]], plans: Sequence[Ints], demand: Demand
) -> list[list[float]]:
    setting = roughly(under(design, demand))
    evaluations = [*(Evaluation(setting, plan) for plan in plans), setting.today]
    return [[score_of(aim, each) for each in evaluations if each is not None] for aim in objectives]
