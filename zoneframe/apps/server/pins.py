"""Searches from a draft, with its pins as further constraints."""

from collections import defaultdict
from functools import partial

import attrs

from zoneframe.apps.server.drafts import Draft
from zoneframe.model.plan import Plan
from zoneframe.model.results.result import Result
from zoneframe.model.study_data import StudyData
from zoneframe.optimise.problem import PosedProblem
from zoneframe.optimise.solving import solve
from zoneframe.optimise.verdict import score_plan
from zoneframe.plugin.defaults import PIN
from zoneframe.plugin.method import Method
from zoneframe.plugin.named import named
from zoneframe.runtime.stopwatch import Stopwatch
from zoneframe.runtime.workers import Workers
from zoneframe.tasks.run.pipeline import describe, starting_from
from zoneframe.tasks.run.provenance import provenance
from zoneframe.tasks.run.warnings import run_warnings


def search_from(
    draft: Draft, data: StudyData, method: Method, problem: PosedProblem, workers: Workers
) -> Result:
    """It shares the problem's solved zones, and skips the figures that only the report shows."""
    by_zone = defaultdict(list)
    for beat in draft.pins:
        by_zone[draft.assignment[beat]].append(beat)
    build = partial(method.registry.build, "constraint", PIN)
    pins = [build({"beats": beats, "zone": zone}) for zone, beats in by_zone.items()]
    further = [named(method.registry, "constraint", pin) for pin in pins]
    current = None if problem.current is None else score_plan(problem, None, method.options)
    pinned = attrs.evolve(problem, constraints=(*problem.constraints, *further))
    options = attrs.evolve(method.options, frontier=False)
    method = attrs.evolve(method, predictor=None, options=options)
    begun, timed = starting_from(pinned, Plan(draft.assignment), workers), Stopwatch()
    solution = solve(begun, method, timed, problem.start)
    data = attrs.evolve(data, history=None)
    with workers.without_deadline() as unhurried:
        result = describe(solution, data, method, None, pinned, current, unhurried, timed)
    result = attrs.evolve(
        result, stopped=workers.stop.reason, provenance=provenance(method, data.audit, timed)
    )
    return attrs.evolve(result, warnings=run_warnings(result, solution))
