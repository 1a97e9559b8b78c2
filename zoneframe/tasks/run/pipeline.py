"""A run from top to bottom: forecast, evaluate, search, verify, and describe what was found."""

import attrs

from zoneframe.errors import InputError, listing
from zoneframe.model.plan import Plan, labels_of
from zoneframe.model.records.history import Forecast
from zoneframe.model.results.result import Result, ScoredPlan
from zoneframe.model.study_data import StudyData
from zoneframe.optimise.areas.levels import Levels
from zoneframe.optimise.areas.stages import draw_beats
from zoneframe.optimise.builder import Design
from zoneframe.optimise.problem import PosedProblem
from zoneframe.optimise.solving import Solution, solve
from zoneframe.optimise.trade_off.front import objectives_of, with_scores
from zoneframe.optimise.verdict import never_worse_than
from zoneframe.plugin.method import Method, chosen
from zoneframe.runtime.preparing import prepare
from zoneframe.runtime.stopwatch import Stopwatch
from zoneframe.runtime.workers import Workers
from zoneframe.tasks.run.about import describe_study
from zoneframe.tasks.run.gains import borders_alone, units_alone
from zoneframe.tasks.run.outlook import with_robustness
from zoneframe.tasks.run.provenance import provenance
from zoneframe.tasks.run.ties import marked_front
from zoneframe.tasks.run.timeline import timeline
from zoneframe.tasks.run.warnings import run_warnings
from zoneframe.tasks.run.whole_city import with_lending


def run(
    data: StudyData, method: Method, design: Design, workers: Workers, start: Plan | None = None
) -> Result:
    prepare(chosen(method, "search"))
    timed = Stopwatch()
    with timed("forecast"):
        forecast = design.forecast
    with timed("calibration"):
        data = design.calibrated

    # Scoring one plan first lets every plugin object to the study before any long work.
    with timed("evaluate"):
        problem = design.problem
        current = None if problem.current is None else design.evaluate()
        _try_out(problem, method)

    solution = search(problem, design.levels, method, current, start, workers, timed)

    # The time limit is for searching; these figures describe whatever it found.
    with workers.without_deadline() as unhurried:
        result = describe(solution, data, method, forecast, problem, current, unhurried, timed)
    with timed("street"):
        plans = tuple(map(design.with_changes, result.plans))
        result = attrs.evolve(
            result, plans=plans, calibration=design.calibration, stopped=workers.stop.reason
        )
        result = with_lending(attrs.evolve(result, warnings=run_warnings(result, solution)), method)
    return attrs.evolve(result, provenance=provenance(method, data.audit, timed))


def search(
    problem: PosedProblem,
    levels: Levels | None,
    method: Method,
    current: ScoredPlan | None,
    start: Plan | None,
    workers: Workers,
    timed: Stopwatch,
) -> Solution:
    """Repair, sample and search: once for zones, and level by level in a study of areas."""
    if levels is None:
        begun = never_worse_than(starting_from(problem, start, workers), current)
        return solve(begun, method, timed, problem.start)
    drawing = levels.drawing(start.areas) if start and start.areas else None
    if drawing and len(drawing.zone_ids) != len(levels.beat_problem.zone_ids):
        drawing = None  # a search keeps the number of beats that it starts with
    return draw_beats(levels, method, workers, timed, drawing)


def describe(
    solution: Solution,
    data: StudyData,
    method: Method,
    forecast: Forecast | None,
    problem: PosedProblem,
    current: ScoredPlan | None,
    workers: Workers,
    timed: Stopwatch,
) -> Result:
    """The core's own verdict on each plan found, and the figures that put the best in context."""
    options, history, best = method.options, data.history, next(iter(solution.best), None)
    with timed("outlook"):
        plans, current = with_robustness(solution, current, history, forecast, options, workers)
        setting, labels = (best.problem.setting, best.labels) if best else (problem.setting, None)
        periods = timeline(setting, data.demand, history, forecast, labels, workers)
        front = marked_front(solution.trade_off, method, history, forecast, workers)
        borders = borders_alone(best, method) if best else None
        units = units_alone(problem, method) if best else None
    if front:
        plans = tuple(with_scores(plan, method) for plan in plans)
        current = current and with_scores(current, method)
    return Result(
        status=solution.status,
        current=current,
        plans=plans,
        bound=solution.bound,
        conflict=solution.feasibility.conflict,
        frontier={moves: each.scored(options) for moves, each in solution.frontier.items()},
        trade_off=front,
        borders_alone=borders,
        units_alone=units,
        two_steps=solution.two_steps.scored(options) if solution.two_steps else None,
        timeline=periods,
        forecast=forecast,
        surrogate=solution.surrogate,
        evaluations=solution.evaluations,
        trace=solution.trace,
        about=describe_study(data, method, problem.demand),
    )


def starting_from(problem: PosedProblem, start: Plan | None, workers: Workers) -> PosedProblem:
    problem = attrs.evolve(problem, workers=workers)
    if start is None:
        return problem
    ids, labels = labels_of(problem.city, start.assignment, problem.zone_ids)
    if unknown := ids[len(problem.zone_ids) :]:
        raise InputError(f"The start plan has zone {listing(unknown)}, and the study does not.")
    whole = len(set(labels.tolist())) == len(ids)  # a search needs a beat in every zone
    return attrs.evolve(problem, start=labels) if whole else problem


def _try_out(problem: PosedProblem, method: Method) -> None:
    problem.scores(problem.start, [problem.scorer.objective, *objectives_of(method)])
    _ = problem.evaluate(problem.start).units
    if method.options.frontier and problem.rules.max_moves is None:
        raise InputError(
            '[run] frontier needs a move limit. Add a [[constraint]] with use = "max-moves".'
        )
