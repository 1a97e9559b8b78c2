"""Marks the plans of a front that the forecast cannot tell apart, and recommends one."""

from collections.abc import Sequence
from functools import partial

import attrs
import numpy as np

from zoneframe.evaluation.zones import memo_of, under
from zoneframe.model.arrays import Bools, Floats, Ints
from zoneframe.model.evaluation import Evaluation, Setting
from zoneframe.model.records.history import Forecast, History
from zoneframe.model.results.result import ScoredPlan
from zoneframe.optimise.scoring import score_of
from zoneframe.optimise.solving import Proposal
from zoneframe.optimise.trade_off.front import objectives_of
from zoneframe.plugin.method import Method
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Objective
from zoneframe.runtime.workers import Workers

_SCENARIOS = 16


def marked_front(
    front: Sequence[Proposal],
    method: Method,
    history: History | None,
    forecast: Forecast | None,
    workers: Workers,
) -> tuple[ScoredPlan, ...]:
    """The recommended plan is the least effort among those tied with the best by `[objective]`."""
    if not front:
        return ()
    problem, objectives = front[0].problem, objectives_of(method)
    plans = [proposal.scored(method.options) for proposal in front]
    scores = np.array([problem.scores(plan.labels, objectives) for plan in plans])
    trials = []
    if forecast is not None and history is not None:
        demand = memo_of(problem.setting).solver.demand
        draws = (
            demand.rescaled(each, history.measure) for each in forecast.scenarios[-_SCENARIOS:, -1]
        )
        task = partial(_scores, objectives, [plan.labels for plan in plans])
        trials = workers.map(task, [under(problem.setting, each) for each in draws], "Finding ties")
    tied = are_tied(scores, np.array(trials).reshape(-1, *scores.shape))
    best = int(np.argmin([plan.objective for plan in plans]))

    def effort(place: int) -> tuple[int, float]:
        plan = plans[place]
        return len(plan.moves) + sum(each.units for each in plan.transfers), plan.objective

    recommended = min(np.flatnonzero(tied[best]).tolist(), key=effort)
    return tuple(
        attrs.evolve(
            plan,
            scores=dict(zip(method.options.trade_off, scores[place].tolist(), strict=True)),
            tied_with=tuple(
                other for other in np.flatnonzero(tied[place]).tolist() if other != place
            ),
            recommended=place == recommended,
        )
        for place, plan in enumerate(plans)
    )


def are_tied(scores: Floats, trials: Floats) -> Bools:
    """By plan and plan: whether on every objective their difference is within the forecast's error.

    That error is the standard deviation of a plan's score over `trials`, which are the `scores`
    under scenarios of demand. The smaller of the two plans' errors counts.
    """
    error = trials.std(axis=0) if len(trials) else 0 * scores
    gap = np.abs(scores[:, None] - scores)
    return np.asarray(
        (gap <= np.minimum(error[:, None], error) + 1e-12 * np.abs(scores)).all(axis=2)
    )


def _scores(
    objectives: list[Named[Objective]], plans: list[Ints], setting: Setting
) -> list[list[float]]:
    evaluations = (Evaluation(setting, labels) for labels in plans)
    return [[score_of(objective, plan) for objective in objectives] for plan in evaluations]
