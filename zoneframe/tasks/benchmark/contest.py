"""Runs every search with every seed, on one problem and from one start."""

import math
from collections.abc import Iterator, Mapping, Sequence

import attrs

from zoneframe.errors import InputError
from zoneframe.model.study_data import StudyData
from zoneframe.optimise.builder import Design
from zoneframe.optimise.feasibility import find_legal_plan
from zoneframe.optimise.pool import Pool
from zoneframe.optimise.rounds import Searcher
from zoneframe.plugin.method import Method
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Search
from zoneframe.runtime.stopping import Stop
from zoneframe.runtime.stopwatch import Stopwatch
from zoneframe.runtime.workers import Workers
from zoneframe.tasks.benchmark.defaults import BUDGET, TIME_LIMIT, budget_for_areas
from zoneframe.tasks.benchmark.findings import Benchmark, Standing, Trial
from zoneframe.tasks.benchmark.referee import Referee
from zoneframe.tasks.run.provenance import provenance

_RESCORED = 10
"""Plans wanted from a search on a surrogate, whose best need not be the real evaluator's."""


class NoLegalPlan(InputError):
    """It is proved that the study's constraints leave nothing to search for."""


def benchmark(
    data: StudyData,
    method: Method,
    design: Design,
    searches: Sequence[Named[Search]],
    seeds: int,
    budget: int | None,
    workers: Workers,
) -> Benchmark:
    timed, first = Stopwatch(), method.options.seed
    budget = budget or (BUDGET if data.areas is None else budget_for_areas(len(data.city.beats)))
    with timed("prepare"):
        referee = _referee(method, design, budget, workers)
    with timed("search"):
        limit = method.options.time_limit or TIME_LIMIT
        rounds = list(_rounds(referee, searches, range(first, first + seeds), limit, workers))
    if not rounds:
        raise KeyboardInterrupt
    by_search = dict(zip((each.name for each in searches), zip(*rounds, strict=True), strict=True))
    trials = _without_refuted_claims(by_search, referee.warnings)
    bounds = [t.bound for own in trials.values() for t in own if t.bound is not None]
    bound = max(filter(math.isfinite, bounds), default=None)
    exact = referee.exact
    return Benchmark(
        name=data.name,
        objective_name=exact.scorer.objective.name,
        level="zone" if design.levels is None else "beat",
        budget=budget,
        seeds=tuple(each[0].seed for each in rounds),
        start=exact.score(exact.start) if exact.is_legal(exact.start) else None,
        on_surrogate=referee.posed is not exact,
        bound=bound,
        searches={name: Standing.of(own, bound) for name, own in trials.items()},
        warnings=tuple(dict.fromkeys([*referee.warnings, *data.audit.warnings])),
        provenance=provenance(method, data.audit, timed, searches),
    )


def _referee(method: Method, design: Design, budget: int, workers: Workers) -> Referee:
    """An illegal start is repaired, and a surrogate fitted, once for all the searches."""
    problem = design.problem if design.levels is None else design.levels.beat_problem
    problem = attrs.evolve(problem, workers=workers, wanted=1)
    problem.score(problem.start)
    centre = problem.start
    if not problem.is_legal(centre):
        repair = find_legal_plan(problem, method.registry, method.options.seed)
        if repair.conflict:
            raise NoLegalPlan(
                f"No plan meets {' and '.join(repair.conflict)}, so there is nothing to search "
                "for. Relax or remove a constraint."
            )
        problem = problem if repair.plan is None else attrs.evolve(problem, start=repair.plan)
    # The samples go to this pool, which no search sees.
    fitter = Searcher(method, Pool(problem), workers, None)
    if design.levels is None:
        fitter.fit_surrogate(centre)
    posed = problem
    if fitter.approximation is not None:
        posed = attrs.evolve(fitter.approximation.of(problem), wanted=_RESCORED)
    return Referee(problem, posed, budget, fitter.warnings)


def _rounds(
    referee: Referee,
    searches: Sequence[Named[Search]],
    seeds: range,
    time_limit: float,
    workers: Workers,
) -> Iterator[list[Trial]]:
    """Seed by seed, so that an interruption leaves each search with the same seeds."""
    for done, seed in enumerate(seeds):
        trials: list[Trial] = []
        for search in searches:
            stop = Stop.after(time_limit, workers.stop.cancel)
            own = attrs.evolve(workers, stop=stop, progress=None)
            workers.report("Trials", done * len(searches) + len(trials), len(seeds) * len(searches))
            trials.append(referee.trial(search, seed, own))
            if stop.cancel.is_set():
                referee.warnings.append("It was interrupted, so the later seeds are missing.")
                return
            if stop.reason:
                referee.warnings.append(
                    f"{search.name} was cut after {time_limit:g} s, so another benchmark may "
                    "differ. To give each trial longer, set time_limit under [run]."
                )
        yield trials


def _without_refuted_claims(
    trials: Mapping[str, tuple[Trial, ...]], warnings: list[str]
) -> dict[str, tuple[Trial, ...]]:
    """A bound or a proof stands unless some trial's plan refutes it."""
    seen = [t.estimate for own in trials.values() for t in own if t.estimate is not None]
    least = min(seen, default=math.inf)

    def checked(name: str, trial: Trial) -> Trial:
        if trial.bound is None or trial.bound <= least + 1e-9 * max(abs(least), 1e-3):
            return trial
        warnings.append(f"{name} claimed a proof or a bound that a known plan refutes.")
        return attrs.evolve(trial, bound=None, proved=False)

    return {name: tuple(checked(name, each) for each in own) for name, own in trials.items()}
