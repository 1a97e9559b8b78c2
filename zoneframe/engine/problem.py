"""A problem, as a search sees it."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, reduce
from operator import and_
from typing import Generic, TypeVar

import attrs
import numpy as np

from zoneframe.engine.answers import expect
from zoneframe.engine.workers import Answer, Task, Workers
from zoneframe.errors import InputError, PluginError, listing
from zoneframe.interfaces import Constraint, Objective
from zoneframe.registry import FAULTS, failure
from zoneframe.values.algebra import Linear, ObjectiveForm, Quantity, Rules, Term
from zoneframe.values.arrays import Ints, ints
from zoneframe.values.city import City
from zoneframe.values.demand import Demand
from zoneframe.values.evaluation import Evaluation, Setting

Plugin = TypeVar("Plugin", covariant=True)


@attrs.frozen(eq=False)
class Named(Generic[Plugin]):
    """A plugin with its name, and the label under which errors blame it."""

    plugin: Plugin
    name: str
    label: str


@attrs.frozen(eq=False, slots=False, kw_only=True, repr=False)
class Problem:
    """Minimise `score` over the plans for which `is_legal` holds.

    A plan is an array of labels: each beat's zone, as a position in `zone_ids`. Where exact
    evaluation is dear, scores come from a surrogate, and the core rescores what a search returns.
    """

    start: Ints
    """A plan to begin from: the current one, or the best so far. It may be illegal."""
    wanted: int
    """How many plans the core would like back."""
    primary: bool = True
    """False for the side questions of a run: the frontier, further candidates and feasibility."""
    _setting: Setting
    _objective: Named[Objective]
    _constraints: tuple[Named[Constraint], ...]
    _workload: Callable[[Setting], Linear | None]
    _scenarios: tuple[Setting, ...] = ()
    _tail: int = 1
    _workers: Workers = attrs.field(factory=Workers)

    @property
    def city(self) -> City:
        return self._setting.city

    @property
    def demand(self) -> Demand:
        return self._setting.demand

    @property
    def zone_ids(self) -> tuple[str, ...]:
        return self._setting.zone_ids

    @property
    def current(self) -> Ints | None:
        """The labels that moves are counted from. A dissolved zone's lie past `zone_ids`."""
        return self._setting.current

    @property
    def scenarios(self) -> int:
        """How many evaluations one `score` takes."""
        return len(self._scenarios) or 1

    def evaluate(self, labels: Ints) -> Evaluation:
        """A plan's figures. Zones are memoised, so a plan close to a known one is cheap."""
        return Evaluation(self._setting, ints(labels))

    def score(self, labels: Ints) -> float:
        """The objective; with scenarios, its mean over them or over their worst tail."""
        labels = ints(labels)
        settings = self._scenarios or (self._setting,)
        scores = sorted(score_of(self._objective, Evaluation(each, labels)) for each in settings)
        return sum(scores[-self._tail :]) / self._tail

    def violations(self, labels: Ints) -> list[str]:
        """Every way in which a plan is illegal, each led by the name of the rule."""
        return [*self._broken_zones(labels), *self._broken_constraints(labels)]

    def is_legal(self, labels: Ints) -> bool:
        """Whether every zone is there in one piece, and every constraint holds."""
        checks = self._broken_zones, self._broken_constraints
        return all(next(check(labels), None) is None for check in checks)

    def linear(self, quantity: Quantity) -> Linear | None:
        """A zone figure as a linear form, or None where it is not exactly linear."""
        return self._linear(quantity, self._setting)

    def restricted(self, rules: Rules) -> "Problem":
        """The same problem under further rules."""
        extra = Named(_Further(rules, self.current), "rules", "further rules")
        return attrs.evolve(self, constraints=(*self._constraints, extra), primary=False)

    @cached_property
    def form(self) -> ObjectiveForm | None:
        """`score` written out algebraically, or None where it has no exact form."""
        scenarios = []
        for setting in self._scenarios or (self._setting,):
            terms = self._terms(setting)
            quantities = [self._linear(term.quantity, setting) for term in terms or ()]
            linear = [quantity for quantity in quantities if quantity is not None]
            if terms is None or len(linear) < len(terms):
                return None
            scenarios.append(tuple(zip(terms, linear, strict=True)))
        form = ObjectiveForm(tuple(scenarios), self._tail)
        algebraic, direct = form.value(self.start), self.score(self.start)
        if not math.isclose(algebraic, direct, rel_tol=1e-6, abs_tol=1e-9):
            raise PluginError(
                f"{self._objective.label}: its terms give {algebraic:.8g} for a plan whose score "
                f"is {direct:.8g}. Make terms() agree with score(), or remove it."
            )
        return form

    @cached_property
    def rules(self) -> Rules:
        """The linear forms of all constraints that have one."""
        return reduce(and_, filter(None, self._forms), Rules())

    @property
    def rules_are_complete(self) -> bool:
        """Whether every contiguous plan that obeys `rules` is legal."""
        return all(self._forms)

    def map(
        self, function: Callable[[Task], Answer], tasks: Sequence[Task], stage: str = "Searching"
    ) -> list[Answer]:
        """Run tasks on the study's workers, in order. Fewer answers come back after a stop."""
        return self._workers.map(function, tasks, stage)

    def should_stop(self) -> bool:
        """Whether the time limit has passed or the user has asked to stop."""
        return self._workers.should_stop()

    @property
    def seconds_left(self) -> float:
        """Time until the limit; infinite without one."""
        return self._workers.seconds_left

    def report(self, stage: str, done: int, total: int) -> None:
        """Move the progress bar."""
        self._workers.report(stage, done, total)

    def _broken_zones(self, labels: Ints) -> Iterator[str]:
        for label, zone in enumerate(self.zone_ids):
            pieces = self.city.pieces(np.flatnonzero(labels == label).tolist())
            if not pieces:
                yield f"zones: zone {zone} has no beats"
            elif len(pieces) > 1:
                detached = listing(self.city.beats[beat] for piece in pieces[1:] for beat in piece)
                yield f"contiguity: zone {zone} is in {len(pieces)} pieces; detached: {detached}"

    def _broken_constraints(self, labels: Ints) -> Iterator[str]:
        evaluation = self.evaluate(labels)
        for constraint in self._constraints:
            try:
                found = constraint.plugin.violations(evaluation)
                if found is None or isinstance(found, str | bool):
                    raise InputError(f"violations() returned {found!r}; expected a list of text.")
                texts = list(found)
                if others := [text for text in texts if not isinstance(text, str)]:
                    raise InputError(f"violations() gave {others[0]!r}; expected a sentence.")
            except FAULTS as error:
                raise failure(constraint.label, error) from error
            yield from (f"{constraint.name}: {text}" for text in texts)

    @cached_property
    def _forms(self) -> list[Rules | None]:
        forms = []
        for constraint in self._constraints:
            try:
                offer = getattr(constraint.plugin, "rules", None)
                forms.append(offer(self) if callable(offer) else None)
                if forms[-1] is not None:
                    expect(forms[-1], Rules)
            except FAULTS as error:
                raise failure(constraint.label, error) from error
        return forms

    def _terms(self, setting: Setting) -> list[Term] | None:
        offer = getattr(self._objective.plugin, "terms", None)
        try:
            terms = offer(Evaluation(setting, self.start)) if callable(offer) else None
            for term in terms or ():
                expect(term, Term)
            return None if terms is None else list(terms)
        except FAULTS as error:
            raise failure(self._objective.label, error) from error

    def _linear(self, quantity: Quantity, setting: Setting) -> Linear | None:
        if quantity == "workload_hours":
            return self._workload(setting)
        demand = setting.demand
        per_beat = np.asarray(demand.calls if quantity == "calls" else demand.mean_units(self.city))
        zones = len(self.zone_ids)
        return Linear(np.zeros(zones), np.repeat(per_beat[:, None], zones, axis=1))


@attrs.frozen(eq=False)
class _Further:
    given: Rules
    current: Ints | None

    def violations(self, evaluation: Evaluation) -> list[str]:
        return [] if self.given.holds(evaluation.labels, self.current) else ["a rule is broken"]

    def rules(self, problem: Problem) -> Rules:
        return self.given


def score_of(objective: Named[Objective], evaluation: Evaluation) -> float:
    """An objective's score, checked.

    An objective that stumbles over an overloaded zone's missing wait, or calls it infinite,
    gets the overload penalty, so that a search can climb out whoever wrote the objective.
    """
    try:
        score = objective.plugin.score(evaluation)
        if score is not None and not isinstance(score, str) and math.isfinite(score):
            return float(score)
        fault: Exception = InputError(f"score() returned {score!r}; expected a finite number.")
    except TypeError as error:
        fault = error
    except FAULTS as error:
        raise failure(objective.label, error) from error
    if any(zone.travel_minutes is None for zone in evaluation.zones.values()):
        raise PluginError(
            f"{failure(objective.label, fault)} If it reads travel, wait, response or busy "
            'figures: this evaluator gives none, so set [evaluator] use = "hypercube".'
        ) from fault
    if (penalty := evaluation.overload_penalty) is None:
        raise failure(objective.label, fault) from fault
    return penalty
