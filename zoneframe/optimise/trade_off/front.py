"""Finds the front with the study's own search. A small problem is listed in full instead."""

from collections.abc import Iterable, Sequence

import attrs
import numpy as np

from zoneframe.errors import InputError
from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.evaluation import OVERLOADED
from zoneframe.model.results.result import ScoredPlan
from zoneframe.optimise.rounds import Searcher
from zoneframe.optimise.scoring import score_of, terms_of
from zoneframe.optimise.trade_off.blend import Blend, Fitted
from zoneframe.optimise.trade_off.dominance import spread, undominated
from zoneframe.optimise.trade_off.enumeration import every_plan
from zoneframe.plugin.method import Method
from zoneframe.plugin.named import Named, named
from zoneframe.plugin.protocols import Objective
from zoneframe.toolkit.neighbours import neighbouring_plans

MOST_PLANS = 12
_WEIGHTS: dict[int, list[tuple[float, ...]]] = {
    2: [(0.9, 0.1), (0.5, 0.5), (0.1, 0.9)],
    3: [(0.6, 0.2, 0.2), (0.2, 0.6, 0.2), (0.2, 0.2, 0.6)],
}
"""Searched after the extremes, with each objective scaled to its range on the front."""
_WANTED = 20
_MOST_NEIGHBOURS = 300


def objectives_of(method: Method) -> list[Named[Objective]]:
    """The objectives of the trade-off. The study's own keeps its options."""
    registry, own = method.registry, method.objective
    try:
        plugins = [
            own if name == registry.name_of(own) else registry.build("objective", name)
            for name in method.options.trade_off
        ]
    except InputError as error:
        raise InputError(f"[run] trade_off: {error}") from error
    return [named(registry, "objective", plugin) for plugin in plugins]


def with_scores(plan: ScoredPlan, method: Method) -> ScoredPlan:
    """A plan with its place beside the front, under the design demand."""
    scores = (score_of(objective, plan) for objective in objectives_of(method))
    return attrs.evolve(plan, scores=dict(zip(method.options.trade_off, scores, strict=True)))


def search_front(searcher: Searcher) -> list[Ints]:
    """Up to `MOST_PLANS` legal plans, which are in the searcher's pool."""
    front = _Front(searcher, objectives_of(searcher.method))
    front.offer(searcher.pool.ranked())
    problem = searcher.pool.problem
    if searcher.approximation is None and (plans := every_plan(problem)) is not None:
        allowed = (p for p in plans if problem.rules.holds(p, problem.current))
        front.offer(p for p in allowed if not problem.should_stop() and problem.is_legal(p))
    else:
        count = len(front.objectives)
        for place, objective in enumerate(front.objectives):
            if objective.plugin is not searcher.method.objective:
                front.search(np.eye(count)[place])
        for weights in _WEIGHTS[count]:
            front.search(np.array(weights))
        front.look_around()
    return searcher.pool.add(front.shown(), searcher.workers.unstoppable(), "search")


@attrs.define(eq=False)
class _Front:
    searcher: Searcher
    objectives: Sequence[Named[Objective]]
    _scores: dict[bytes, tuple[Ints, list[float]]] = attrs.field(factory=dict)

    def offer(self, legal: Iterable[Ints]) -> None:
        problem = self.searcher.pool.problem
        for labels in legal:
            if labels.tobytes() not in self._scores:
                self._scores[labels.tobytes()] = labels, problem.scores(labels, self.objectives)

    def search(self, weights: Floats) -> None:
        searcher, scores = self.searcher, self._undominated()[1]
        steady = scores[(scores < OVERLOADED).all(axis=1)]
        ranges = np.ptp(steady, axis=0) if len(steady) else 0 * weights
        scale = np.abs(steady).max(axis=0, initial=0) / 10
        factors = weights / np.where(ranges > 0, ranges, np.where(scale > 0, scale, 1))
        parts = zip(self.objectives, factors.tolist(), strict=True)
        blend = Blend([(self._readable(part), factor) for part, factor in parts if factor])
        problem = searcher.pool.problem
        scorer = attrs.evolve(problem.scorer, objective=Named(blend, "trade-off", "the trade-off"))
        problem = attrs.evolve(problem, scorer=scorer, primary=False)
        found, legal = searcher.search(problem, f"trade-off {weights}", _WANTED)
        self.offer(legal)
        if searcher.approximation is not None and found.plans:
            searcher.approximation.learn(list(found.plans), len(legal))

    def look_around(self) -> None:
        """Try the neighbours of the plans that would be shown, until none is an improvement."""
        searcher, problem = self.searcher, self.searcher.pool.problem
        tried, budget = set(self._scores), _MOST_NEIGHBOURS // problem.scenarios
        while budget > 0 and not problem.should_stop():
            near = {
                p.tobytes(): p for s in self.shown() for p in neighbouring_plans(problem.city, s)
            }
            fresh = [p for key, p in near.items() if key not in tried]
            fresh = [p for p in fresh if problem.rules.holds(p, problem.current)][:budget]
            if not fresh:
                return
            tried.update(near)
            budget -= len(fresh)
            self.offer(searcher.pool.add(fresh, searcher.workers, "search"))

    def shown(self) -> list[Ints]:
        plans, scores = self._undominated()
        return [plans[place] for place in spread(scores, MOST_PLANS)] if plans else []

    def _undominated(self) -> tuple[list[Ints], Floats]:
        plans = [labels for labels, _ in self._scores.values()]
        scores = np.array([each for _, each in self._scores.values()]).reshape(
            -1, len(self.objectives)
        )
        kept = undominated(scores, np.array(list(map(self.searcher.pool.moves, plans))))
        return [plans[place] for place in kept], scores[kept]

    def _readable(self, objective: Named[Objective]) -> Named[Objective]:
        """The objective, or on a surrogate a linear stand-in for one that has no algebraic form."""
        approximation = self.searcher.approximation
        if approximation is None:
            return objective
        samples = list(approximation.samples.values())
        if terms_of(objective, samples[0][0]) is not None:
            return objective
        return attrs.evolve(objective, plugin=Fitted.to(objective, samples))
