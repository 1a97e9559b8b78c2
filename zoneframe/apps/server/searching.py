"""Searches from a draft, with its pins as further constraints."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, cast

import attrs

from zoneframe.apps.server.drafting.drafts import Draft, Drafts
from zoneframe.model.plan import Plan
from zoneframe.model.results.result import Result, ScoredPlan
from zoneframe.model.study_data import StudyData
from zoneframe.optimise.assembly import Assembler
from zoneframe.optimise.scoring import score_of
from zoneframe.optimise.trade_off.front import objectives_of
from zoneframe.outputs.result_json import plan_dict
from zoneframe.plugin.defaults import PIN
from zoneframe.plugin.method import Method
from zoneframe.plugin.named import Named, named
from zoneframe.plugin.protocols import Constraint
from zoneframe.plugin.registry import Registry
from zoneframe.runtime.stopwatch import Stopwatch
from zoneframe.runtime.workers import Workers
from zoneframe.tasks.run.about import describe_study
from zoneframe.tasks.run.pipeline import search
from zoneframe.tasks.run.ties import marked_front
from zoneframe.tasks.run.warnings import run_warnings


def search_from(
    draft: Draft, drafts: Drafts, data: StudyData, method: Method, workers: Workers
) -> dict[str, Any]:
    """It shares the study's solved zones, and skips the figures that only the report shows."""
    problem, levels, registry = drafts.design.problem, drafts.design.levels, method.registry
    beats = [draft.areas[area] for area in draft.pins] if draft.areas else draft.pins
    in_zones = _pins(registry, "beats", "zone", dict.fromkeys(beats), draft.assignment)
    if levels is not None and draft.areas:
        in_beats = _pins(registry, "areas", "beat", draft.pins, draft.areas)
        pose = cast(Assembler, levels.pose)
        levels = attrs.evolve(
            levels,
            beat_constraints=(*levels.beat_constraints, *in_beats),
            pose=attrs.evolve(pose, constraints=(*pose.constraints, *in_zones)),
        )
    else:
        problem = attrs.evolve(problem, constraints=(*problem.constraints, *in_zones))
    options = attrs.evolve(method.options, frontier=False)
    method = attrs.evolve(method, predictor=None, options=options)
    start, today = Plan(draft.assignment, areas=draft.areas), drafts.today
    solution = search(problem, levels, method, today, start, workers, Stopwatch())
    with workers.without_deadline() as unhurried:
        forecast = drafts.design.forecast
        front = marked_front(solution.trade_off, method, data.history, forecast, unhurried)
    result = Result(
        status=solution.status,
        current=today,
        plans=tuple(proposal.scored(options) for proposal in solution.best),
        conflict=solution.feasibility.conflict,
        stopped=workers.stop.reason,
        about=describe_study(data, method, problem.demand),
    )
    # The page shows the data's warnings already, and today's faults when today is on the map.
    known = (*data.audit.warnings, *(today.violations if today else ()))
    warnings = run_warnings(result, solution)
    return {
        "status": result.status,
        "stopped": result.stopped,
        "conflict": result.conflict,
        "plans": [plan_dict(plan, brief=True) for plan in result.plans],
        "trade_off": [_on_front(plan) for plan in front],
        "current_scores": _scores(today, method) if today and front else None,
        "warnings": [text for text in warnings if not any(part in text for part in known)],
    }


def _pins(
    registry: Registry, places: str, group: str, pinned: Iterable[str], groups: Mapping[str, str]
) -> list[Named[Constraint]]:
    """One constraint for each group. `places` and `group` are the keys of its table."""
    by_group = defaultdict(list)
    for place in pinned:
        by_group[groups[place]].append(place)
    tables = ({places: members, group: name} for name, members in by_group.items())
    return [named(registry, "constraint", registry.build("constraint", PIN, t)) for t in tables]


def _on_front(plan: ScoredPlan) -> dict[str, Any]:
    marks = {"scores": plan.scores, "tied_with": plan.tied_with, "recommended": plan.recommended}
    return plan_dict(plan, brief=True) | marks


def _scores(today: ScoredPlan, method: Method) -> dict[str, float] | None:
    """A front that was scored over scenarios cannot be compared with one score of today."""
    if method.options.scenarios:
        return None
    scores = (score_of(objective, today) for objective in objectives_of(method))
    return dict(zip(method.options.trade_off, scores, strict=True))
