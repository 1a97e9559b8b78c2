"""The best legal plans that a search has met."""

import math

import attrs
import numpy as np

from zoneframe.model.arrays import Ints
from zoneframe.plugin.problem import Problem


@attrs.define(eq=False)
class BestPlans:
    """Keeps the `problem.wanted` best of the plans that it is offered, and scores each once."""

    problem: Problem
    _best: list[tuple[float, Ints]] = attrs.field(factory=list)
    _seen: dict[bytes, float | None] = attrs.field(factory=dict)

    @classmethod
    def from_start(cls, problem: Problem) -> "BestPlans":
        """A list that holds the start, if that is legal."""
        best = cls(problem)
        best.offer(problem.start)
        return best

    def offer(self, labels: Ints) -> float | None:
        """A plan's score, or None if it is illegal."""
        key = labels.tobytes()
        if key not in self._seen:
            if len(self._seen) * len(key) > 1e8:
                self._seen = {plan.tobytes(): score for score, plan in self._best}
            score = self.problem.score(labels) if self.problem.is_legal(labels) else None
            self._seen[key] = score
            if score is not None and score < self.bar:
                self._best.append((score, np.array(labels)))
                self._best.sort(key=lambda entry: entry[0])
                del self._best[self.problem.wanted :]
        return self._seen[key]

    @property
    def plans(self) -> list[Ints]:
        """Best first."""
        return [plan for _, plan in self._best]

    @property
    def best(self) -> float:
        """The least score so far; infinite while no plan is legal."""
        return self._best[0][0] if self._best else math.inf

    @property
    def bar(self) -> float:
        """The score that a plan must beat to be kept."""
        return self._best[-1][0] if len(self._best) == self.problem.wanted else math.inf
