"""One problem from start to finish: repair, sample, search."""

from collections.abc import Mapping

import attrs

from zoneframe.model.arrays import Ints
from zoneframe.model.evaluation import Evaluation
from zoneframe.model.options.run_options import RunOptions
from zoneframe.model.results.result import FoundBy, ScoredPlan, Status, SurrogateFit
from zoneframe.model.results.trace import TracePoint
from zoneframe.optimise.feasibility import Feasibility, find_legal_plan
from zoneframe.optimise.pool import Pool
from zoneframe.optimise.problem import PosedProblem
from zoneframe.optimise.rounds import BEST_PLANS, Searcher
from zoneframe.optimise.trade_off.front import search_front
from zoneframe.optimise.verdict import verdict
from zoneframe.plugin.method import Method
from zoneframe.runtime.stopwatch import Stopwatch


@attrs.frozen(eq=False)
class Proposal:
    """A legal plan. Where beats are drawn, each proposal has a problem of its own."""

    problem: PosedProblem
    labels: Ints
    found_by: FoundBy

    @property
    def plan(self) -> Evaluation:
        return self.problem.evaluate(self.labels)

    def scored(self, options: RunOptions) -> ScoredPlan:
        return attrs.evolve(verdict(self.problem, self.labels, options), found_by=self.found_by)


@attrs.frozen(eq=False, kw_only=True)
class Solution:
    status: Status
    feasibility: Feasibility
    bound: float | None = None
    best: tuple[Proposal, ...] = ()
    leaders: tuple[Ints, ...] = ()
    """The best plans found, however alike."""
    frontier: Mapping[int, Proposal] = attrs.field(factory=dict)
    trade_off: tuple[Proposal, ...] = ()
    two_steps: Proposal | None = None
    surrogate: SurrogateFit | None = None
    evaluations: int = 0
    trace: tuple[TracePoint, ...] = ()
    warnings: tuple[str, ...] = ()


def solve(
    problem: PosedProblem, method: Method, timed: Stopwatch, centre: Ints | None = None
) -> Solution:
    """`centre` is the plan to sample around. By default, it is the start."""
    options, workers, pool = method.options, problem.workers, Pool(problem)
    with timed("repair"):
        today = [] if problem.current is None else [problem.current]
        whole = [plan for plan in today if plan.max() < len(problem.zone_ids)]
        legal = pool.add([problem.start, *whole], workers.unstoppable(), "repair")
        feasibility = (
            Feasibility(legal[0])
            if legal
            else find_legal_plan(problem, method.registry, options.seed)
        )
        if feasibility.plan is not None:
            pool.add([feasibility.plan], workers.unstoppable(), "repair")
    if feasibility.conflict:
        return Solution(status="infeasible", feasibility=feasibility)

    searcher = Searcher(method, pool, workers, None)
    with timed("surrogate"):
        fit = searcher.fit_surrogate(problem.start if centre is None else centre)
    with timed("search"):
        status, bound = searcher.best()
        front = search_front(searcher) if options.trade_off else []
        frontier = searcher.frontier() if options.frontier else {}
        best = searcher.candidates()

    def proposal(labels: Ints) -> Proposal:
        return Proposal(problem, labels, pool.found_by(labels))

    return Solution(
        status="not_found" if not best else "feasible" if status == "not_found" else status,
        feasibility=feasibility,
        bound=bound,
        best=tuple(map(proposal, best)),
        leaders=tuple(pool.ranked()[:BEST_PLANS]),
        frontier={moves: proposal(labels) for moves, labels in frontier.items()},
        trade_off=tuple(map(proposal, front)),
        surrogate=fit,
        evaluations=searcher.tracer.evaluations,
        trace=searcher.tracer.trace(pool.score(best[0])) if best else (),
        warnings=tuple(searcher.warnings),
    )
