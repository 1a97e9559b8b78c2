"""Solves a study of areas: beats, then their zones, then both together."""

from collections.abc import Iterable

import attrs
import numpy as np

from zoneframe.errors import PluginError
from zoneframe.evaluation.zones import ZoneMemo
from zoneframe.model.algebra import Linear, Term
from zoneframe.model.arrays import Ints
from zoneframe.model.evaluation import Evaluation
from zoneframe.model.results.result import FoundBy
from zoneframe.model.results.trace import TracePoint
from zoneframe.optimise.areas.joint import joint_problem
from zoneframe.optimise.areas.levels import Levels
from zoneframe.optimise.areas.naming import named_as_today
from zoneframe.optimise.feasibility import Feasibility
from zoneframe.optimise.problem import PosedProblem
from zoneframe.optimise.scoring import Scorer
from zoneframe.optimise.solving import Proposal, Solution, solve
from zoneframe.optimise.verdict import never_worse_than
from zoneframe.plugin.defaults import QUICK_EVALUATOR
from zoneframe.plugin.method import Method, chosen
from zoneframe.plugin.named import Named, named
from zoneframe.plugin.protocols import level_of
from zoneframe.runtime.stopwatch import Stopwatch
from zoneframe.runtime.workers import Workers

_MOST_REFINED = 2000
"""Areas. In a larger city, each step of a joint search costs too much for it to get anywhere."""
_QUICK_UNITS, _QUICK_AREAS = 8, 300
"""Zones with more of either are searched on an approximation. The plans found are rescored."""


def draw_beats(
    levels: Levels, method: Method, workers: Workers, timed: Stopwatch, start: Evaluation | None
) -> Solution:
    """`start` is a drawing to search from."""
    stages = _Stages(levels, method, workers, timed)
    by_beats_alone = level_of(method.objective) == "beat"
    problem = levels.beat_problem if start is None else levels.problem_of_beats(start)
    beats = stages.solve_beats(problem, method.options.plans if by_beats_alone else 1)
    if not beats.best:
        return beats
    drawings = [(named_as_today(levels, each.plan), each.found_by) for each in beats.best]
    found = [each for drawing in drawings for each in stages.zones_of(*drawing)]
    two_steps = None
    if found and not by_beats_alone:
        two_steps = min(found, key=_score)
        found += stages.refined(two_steps)
    best = _distinct(sorted([*stages.today(), *found], key=_score), method.options.plans)
    if not best:
        return Solution(
            status="not_found", feasibility=Feasibility(), warnings=tuple(stages.warnings)
        )
    proof_holds = by_beats_alone and not method.options.scenarios
    as_good = np.isclose(_score(best[0]), _score(beats.best[0]), rtol=1e-9, atol=0)
    solution = Solution(
        status=beats.status if proof_holds and as_good else "feasible",
        feasibility=beats.feasibility,
        bound=beats.bound if proof_holds else None,
        best=tuple(best),
        two_steps=two_steps,
        evaluations=stages.evaluations,
        trace=tuple(stages.trace),
    )
    if method.options.trade_off or method.options.frontier:
        problem = attrs.evolve(best[0].problem, start=best[0].labels, workers=workers)
        zones = solve(problem, method, timed)
        solution = attrs.evolve(solution, trade_off=zones.trade_off, frontier=zones.frontier)
        stages.warnings.append(
            "The trade-off and the frontier compare ways to group the best plan's beats into "
            "zones. They do not redraw the beats."
        )
    return attrs.evolve(solution, warnings=tuple(stages.warnings))


@attrs.define(eq=False)
class _Stages:
    levels: Levels
    method: Method
    workers: Workers
    timed: Stopwatch
    warnings: list[str] = attrs.field(factory=list)
    evaluations: int = 0
    trace: list[TracePoint] = attrs.field(factory=list)
    _quick: Levels = attrs.field(init=False)

    @_quick.default
    def _for_searching(self) -> Levels:
        levels, solver = self.levels, self.levels.memo.solver
        zones, beats = len(levels.problem.zone_ids), len(levels.beat_problem.zone_ids)
        memo = levels.memo
        if (
            levels.units.max(axis=0).mean() * beats / zones > _QUICK_UNITS
            and not solver.is_additive
        ):
            registry = self.method.registry
            quick = named(registry, "evaluator", registry.build("evaluator", QUICK_EVALUATOR))
            memo = ZoneMemo(attrs.evolve(solver, evaluator=quick), memo.size)
        return attrs.evolve(levels, memo=memo, most_areas=_QUICK_AREAS)

    def solve_beats(self, problem: PosedProblem, plans: int) -> Solution:
        never = attrs.evolve(self.method.sampling, when="never")
        return self._solve(problem, attrs.evolve(self.method, sampling=never), plans)

    def zones_of(
        self, drawing: Evaluation, found_by: FoundBy, start: Ints | None = None
    ) -> list[Proposal]:
        """The best zones of given beats. Where the objective does not read the zones, they stay
        as close to today's as the constraints allow."""
        problem, plans = self._quick.zone_problem(drawing), self.method.options.plans
        problem = problem if start is None else attrs.evolve(problem, start=start)
        indifferent = level_of(self.method.objective) == "beat"
        settled = len(problem.zone_ids) == 1 or indifferent or self.workers.stop.is_due()
        if settled and (kept := self._checked(drawing, [problem.start], found_by)):
            return kept
        if indifferent:
            nearest = Named(_NearestTo(problem.start), "nearest zones", "nearest zones")
            problem, plans = attrs.evolve(problem, scorer=Scorer(nearest, (problem.setting,))), 1
        zones = self._solve(problem, self.method, plans)
        if not zones.best:
            names = ", ".join(zones.feasibility.conflict) or "every constraint"
            why = f": {zones.feasibility.reason}" if zones.feasibility.reason else ""
            self.warnings.append(f"No zones of the beats that were drawn meet {names}{why}.")
        return self._checked(drawing, (each.labels for each in zones.best), found_by)

    def refined(self, first: Proposal) -> list[Proposal]:
        """Moves areas with the zones in view, and then groups the best beats again."""
        drawing = first.plan.drawing
        assert drawing is not None
        if len(drawing.labels) > _MOST_REFINED:
            self.warnings.append(
                f"With more than {_MOST_REFINED:,} areas, beats are drawn first and zones second, "
                "and the two are not refined together."
            )
            return []
        objective = chosen(self.method, "objective")
        problem = joint_problem(self._quick, drawing, first.labels, objective)
        try:
            joint = self.solve_beats(problem, self.method.options.plans)
        except PluginError:
            if self._quick.memo is self.levels.memo:
                raise
            self.warnings.append(
                "The objective needs the study's own evaluator, so beats and zones were not "
                "refined together."
            )
            return []
        found = []
        for each in joint.best:
            renamed = named_as_today(self.levels, each.plan)
            zones = np.empty_like(first.labels)
            zones[renamed.labels] = first.labels[each.labels]
            found_by = "search" if each.found_by == "search" else first.found_by
            checked = self._checked(renamed, [zones], found_by)
            found += checked or self._checked(each.plan, [first.labels], found_by)
            if each is joint.best[0] and checked:
                found += self.zones_of(renamed, found_by, zones)
        return found

    def today(self) -> list[Proposal]:
        """Today's plan, if it is legal and has the beats and zones that are asked for."""
        levels = self.levels
        if levels.today() is None:
            return []
        today, problem = levels.evaluate(None), levels.problem
        same = today.zone_ids == problem.zone_ids and len(today.labels) == len(
            levels.beat_problem.zone_ids
        )
        if today.violations or not same:
            return []
        return [Proposal(never_worse_than(problem, today), today.labels, "current")]

    def _checked(
        self, drawing: Evaluation, zones: Iterable[Ints], found_by: FoundBy
    ) -> list[Proposal]:
        """The plans that the real evaluator finds legal."""
        problem = self.levels.zone_problem(drawing)
        found = (
            Proposal(problem, labels, found_by) for labels in zones if problem.is_legal(labels)
        )
        return [
            attrs.evolve(each, found_by="search")
            if found_by == "current" and each.plan.moves
            else each
            for each in found
        ]

    def _solve(self, problem: PosedProblem, method: Method, plans: int) -> Solution:
        options = attrs.evolve(method.options, plans=plans, frontier=False, trade_off=())
        problem = attrs.evolve(problem, workers=self.workers)
        solution = solve(problem, attrs.evolve(method, options=options, predictor=None), self.timed)
        self.warnings += solution.warnings
        if problem.scorer.objective.name == chosen(method, "objective").name:
            for point in solution.trace:
                if not self.trace or point.objective < self.trace[-1].objective:
                    work = self.evaluations + point.evaluations
                    self.trace.append(attrs.evolve(point, evaluations=work))
        self.evaluations += solution.evaluations
        return solution


@attrs.frozen(eq=False)
class _NearestTo:
    """The number of beats whose zone differs from a given plan's."""

    labels: Ints

    def score(self, evaluation: Evaluation) -> float:
        return float((evaluation.labels != self.labels).sum())

    def terms(self, reference: Evaluation) -> list[Term]:
        zones = np.arange(len(reference.zone_ids))
        return [Term("sum", Linear(0.0 * zones, 1.0 * (self.labels[:, None] != zones)))]


def _score(proposal: Proposal) -> float:
    return proposal.problem.score(proposal.labels)


def _distinct(proposals: list[Proposal], count: int) -> list[Proposal]:
    """The first ones that differ in more than their names."""
    kept: dict[bytes, Proposal] = {}
    for each in proposals:
        drawing = each.plan.drawing
        assert drawing is not None
        beats, zones = drawing.labels, each.labels[drawing.labels]
        kept.setdefault(_by_first_place(beats).tobytes() + _by_first_place(zones).tobytes(), each)
    return list(kept.values())[:count]


def _by_first_place(labels: Ints) -> Ints:
    _, first, group = np.unique(labels, return_index=True, return_inverse=True)
    return np.asarray(first[group])
