"""An objective over the scenarios of a problem: as a number, and written out in algebra."""

import math

import attrs
import numpy as np

from zoneframe.errors import InputError, PluginError
from zoneframe.model.algebra import (
    Cuts,
    Linear,
    Medians,
    ObjectiveForm,
    Quantity,
    Term,
    sum_over_beats,
)
from zoneframe.model.arrays import Ints
from zoneframe.model.evaluation import Evaluation, Setting
from zoneframe.plugin.checks import expect
from zoneframe.plugin.faults import FAULTS, failure
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Objective
from zoneframe.toolkit.scores import is_score, score_or_penalty


@attrs.frozen(eq=False)
class Scorer:
    objective: Named[Objective]
    settings: tuple[Setting, ...]
    """One for each scenario."""
    tail: int = 1
    """How many of the worst scenarios count."""

    def score(self, labels: Ints, units: Ints | None = None) -> float:
        plans = (Evaluation(each, labels, units=units) for each in self.settings)
        scores = sorted(score_of(self.objective, plan) for plan in plans)
        return sum(scores[-self.tail :]) / self.tail

    def form(self, reference: Ints) -> ObjectiveForm | None:
        """`score` in algebra, checked against it on one plan."""
        scenarios, cuts = [], []
        for setting in self.settings:
            offered = terms_of(self.objective, Evaluation(setting, reference))
            terms = [term for term in offered or () if isinstance(term, Term)]
            quantities = [linear_form(term.quantity, setting) for term in terms]
            linear = [quantity for quantity in quantities if quantity is not None]
            if offered is None or len(linear) < len(terms):
                return None
            scenarios.append(tuple(zip(terms, linear, strict=True)))
            cuts.append(sum(term.weights for term in offered if isinstance(term, Cuts)))
        if any(not np.array_equal(weights, cuts[0]) for weights in cuts):
            return None
        shared = Cuts(self.settings[0].city.edges, cuts[0]) if np.ndim(cuts[0]) else None
        form = ObjectiveForm(tuple(scenarios), self.tail, shared)
        algebraic, direct = form.value(reference), self.score(reference)
        if not math.isclose(algebraic, direct, rel_tol=1e-6, abs_tol=1e-9):
            raise PluginError(
                f"{self.objective.label}: its terms give {algebraic:.8g} for a plan whose score "
                f"is {direct:.8g}. Make terms() agree with score(), or remove it."
            )
        return form

    def medians(self, reference: Ints) -> Medians | None:
        """`score` as a p-median. Scenarios have none, since each would have its own centres, and
        nor have zones of drawn beats, whose p-median is that of the beats."""
        with self.objective.blamed() as objective:
            offer = getattr(objective, "medians", None)
            if len(self.settings) > 1 or self.settings[0].drawing or not callable(offer):
                return None
            medians: Medians | None = offer(Evaluation(self.settings[0], reference))
            if medians is not None:
                expect(medians, Medians)
            return medians


def terms_of(objective: Named[Objective], reference: Evaluation) -> list[Term | Cuts] | None:
    with objective.blamed() as plugin:
        offer = getattr(plugin, "terms", None)
        terms = offer(reference) if callable(offer) else None
        for term in terms or ():
            if not isinstance(term, Cuts):
                expect(term, Term)
            elif not np.array_equal(term.edges, reference.city.edges):
                raise InputError("its Cuts must have the city's own edges. Pass city.edges.")
        return None if terms is None else list(terms)


def linear_form(quantity: Quantity | Linear, setting: Setting) -> Linear | None:
    """A zone figure as a linear form, or None where it is not exactly linear."""
    if isinstance(quantity, Linear):
        return quantity
    zones, demand = len(setting.zone_ids), setting.demand
    if quantity == "workload_hours":
        return setting.measure.workload(zones)
    if quantity == "units" and setting.staffing is not None:
        return None
    per_beat = demand.calls if quantity == "calls" else demand.mean_units(setting.city)
    return sum_over_beats(np.asarray(per_beat), zones)


def score_of(objective: Named[Objective], evaluation: Evaluation) -> float:
    """An objective's score, checked."""
    try:
        score = score_or_penalty(objective.plugin, evaluation)
        if is_score(score):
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
    raise failure(objective.label, fault) from fault
