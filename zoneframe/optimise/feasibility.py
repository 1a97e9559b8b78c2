"""Finds a legal plan to start from, or proves that there is none and says why."""

from collections.abc import Sequence

import attrs

from zoneframe.model.algebra import Term
from zoneframe.model.arrays import Ints
from zoneframe.model.evaluation import Evaluation
from zoneframe.optimise.legality import rules_of
from zoneframe.optimise.problem import PosedProblem
from zoneframe.optimise.refusals import quick_refusal
from zoneframe.optimise.rounds import ask
from zoneframe.optimise.scoring import Scorer
from zoneframe.plugin.defaults import REPAIR_SEARCHES
from zoneframe.plugin.named import Named, named
from zoneframe.plugin.protocols import Constraint
from zoneframe.plugin.registry import Registry
from zoneframe.runtime.seeds import stream

_MOST_REPAIRED = 1000
"""Areas. In a larger city, the general searches take too long to decide anything."""


@attrs.frozen(eq=False)
class Feasibility:
    plan: Ints | None = None
    conflict: tuple[str, ...] = ()
    """Not empty where it is proved that no plan is legal."""
    minimal: bool = True
    """Whether each constraint of the conflict was shown to be needed."""
    reason: str | None = None
    """Why, where a quick sum shows it."""


def find_legal_plan(problem: PosedProblem, registry: Registry, seed: int) -> Feasibility:
    constraints = list(problem.constraints)
    if refusal := quick_refusal(problem):
        return Feasibility(None, _names(problem, refusal.constraints), reason=refusal.reason)
    if problem.medians is not None:  # its own search mends a drawing far sooner than a repair
        name, options = next(iter(REPAIR_SEARCHES.items()))
        search = named(registry, "search", registry.build("search", name, options))
        aside = attrs.evolve(problem, wanted=1, primary=False)
        found = ask(search, aside, stream(seed, "feasibility"))
        plan = next(filter(problem.is_legal, found.plans), None)
        if plan is not None or len(problem.start) > _MOST_REPAIRED:
            return Feasibility(plan)
    plan, impossible = _decide(problem, constraints, registry, seed)
    if not impossible:
        return Feasibility(plan)
    minimal = True
    for suspect in tuple(constraints):
        others = [constraint for constraint in constraints if constraint is not suspect]
        plan, impossible = _decide(problem, others, registry, seed)
        if impossible:
            constraints = others
        elif plan is None:
            minimal = False
    if problem.leaves_staffing_open and any(rules_of(c, problem) is None for c in constraints):
        return Feasibility()  # other posts than the staffing's might meet them
    return Feasibility(None, _names(problem, constraints) or ("contiguity",), minimal)


def _names(problem: PosedProblem, chosen: Sequence[Named[Constraint]]) -> tuple[str, ...]:
    names = [constraint.name for constraint in problem.constraints]
    return tuple(
        f"{each.name} (constraint {number})" if names.count(each.name) > 1 else each.name
        for number, each in enumerate(problem.constraints, start=1)
        if each in chosen
    )


def _decide(
    problem: PosedProblem, constraints: list[Named[Constraint]], registry: Registry, seed: int
) -> tuple[Ints | None, bool]:
    """A legal plan if one is found, and whether it is proved that there is none."""
    problem = attrs.evolve(
        problem,
        scorer=Scorer(Named(_AnyPlan(), "any plan", "any plan"), (problem.setting,)),
        constraints=tuple(constraints),
        wanted=1,
        primary=False,
    )
    if problem.is_legal(problem.start):
        return problem.start, False
    for name, options in REPAIR_SEARCHES.items():
        oracle = named(registry, "search", registry.build("search", name, options))
        found = ask(oracle, problem, stream(seed, "feasibility"))
        if found.plans or found.proved:
            return next(filter(problem.is_legal, found.plans), None), not found.plans
    return None, False


class _AnyPlan:
    def score(self, evaluation: Evaluation) -> float:
        return 0.0

    def terms(self, reference: Evaluation) -> list[Term]:
        return []
