"""Counts the plans that a search scores, and notes each time that it improves.

Each task of `Problem.map` has a tally and a share of the budget to itself, and the tallies are
joined in the order of the tasks. So no count depends on the workers.
"""

import math
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from functools import partial
from typing import Self, TypeVar

import attrs
import numpy as np

from zoneframe.model.arrays import Ints
from zoneframe.optimise.problem import PosedProblem
from zoneframe.plugin.problem import Answer, Task

Item = TypeVar("Item")

_MOST_RECORDED = 100
"""How many of the plans that a search merely recorded are scored for its trace."""


@attrs.frozen(eq=False)
class Sighting:
    """A plan that a search held after so many evaluations."""

    evaluations: int
    plan: Ints
    score: float | None = None
    """None for one that is neither checked nor scored yet."""


@attrs.define(eq=False)
class Tally:
    budget: float = math.inf
    evaluations: int = 0
    least: float = math.inf
    sightings: list[Sighting] = attrs.field(factory=list)

    def append(self, later: "Tally") -> None:
        self.sightings += [
            attrs.evolve(each, evaluations=self.evaluations + each.evaluations)
            for each in later.sightings
        ]
        self.evaluations += later.evaluations
        self.least = min(self.least, later.least)


_TASK_TALLY: ContextVar[Tally] = ContextVar("task_tally")


@attrs.frozen(eq=False, slots=False, kw_only=True, repr=False)
class MeteredProblem(PosedProblem):
    tally: Tally

    @classmethod
    def of(cls, problem: PosedProblem, budget: float = math.inf) -> Self:
        fields = (field for field in attrs.fields(PosedProblem) if field.init)
        values = {field.name: getattr(problem, field.name) for field in fields}
        return cls(**values, tally=Tally(budget))

    def score(self, labels: Ints) -> float:
        score, tally = super().score(labels), _TASK_TALLY.get(self.tally)
        tally.evaluations += 1
        if score < tally.least and self.is_legal(labels):
            tally.least = score
            tally.sightings.append(Sighting(tally.evaluations, np.array(labels), score))
        return score

    def record(self, work: int, plan: Ints | None = None) -> None:
        tally = _TASK_TALLY.get(self.tally)
        tally.evaluations += max(int(work), 0)
        latest = tally.sightings[-1].plan if tally.sightings else self.start
        if plan is not None and not np.array_equal(plan, latest):
            tally.sightings.append(Sighting(tally.evaluations, np.array(plan, dtype=np.int64)))

    @property
    def work_left(self) -> float:
        tally = _TASK_TALLY.get(self.tally)
        return max(tally.budget - tally.evaluations, 0)

    def should_stop(self) -> bool:
        return super().should_stop() or not self.work_left

    def map(
        self, function: Callable[[Task], Answer], tasks: Sequence[Task], stage: str = "Searching"
    ) -> list[Answer]:
        tally, left, count = _TASK_TALLY.get(self.tally), self.work_left, len(tasks)
        shares = [left if left == math.inf else (left + n) // count for n in range(count)][::-1]
        counted = partial(_counted, function, tally.least)
        answers = super().map(counted, list(zip(tasks, shares, strict=True)), stage)
        for _, own in answers:
            tally.append(own)
        return [answer for answer, _ in answers]

    def improvements(self) -> list[tuple[int, float, Ints]]:
        """The evaluations, score and plan at each step of the search's best so far."""
        sightings = self.tally.sightings
        recorded = set(thinned([each for each in sightings if each.score is None], _MOST_RECORDED))
        steps: list[tuple[int, float, Ints]] = []
        for each in sightings:
            score = each.score
            if each in recorded and self._is_legal_plan(each.plan):
                score = super().score(each.plan)
            if score is not None and (not steps or score < steps[-1][1]):
                steps.append((each.evaluations, score, each.plan))
        return steps

    def _is_legal_plan(self, plan: Ints) -> bool:
        whole = plan.shape == self.start.shape and np.isin(plan, range(len(self.zone_ids))).all()
        return bool(whole) and self.is_legal(plan)


def thinned(items: Sequence[Item], most: int) -> list[Item]:
    """Evenly spaced items, the first and the last among them."""
    places = np.linspace(0, len(items) - 1, min(len(items), most)).round().astype(int)
    return [items[place] for place in places]


def _counted(
    function: Callable[[Task], Answer], least: float, job: tuple[Task, float]
) -> tuple[Answer, Tally]:
    task, budget = job
    tally = Tally(budget, least=least)
    token = _TASK_TALLY.set(tally)
    try:
        return function(task), tally
    finally:
        _TASK_TALLY.reset(token)
