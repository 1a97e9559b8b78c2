"""A run from top to bottom: forecast, evaluate, sample, search, verify."""

import threading
from collections.abc import Mapping
from typing import TYPE_CHECKING

import attrs

from zoneframe.engine.approximation import Approximation, is_worthwhile
from zoneframe.engine.feasibility import Feasibility, find_legal_plan
from zoneframe.engine.layout import labels_of
from zoneframe.engine.outlook import robustness, timeline
from zoneframe.engine.pool import Pool
from zoneframe.engine.posing import verdict
from zoneframe.engine.problem import Problem
from zoneframe.engine.provenance import Stopwatch, provenance
from zoneframe.engine.searching import BEST_PLANS, Searcher
from zoneframe.engine.warnings import run_warnings
from zoneframe.engine.workers import Progress, Workers, open_workers
from zoneframe.errors import InputError, PluginError, listing
from zoneframe.values.result import Result, Status, SurrogateFit

if TYPE_CHECKING:
    from zoneframe.study import Study


def run(
    study: "Study",
    start: Mapping[str, str] | None,
    progress: Progress | None,
    cancel: threading.Event | None,
    scheduler: str | None,
) -> Result:
    options, timed = study.options, Stopwatch()
    with open_workers(options.workers, options.time_limit, progress, cancel, scheduler) as workers:
        with timed("forecast"):
            forecast = study.forecast

        # Scoring one plan first lets every plugin object to the study before any long work.
        with timed("evaluate"):
            problem = _starting_from(study, start, workers)
            current = None if study.current is None else study.evaluate()
            pool = Pool(problem)
            today = [] if problem.current is None else [problem.current]
            known = [plan for plan in today if plan.max() < len(problem.zone_ids)]
            legal = pool.add([problem.start, *known], workers.unstoppable())

        with timed("repair"):
            feasibility = Feasibility(legal[0]) if legal else find_legal_plan(study, problem)
            if feasibility.plan is not None:
                pool.add([feasibility.plan], workers.unstoppable())

        searcher = Searcher(study, pool, workers, None)
        status: Status = "infeasible"
        fit, bound, frontier, chosen = None, None, {}, []
        if not feasibility.conflict:
            with timed("surrogate"):
                fit = _fit_surrogate(searcher) if is_worthwhile(study, problem) else None
            with timed("search"):
                status, bound = searcher.best()
                frontier = searcher.frontier() if options.frontier else {}
                chosen = searcher.candidates()
                status = status if chosen else "not_found"

        # The time limit is for searching; these figures describe whatever it found.
        with timed("outlook"), workers.without_deadline() as unhurried:
            outlooks = robustness(study, chosen, pool.ranked()[:BEST_PLANS], unhurried)
            periods = timeline(study, chosen[0] if chosen else None, unhurried)

        plans = [verdict(study, problem, labels) for labels in chosen]
        if outlooks:
            plans = [attrs.evolve(p, robustness=r) for p, r in zip(plans, outlooks, strict=False)]
            current = current and attrs.evolve(current, robustness=outlooks[-1])
        result = Result(
            status=status,
            current=current,
            plans=tuple(plans),
            bound=bound,
            conflict=feasibility.conflict,
            stopped=workers.stopped,
            frontier={moves: verdict(study, problem, plan) for moves, plan in frontier.items()},
            timeline=periods,
            forecast=forecast,
            surrogate=fit,
            provenance=provenance(study, timed),
            study=study,
        )
    return attrs.evolve(result, warnings=run_warnings(result, searcher.warnings, feasibility))


def _starting_from(study: "Study", start: Mapping[str, str] | None, workers: Workers) -> Problem:
    problem = attrs.evolve(study.problem, workers=workers)
    if start is not None:
        ids, labels = labels_of(study.city, start, problem.zone_ids)
        if unknown := ids[len(problem.zone_ids) :]:
            raise InputError(f"The start plan has zone {listing(unknown)}, and the study does not.")
        if len(set(labels.tolist())) == len(ids):  # a search needs a beat in every zone
            problem = attrs.evolve(problem, start=labels)
    problem.score(problem.start)
    if study.options.frontier and problem.rules.max_moves is None:
        raise InputError(
            '[run] frontier needs a move limit. Add a [[constraint]] with use = "max-moves".'
        )
    return problem


def _fit_surrogate(searcher: Searcher) -> SurrogateFit | None:
    """Give the searcher a surrogate, unless the study reads figures that it cannot estimate."""
    study, pool, workers = searcher.study, searcher.pool, searcher.workers
    approximation = Approximation(study, pool.problem, workers)
    today = study.problem.start
    approximation.sample_around(today, study.sampling.samples)
    if not study.options.scenarios:  # they are scored already, and may be all that a stop leaves
        pool.add([sample.labels for sample, _ in approximation.samples.values()], workers)
    approximate = approximation.of(pool.problem)
    _ = approximate.evaluate(today).zones  # a fault here is the surrogate's own
    try:
        approximate.score(today)
        approximate.violations(today)
    except PluginError:
        searcher.warnings.append(
            "The objective or a constraint reads figures that the surrogate does not estimate, "
            "so the search evaluated every plan exactly, which is slower."
        )
        return None
    searcher.approximation = approximation
    return approximation.measure_fit()
