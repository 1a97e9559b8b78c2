"""Finds a legal plan to start from, or proves that there is none and says why."""

from typing import TYPE_CHECKING, Any

import attrs

from zoneframe.engine.posing import named
from zoneframe.engine.problem import Named, Problem
from zoneframe.engine.searching import ask
from zoneframe.engine.seeds import stream
from zoneframe.interfaces import Constraint
from zoneframe.values.algebra import Term
from zoneframe.values.arrays import Ints
from zoneframe.values.evaluation import Evaluation

if TYPE_CHECKING:
    from zoneframe.study import Study

_ORACLES: dict[str, dict[str, Any]] = {
    "annealing": {},
    "cp-sat": {"warm_start": False, "work": 20, "rounds": 300},
}
"""Asked by name, whichever search the study uses: one repairs quickly, and the other proves."""


@attrs.frozen(eq=False)
class Feasibility:
    plan: Ints | None = None
    conflict: tuple[str, ...] = ()
    """Not empty where it is proved that no plan is legal."""
    minimal: bool = True
    """Whether each constraint of the conflict was shown to be needed."""


def find_legal_plan(study: "Study", problem: Problem) -> Feasibility:
    constraints = list(problem._constraints)
    plan, impossible = _decide(study, problem, constraints)
    if not impossible:
        return Feasibility(plan)
    minimal = True
    for suspect in tuple(constraints):
        others = [constraint for constraint in constraints if constraint is not suspect]
        plan, impossible = _decide(study, problem, others)
        if impossible:
            constraints = others
        elif plan is None:
            minimal = False
    names = [constraint.name for constraint in problem._constraints]
    conflict = tuple(
        f"{each.name} (constraint {number})" if names.count(each.name) > 1 else each.name
        for number, each in enumerate(problem._constraints, start=1)
        if each in constraints
    )
    return Feasibility(None, conflict or ("contiguity",), minimal)


def _decide(
    study: "Study", problem: Problem, constraints: list[Named[Constraint]]
) -> tuple[Ints | None, bool]:
    """A legal plan if one is found, and whether it is proved that there is none."""
    problem = attrs.evolve(
        problem,
        objective=Named(_AnyPlan(), "any plan", "any plan"),
        constraints=tuple(constraints),
        scenarios=(),
        tail=1,
        wanted=1,
        primary=False,
    )
    if problem.is_legal(problem.start):
        return problem.start, False
    for name, options in _ORACLES.items():
        oracle = named(study, "search", study.registry.build("search", name, options))
        found = ask(oracle, problem, stream(study.options.seed, "feasibility"))
        if found.plans or found.proved:
            return next(filter(problem.is_legal, found.plans), None), not found.plans
    return None, False


class _AnyPlan:
    def score(self, evaluation: Evaluation) -> float:
        return 0.0

    def terms(self, reference: Evaluation) -> list[Term]:
        return []
