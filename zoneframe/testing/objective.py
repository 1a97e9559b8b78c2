"""The checks of an objective."""

import contextlib
import math
from numbers import Real

import numpy as np

from zoneframe.api.study import Study
from zoneframe.model.algebra import Cuts, Linear, Term
from zoneframe.model.evaluation import Evaluation
from zoneframe.plugin.checks import expect
from zoneframe.plugin.protocols import Objective
from zoneframe.testing.partitions import varied_plans
from zoneframe.testing.snapshots import require_same, unchanged
from zoneframe.testing.strategies import studies
from zoneframe.testing.suite import Suite, check, refusal_allowed, require


class ObjectiveSuite(Suite):
    """What every objective must do."""

    kind = "objective"

    @check(studies())
    def test_scores_are_finite(self, plugin: Objective, study: Study) -> None:
        for labels in varied_plans(study):
            _require_finite(plugin.score(study.problem.evaluate(labels)))

    @check(studies())
    def test_terms_agree_with_score(self, plugin: Objective, study: Study) -> None:
        offer, problem = getattr(plugin, "terms", None), study.problem
        terms = offer(problem.evaluate(problem.start)) if callable(offer) else None
        if terms is None:
            return
        for labels in varied_plans(study):
            evaluation = problem.evaluate(labels)
            algebraic = sum(_value(term, evaluation) for term in terms)
            score = plugin.score(evaluation)
            require(
                math.isclose(algebraic, score, rel_tol=1e-6, abs_tol=1e-9),
                f"its terms give {algebraic:.8g} for the plan {labels.tolist()}, whose score is "
                f"{score:.8g}. Make terms() agree with score(), or remove it.",
            )

    @check(studies(overloaded=True))
    def test_copes_with_overloaded_zones(self, plugin: Objective, study: Study) -> None:
        # The core gives the overload penalty to an objective that stumbles over a missing wait.
        with contextlib.suppress(TypeError):
            plugin.score(study.problem.evaluate(study.problem.start))

    @check(studies(current=False))
    def test_copes_without_a_current_plan(self, plugin: Objective, study: Study) -> None:
        score = 0.0
        with refusal_allowed():
            score = plugin.score(study.problem.evaluate(study.problem.start))
        _require_finite(score)

    @check(studies())
    def test_scores_repeat(self, plugin: Objective, study: Study) -> None:
        plans = varied_plans(study)
        forth = [plugin.score(study.problem.evaluate(labels)) for labels in plans]
        back = [plugin.score(study.problem.evaluate(labels)) for labels in reversed(plans)]
        require_same("scores", forth, back[::-1], "A score may depend on the evaluation alone.")

    @check(studies())
    def test_inputs_are_unchanged(self, plugin: Objective, study: Study) -> None:
        evaluation = study.problem.evaluate(varied_plans(study)[-1])
        with unchanged(evaluation=evaluation, current=evaluation.current):
            plugin.score(evaluation)


def _require_finite(score: object) -> None:
    finite = isinstance(score, Real) and math.isfinite(score)
    require(finite, f"score() returned {score!r}; expected a finite number.")


def _value(term: Term | Cuts, evaluation: Evaluation) -> float:
    if isinstance(term, Cuts):
        return term.value(evaluation.labels)
    expect(term, Term)
    if isinstance(term.quantity, Linear):
        return term.value(term.quantity.value(evaluation.labels))
    return term.value(np.array([getattr(z, term.quantity) for z in evaluation.zones.values()]))
