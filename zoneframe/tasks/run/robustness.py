"""How the chosen plans fare under fresh demand scenarios, which the search never saw."""

from functools import partial

import numpy as np

from zoneframe.evaluation.zones import under
from zoneframe.model.arrays import Ints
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
    zones = {(plan == zone).tobytes() for plan in plans for zone in range(len(problem.zone_ids))}
    affordable = min(max(_PLAIN_ZONE_BUDGET // len(zones), 30), _FRESH)
    count = max(scenarios, _FRESH) if scenarios else affordable
    settings = [
        under(problem.setting, problem.demand.rescaled(rates, history.measure))
        for rates in forecast.scenarios[-count:, -1]
    ]
    answers = workers.map(
        partial(_scores, problem.scorer.objective, plans), settings, "Fresh scenarios"
    )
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
                problem.city.beats[beat]: float(
                    np.mean([p[beat] == plan[beat] for p in best_plans])
                )
                for beat in ([] if current is None else np.flatnonzero(plan != current).tolist())
            },
        )
        for own, plan in zip(scores, plans if current is None else [*plans, current], strict=True)
    ]


def _scores(objective: Named[Objective], plans: list[Ints], setting: Setting) -> list[float]:
    evaluations = [*(Evaluation(setting, plan) for plan in plans), setting.today]
    return [score_of(objective, each) for each in evaluations if each is not None]
