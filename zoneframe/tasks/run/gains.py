"""The halves of a plan, which show how much it owes to its borders and how much to its units."""

import attrs

from zoneframe.errors import PluginError
from zoneframe.model.arrays import Ints
from zoneframe.model.evaluation import Evaluation
from zoneframe.model.results.result import ScoredPlan
from zoneframe.optimise.assembly import staffed
from zoneframe.optimise.problem import PosedProblem
from zoneframe.optimise.solving import Proposal
from zoneframe.optimise.verdict import verdict
from zoneframe.plugin.defaults import FREE_STAFFING, STAYING_STAFFING
from zoneframe.plugin.method import Method
from zoneframe.plugin.named import named


def borders_alone(best: Proposal, method: Method) -> ScoredPlan | None:
    """The plan without its transfers, if it has any and keeps today's zones."""
    plan = best.plan
    if not plan.transfers or plan.current is None or plan.current.zone_ids != plan.zone_ids:
        return None
    posts = _posts(best.problem, best.labels, method, STAYING_STAFFING)
    return verdict(best.problem, best.labels, method.options, posts)


def units_alone(problem: PosedProblem, method: Method) -> ScoredPlan | None:
    """Today's borders, staffed by the study's own policy if that moves units by choice."""
    today = problem.setting.today
    if today is None or today.zone_ids != problem.zone_ids or len(today.zone_ids) == 1:
        return None
    if all(zone.travel_minutes is None for zone in today.zones.values()):
        return None
    try:
        own = problem.leaves_staffing_open
        posts = _posts(problem, today.labels, method, None if own else FREE_STAFFING)
    except PluginError:  # a shift has fewer units than zones, which this study may allow
        return None
    return verdict(problem, today.labels, method.options, posts)


def _posts(problem: PosedProblem, labels: Ints, method: Method, policy: str | None) -> Ints:
    plugin = method.staffing if policy is None else method.registry.build("staffing", policy)
    staffing = named(method.registry, "staffing", plugin)
    setting = staffed(attrs.evolve(problem.setting, staffing=None), staffing, problem.constraints)
    return Evaluation(setting, labels).units
