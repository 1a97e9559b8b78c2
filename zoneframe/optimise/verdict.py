"""The core's own verdict on a plan: its score by the real evaluator, and its violations."""

from functools import partial

import attrs

from zoneframe.errors import InputError
from zoneframe.evaluation.staffing import restaffed, staffer_of
from zoneframe.model.arrays import Ints
from zoneframe.model.evaluation import Evaluation
from zoneframe.model.options.run_options import RunOptions
from zoneframe.model.plan import Plan, labels_of
from zoneframe.model.results.result import ScoredPlan
from zoneframe.model.units import posts_of
from zoneframe.optimise.problem import PosedProblem


def verdict(
    problem: PosedProblem, labels: Ints, options: RunOptions, units: Ints | None = None
) -> ScoredPlan:
    """Without `units`, the study's staffing gives the plan its posts."""
    plan = Evaluation(problem.setting, labels, units=units)
    return ScoredPlan(
        problem.setting,
        labels,
        units=plan.units,
        objective=problem.scorer.score(labels, plan.units),
        violations=tuple(problem.broken_rules(plan)),
        target_minutes=options.target_minutes,
    )


def score_plan(problem: PosedProblem, plan: Plan | None, options: RunOptions) -> ScoredPlan:
    """Any plan, also one with other zones than the study's. None stands for the current one."""
    setting, wanted = problem.setting, len(problem.zone_ids)
    if plan is not None:
        ids, labels = labels_of(problem.city, plan.assignment, setting.current_ids)
        if setting.current is None and labels.max() >= wanted:  # its names are as good as ours
            ids, labels = labels_of(problem.city, plan.assignment)
        else:
            ids = ids[: max(labels.max() + 1, wanted)]
        units = None if plan.units is None else posts_of(problem.city, problem.demand, plan.units)
    elif setting.today is not None:
        ids, labels, units = setting.today.zone_ids, setting.today.labels, setting.posts
    else:
        raise InputError(
            "The study has no current plan. Give a plan, or set zone or plan under [beats]."
        )
    if ids != problem.zone_ids:
        known = ids if setting.current is None else setting.current_ids
        problem = problem.with_settings(partial(attrs.evolve, zone_ids=ids, current_ids=known))
    scored = verdict(problem, labels, options, units)
    if plan is None:
        return scored
    further = staffer.violations(scored) if (staffer := staffer_of(setting)) else []
    if len(ids) != wanted and options.zones not in (None, len(scored.zones)):
        further.append(
            f"zones: the plan has {len(scored.zones)} zones, and the study asks for {wanted}"
        )
    return attrs.evolve(scored, violations=(*scored.violations, *further)) if further else scored


def never_worse_than(problem: PosedProblem, today: ScoredPlan | None) -> PosedProblem:
    """The problem in which today's borders keep today's posts, if restaffing them does harm."""
    staffer = staffer_of(problem.setting)
    if staffer is None or today is None or today.zone_ids != problem.zone_ids:
        return problem
    if today.violations or staffer.violations(today):
        return problem
    if problem.is_legal(today.labels) and problem.score(today.labels) <= today.objective:
        return problem
    return problem.with_settings(partial(restaffed, keeps_today=True))
