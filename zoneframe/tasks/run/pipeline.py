"""A run from top to bottom: forecast, evaluate, repair, sample, search, verify."""

from collections.abc import Mapping

import attrs

from zoneframe.errors import InputError, listing
from zoneframe.model.plan import labels_of
from zoneframe.model.records.history import Forecast
from zoneframe.model.results.result import Result, Status
from zoneframe.model.run_options import RunOptions
from zoneframe.model.study_data import StudyData
from zoneframe.optimise.builder import Design
from zoneframe.optimise.feasibility import Feasibility, find_legal_plan
from zoneframe.optimise.pool import Pool
from zoneframe.optimise.problem import PosedProblem
from zoneframe.optimise.rounds import BEST_PLANS, Searcher
from zoneframe.optimise.verdict import never_worse_than, score_plan, verdict
from zoneframe.plugin.method import Method
from zoneframe.runtime.stopwatch import Stopwatch
from zoneframe.runtime.workers import Workers
from zoneframe.tasks.run.about import describe_study
from zoneframe.tasks.run.provenance import provenance
from zoneframe.tasks.run.robustness import robustness
from zoneframe.tasks.run.timeline import timeline
from zoneframe.tasks.run.warnings import run_warnings


def run(
    data: StudyData,
    method: Method,
    design: Design,
    workers: Workers,
    start: Mapping[str, str] | None = None,
) -> Result:
    timed = Stopwatch()
    with timed("forecast"):
        forecast = design.forecast
    with timed("evaluate"):
        problem = design.problem
    return solve(data, method, forecast, problem, workers, timed, start)


def solve(
    data: StudyData,
    method: Method,
    forecast: Forecast | None,
    posed: PosedProblem,
    workers: Workers,
    timed: Stopwatch,
    start: Mapping[str, str] | None = None,
) -> Result:
    """The best plans of a problem that is posed already."""
    options = method.options

    # Scoring one plan first lets every plugin object to the study before any long work.
    with timed("evaluate"):
        problem = _starting_from(posed, start, options, workers)
        current = None if data.current is None else score_plan(posed, None, options)
        problem = never_worse_than(problem, current)
        pool = Pool(problem)
        today = [] if problem.current is None else [problem.current]
        known = [plan for plan in today if plan.max() < len(problem.zone_ids)]
        legal = pool.add([problem.start, *known], workers.unstoppable(), "repair")

    with timed("repair"):
        feasibility = (
            Feasibility(legal[0])
            if legal
            else find_legal_plan(problem, method.registry, options.seed)
        )
        if feasibility.plan is not None:
            pool.add([feasibility.plan], workers.unstoppable(), "repair")

    searcher = Searcher(method, pool, workers, None)
    status: Status = "infeasible"
    fit, bound, frontier, best = None, None, {}, []
    if not feasibility.conflict:
        with timed("surrogate"):
            fit = searcher.fit_surrogate(posed.start)
        with timed("search"):
            status, bound = searcher.best()
            frontier = searcher.frontier() if options.frontier else {}
            best = searcher.candidates()
            status = status if best else "not_found"

    # The time limit is for searching; these figures describe whatever it found.
    with timed("outlook"), workers.without_deadline() as unhurried:
        outlooks = robustness(
            attrs.evolve(problem, start=posed.start),
            data.history,
            forecast,
            options.scenarios,
            best,
            pool.ranked()[:BEST_PLANS],
            unhurried,
        )
        periods = timeline(
            problem.setting,
            data.demand,
            data.history,
            forecast,
            best[0] if best else None,
            unhurried,
        )

    plans = [
        attrs.evolve(verdict(problem, labels, options), found_by=pool.found_by(labels))
        for labels in best
    ]
    if outlooks:
        plans = [attrs.evolve(p, robustness=r) for p, r in zip(plans, outlooks, strict=False)]
        current = current and attrs.evolve(current, robustness=outlooks[-1])
    result = Result(
        status=status,
        current=current,
        plans=tuple(plans),
        bound=bound,
        conflict=feasibility.conflict,
        stopped=workers.stop.reason,
        frontier={moves: verdict(problem, plan, options) for moves, plan in frontier.items()},
        timeline=periods,
        forecast=forecast,
        surrogate=fit,
        provenance=provenance(method, data.audit, timed),
        about=describe_study(data, method, problem.demand),
    )
    return attrs.evolve(result, warnings=run_warnings(result, searcher.warnings, feasibility))


def _starting_from(
    problem: PosedProblem, start: Mapping[str, str] | None, options: RunOptions, workers: Workers
) -> PosedProblem:
    problem = attrs.evolve(problem, workers=workers)
    if start is not None:
        ids, labels = labels_of(problem.city, start, problem.zone_ids)
        if unknown := ids[len(problem.zone_ids) :]:
            raise InputError(f"The start plan has zone {listing(unknown)}, and the study does not.")
        if len(set(labels.tolist())) == len(ids):  # a search needs a beat in every zone
            problem = attrs.evolve(problem, start=labels)
    problem.score(problem.start)
    if options.frontier and problem.rules.max_moves is None:
        raise InputError(
            '[run] frontier needs a move limit. Add a [[constraint]] with use = "max-moves".'
        )
    return problem
