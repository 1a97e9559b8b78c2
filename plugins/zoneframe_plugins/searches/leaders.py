"""The best legal plans that a search has met."""

import math

import attrs
import numpy as np

import zoneframe as zf


@attrs.define(eq=False)
class Leaders:
    problem: zf.Problem
    _best: list[tuple[float, zf.Ints]] = attrs.field(factory=list)
    _seen: dict[bytes, float | None] = attrs.field(factory=dict)

    @classmethod
    def from_start(cls, problem: zf.Problem) -> "Leaders":
        leaders = cls(problem)
        leaders.offer(problem.start)
        return leaders

    def offer(self, labels: zf.Ints) -> float | None:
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
    def plans(self) -> list[zf.Ints]:
        """Best first."""
        return [plan for _, plan in self._best]

    @property
    def best(self) -> float:
        return self._best[0][0] if self._best else math.inf

    @property
    def bar(self) -> float:
        """The score that a plan must beat to be kept."""
        return self._best[-1][0] if len(self._best) == self.problem.wanted else math.inf
