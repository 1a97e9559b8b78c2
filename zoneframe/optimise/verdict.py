"""The core's own verdict on a plan: its score by the real evaluator, and its violations."""

from collections.abc import Mapping
from functools import partial

import attrs

from zoneframe.errors import InputError
from zoneframe.model.arrays import Ints
from zoneframe.model.plan import labels_of
from zoneframe.model.results.result import ScoredPlan
from zoneframe.model.run_options import RunOptions
from zoneframe.optimise.problem import PosedProblem


def verdict(problem: PosedProblem, labels: Ints, options: RunOptions) -> ScoredPlan:
    return ScoredPlan(
        problem.setting,
        labels,
        objective=problem.score(labels),
        violations=tuple(problem.violations(labels)),
        target_minutes=options.target_minutes,
    )


def score_plan(
    problem: PosedProblem, assignment: Mapping[str, str] | None, options: RunOptions
) -> ScoredPlan:
    """Any plan, also one with other zones than the study's. None stands for the current one."""
    setting, wanted = problem.setting, len(problem.zone_ids)
    if assignment is not None:
        ids, labels = labels_of(problem.city, assignment, setting.current_ids)
        if setting.current is None and labels.max() >= wanted:  # its names are as good as ours
            ids, labels = labels_of(problem.city, assignment)
        else:
            ids = ids[: max(labels.max() + 1, wanted)]
    elif setting.today is not None:
        ids, labels = setting.today.zone_ids, setting.today.labels
    else:
        raise InputError(
            "The study has no current plan. Give a plan, or set zone or plan under [beats]."
        )
    if ids == problem.zone_ids:
        return verdict(problem, labels, options)
    known = ids if setting.current is None else setting.current_ids
    renamed = problem.with_settings(partial(attrs.evolve, zone_ids=ids, current_ids=known))
    plan = verdict(renamed, labels, options)
    if assignment is None or options.zones in (None, len(plan.zones)):
        return plan
    count = f"zones: the plan has {len(plan.zones)} zones, and the study asks for {wanted}"
    return attrs.evolve(plan, violations=(*plan.violations, count))
