"""The checks of an objective."""

import contextlib
import math
from numbers import Real
from typing import Any

import numpy as np

from zoneframe.api.study import Study
from zoneframe.model.algebra import Cuts, Linear, Medians, Term
from zoneframe.model.evaluation import Evaluation
from zoneframe.plugin.checks import check_cuts, check_linear, expect
from zoneframe.plugin.protocols import Objective
from zoneframe.testing.levels import levels_for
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

    @check(studies(), only_with="terms")
    def test_terms_agree_with_score(self, plugin: Any, study: Study) -> None:
        problem = study.problem
        terms = plugin.terms(problem.evaluate(problem.start))
        if terms is None:
            return
        for labels in varied_plans(study):
            evaluation = problem.evaluate(labels)
            _require_equal("terms", sum(_value(t, evaluation) for t in terms), plugin, evaluation)

    @check(studies(), only_with="medians")
    def test_medians_agree_with_score(self, plugin: Any, study: Study) -> None:
        problem = study.problem
        medians = plugin.medians(problem.evaluate(problem.start))
        for labels in () if medians is None else varied_plans(study):
            expect(medians, Medians)
            _require_equal("medians", medians.value(labels), plugin, problem.evaluate(labels))

    @check(studies(), only_with="level")
    def test_works_at_its_level(self, plugin: Objective, study: Study) -> None:
        if levels := levels_for(plugin, study):
            beats, zones = levels.beat_problem, levels.problem
            drawn = plugin.score(beats.evaluate(beats.start))
            whole = plugin.score(zones.evaluate(zones.start))
            require(
                math.isclose(drawn, whole, rel_tol=1e-6, abs_tol=1e-9),
                f"it scores some beats {drawn:.8g} alone, and {whole:.8g} within their zones. "
                'With level = "beat", score evaluation.drawing where there is one.',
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


def _require_equal(form: str, algebraic: float, plugin: Objective, plan: Evaluation) -> None:
    score = plugin.score(plan)
    require(
        math.isclose(algebraic, score, rel_tol=1e-6, abs_tol=1e-9),
        f"its {form} give {algebraic:.8g} for the plan {plan.labels.tolist()}, whose score is "
        f"{score:.8g}. Make {form}() agree with score(), or remove it.",
    )


def _value(term: Term | Cuts, evaluation: Evaluation) -> float:
    if isinstance(term, Cuts):
        check_cuts(term, evaluation.city)
        return term.value(evaluation.labels)
    expect(term, Term)
    if isinstance(term.quantity, Linear):
        check_linear(term.quantity, len(evaluation.labels), len(evaluation.zone_ids))
        return term.value(term.quantity.value(evaluation.labels))
    return term.value(np.array([getattr(z, term.quantity) for z in evaluation.zones.values()]))
