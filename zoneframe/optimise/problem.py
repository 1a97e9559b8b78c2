"""The problem that searches get: a setting, a scorer, constraints and workers, behind one face."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial, reduce
from operator import and_
from typing import Self

import attrs

from zoneframe.evaluation.staffing import restaffed, staffer_of
from zoneframe.model.algebra import Linear, Medians, ObjectiveForm, Quantity, Rules
from zoneframe.model.arrays import Ints, ints
from zoneframe.model.demand import Demand
from zoneframe.model.evaluation import Evaluation, Setting
from zoneframe.model.geography.city import City
from zoneframe.optimise.legality import (
    FurtherRules,
    broken_constraints,
    broken_zones,
    rules_of,
    total_excess,
)
from zoneframe.optimise.scoring import Scorer, linear_form, score_of
from zoneframe.plugin.named import Named
from zoneframe.plugin.problem import Answer, Problem, Task
from zoneframe.plugin.protocols import Constraint, Objective
from zoneframe.runtime.workers import Workers


@attrs.frozen(eq=False, slots=False, kw_only=True, repr=False)
class PosedProblem(Problem):
    setting: Setting
    scorer: Scorer
    constraints: tuple[Named[Constraint], ...]
    workers: Workers = attrs.field(factory=Workers)
    with_cuts: bool = False
    """Whether `form` and `rules` may hold `Cuts`, which a search must say that it reads."""
    _latest: dict[str, Evaluation] = attrs.field(init=False, factory=dict)
    """A search checks and scores a plan in turn, and both read the same figures."""

    @property
    def city(self) -> City:
        return self.setting.city

    @property
    def demand(self) -> Demand:
        return self.setting.demand

    @property
    def zone_ids(self) -> tuple[str, ...]:
        return self.setting.zone_ids

    @property
    def current(self) -> Ints | None:
        return self.setting.current

    @property
    def scenarios(self) -> int:
        return len(self.scorer.settings)

    def evaluate(self, labels: Ints) -> Evaluation:
        plan, labels = self._latest.get("plan"), ints(labels)
        if plan is None or plan.labels.tobytes() != labels.tobytes():
            plan = self._latest["plan"] = Evaluation(self.setting, labels)
        return plan

    def score(self, labels: Ints) -> float:
        return self.scores(ints(labels), [self.scorer.objective])[0]

    def scores(self, labels: Ints, objectives: Iterable[Named[Objective]]) -> list[float]:
        """`score` under other objectives."""
        if self.scorer.settings == (self.setting,):
            return [score_of(each, self.evaluate(labels)) for each in objectives]
        return [attrs.evolve(self.scorer, objective=each).score(labels) for each in objectives]

    def violations(self, labels: Ints) -> list[str]:
        return list(self.broken_rules(self.evaluate(labels)))

    def is_legal(self, labels: Ints) -> bool:
        return next(self.broken_rules(self.evaluate(labels)), None) is None

    def excess(self, labels: Ints) -> float:
        plan = self.evaluate(labels)
        return sum(total_excess(constraint, plan) for constraint in self.constraints)

    def linear(self, quantity: Quantity) -> Linear | None:
        return linear_form(quantity, self.setting)

    def restricted(self, rules: Rules) -> Self:
        extra = Named(FurtherRules(rules, self.current), "rules", "further rules")
        return attrs.evolve(self, constraints=(*self.constraints, extra), primary=False)

    @cached_property
    def form(self) -> ObjectiveForm | None:
        form = self.scorer.form(self.start)
        return None if form and form.cuts and not self.with_cuts else form

    @cached_property
    def medians(self) -> Medians | None:
        return self.scorer.medians(self.start)

    @cached_property
    def rules(self) -> Rules:
        return reduce(and_, filter(None, self._forms), Rules())

    @property
    def rules_are_complete(self) -> bool:
        return all(self._forms)

    def map(
        self, function: Callable[[Task], Answer], tasks: Sequence[Task], stage: str = "Searching"
    ) -> list[Answer]:
        return self.workers.map(function, tasks, stage)

    def should_stop(self) -> bool:
        return self.workers.stop.is_due()

    @property
    def seconds_left(self) -> float:
        return self.workers.stop.seconds_left

    def report(self, stage: str, done: int, total: int) -> None:
        self.workers.report(stage, done, total)

    def for_search(self, search: object) -> Self:
        """The problem in the forms that a search says it can read."""
        return attrs.evolve(self, with_cuts=bool(getattr(search, "reads_cuts", False)))

    def with_settings(self, change: Callable[[Setting], Setting]) -> Self:
        """The same problem, with one change made to its setting and to every scenario's."""
        setting = change(self.setting)
        scenarios = (
            setting if each is self.setting else change(each) for each in self.scorer.settings
        )
        return attrs.evolve(
            self, setting=setting, scorer=attrs.evolve(self.scorer, settings=tuple(scenarios))
        )

    def without_scenarios(self) -> Self:
        """The same problem, scored on the design demand alone."""
        return attrs.evolve(self, scorer=Scorer(self.scorer.objective, (self.setting,)))

    @cached_property
    def unguarded(self) -> Self:
        """The same problem with the staffing's first choices, which take no evaluation to find."""
        staffer = staffer_of(self.setting)
        if staffer is None or staffer.within_limits is None:
            return self
        return self.with_settings(partial(restaffed, within_limits=None))

    @property
    def is_algebraic(self) -> bool:
        return self.rules_are_complete and self.form is not None

    @property
    def leaves_staffing_open(self) -> bool:
        """Whether other posts than the staffing's might do better, so that trying every border
        proves nothing."""
        staffer = staffer_of(self.setting)
        return staffer is not None and not staffer.is_fixed_rule

    def broken_rules(self, plan: Evaluation) -> Iterator[str]:
        yield from broken_zones(self.city, self.zone_ids, plan.labels)
        yield from broken_constraints(self.constraints, plan)

    @cached_property
    def _forms(self) -> list[Rules | None]:
        forms = (rules_of(constraint, self) for constraint in self.constraints)
        return [None if form and form.cuts and not self.with_cuts else form for form in forms]
