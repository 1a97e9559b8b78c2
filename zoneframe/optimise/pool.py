"""The legal plans found so far, each checked and scored by the core itself."""

from collections.abc import Iterable
from itertools import chain

import attrs
import numpy as np

from zoneframe.evaluation.zones import is_solved, prefetch
from zoneframe.model.arrays import Ints, ints
from zoneframe.model.evaluation import Evaluation
from zoneframe.model.results.result import FoundBy
from zoneframe.optimise.legality import broken_zones
from zoneframe.optimise.problem import PosedProblem
from zoneframe.runtime.workers import Workers


@attrs.define(eq=False)
class Pool:
    problem: PosedProblem
    """Scored by the real evaluator."""
    _scored: dict[bytes, tuple[float, Ints]] = attrs.field(factory=dict)
    _found_by: dict[bytes, FoundBy] = attrs.field(factory=dict)

    def add(self, plans: Iterable[Ints], workers: Workers, found_by: FoundBy) -> list[Ints]:
        """Keep the legal plans, and return them."""
        problem = self.problem
        plans = [p for p in plans if not any(broken_zones(problem.city, problem.zone_ids, p))]
        if not (problem.rules_are_complete and problem.linear("workload_hours")):
            settings = problem.unguarded.scorer.settings
            scenarios = [[Evaluation(each, plan) for each in settings] for plan in plans]
            prefetch(chain.from_iterable(scenarios), workers, "Rescoring")
            if workers.stop.reason:
                plans = [each[0].labels for each in scenarios if all(map(is_solved, each))]
        legal = [self._with_fewest_moves(plan) for plan in plans if problem.is_legal(plan)]
        for plan in legal:
            key = plan.tobytes()
            if key not in self._scored:
                self._scored[key] = problem.score(plan), plan
            if key not in self._found_by or found_by == "search":
                self._found_by[key] = found_by
        return legal

    def found_by(self, plan: Ints) -> FoundBy:
        if self.problem.current is not None and not self.moves(plan):
            return "current"
        return self._found_by[plan.tobytes()]

    def ranked(self) -> list[Ints]:
        """Best first. Of plans that tie, the one with fewer moves comes first."""

        def rank(entry: tuple[float, Ints]) -> tuple[float, int, list[int]]:
            score, plan = entry
            return float(f"{score:.12g}"), self.moves(plan), plan.tolist()

        return [plan for _, plan in sorted(self._scored.values(), key=rank)]

    def score(self, plan: Ints) -> float:
        return self._scored[plan.tobytes()][0]

    def moves(self, plan: Ints) -> int:
        current = self.problem.current
        return 0 if current is None else int(np.count_nonzero(plan != current))

    def distinct(self, count: int, min_difference: int) -> list[Ints]:
        """The best plans that differ enough from every better one, whatever zones are called."""
        chosen: list[Ints] = []
        for plan in self.ranked():
            if len(chosen) == count:
                break
            if all((renamed(plan, other) != other).sum() >= min_difference for other in chosen):
                chosen.append(plan)
        return chosen

    def _with_fewest_moves(self, plan: Ints) -> Ints:
        """A search with no move limit may hand zones each other's names, which moves nothing."""
        problem = self.problem
        if problem.current is None or not self.moves(plan):
            return plan
        other = renamed(plan, problem.current)
        fewer = self.moves(other) < self.moves(plan)
        same = fewer and problem.is_legal(other)
        return (
            other
            if same and np.isclose(problem.score(other), problem.score(plan), 1e-12, 0)
            else plan
        )


def renamed(plan: Ints, like: Ints) -> Ints:
    """The same zones, under the labels that agree most with another plan's."""
    zones = int(plan.max()) + 1
    shared = np.zeros((zones, max(zones, int(like.max()) + 1)))
    np.add.at(shared, (plan, like), 1)
    favourites = shared[:, :zones].argmax(axis=1)
    if len(set(favourites.tolist())) == zones:  # as is usual, which saves loading SciPy
        return ints(favourites[plan])
    from scipy.optimize import linear_sum_assignment

    return ints(linear_sum_assignment(shared[:, :zones], maximize=True)[1][plan])
