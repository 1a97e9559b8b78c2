"""Gives a run's plans their robustness."""

from itertools import groupby

import attrs

from zoneframe.model.options.run_options import RunOptions
from zoneframe.model.records.history import Forecast, History
from zoneframe.model.results.result import ScoredPlan
from zoneframe.optimise.solving import Solution
from zoneframe.runtime.workers import Workers
from zoneframe.tasks.run.robustness import robustness


def with_robustness(
    solution: Solution,
    current: ScoredPlan | None,
    history: History | None,
    forecast: Forecast | None,
    options: RunOptions,
    workers: Workers,
) -> tuple[tuple[ScoredPlan, ...], ScoredPlan | None]:
    """The scored plans, and today's. Plans with the same beats share their scenarios."""
    plans = []
    for problem, group in groupby(solution.best, lambda proposal: proposal.problem):
        scored = [proposal.scored(options) for proposal in group]
        labels = [plan.labels for plan in scored]
        leaders = list(solution.leaders) or labels
        found = robustness(problem, history, forecast, options.scenarios, labels, leaders, workers)
        if found:
            scored = [attrs.evolve(p, robustness=r) for p, r in zip(scored, found, strict=False)]
            current = current and attrs.evolve(current, robustness=found[-1])
        plans += scored
    return tuple(plans), current
