"""The checks of a constraint."""

from collections.abc import Iterable

import attrs

from zoneframe.api.study import Study
from zoneframe.model.algebra import Rules
from zoneframe.model.arrays import Ints
from zoneframe.plugin.checks import expect
from zoneframe.plugin.defaults import SUMMING_EVALUATOR
from zoneframe.plugin.protocols import Constraint
from zoneframe.testing.partitions import varied_plans
from zoneframe.testing.snapshots import require_same, unchanged
from zoneframe.testing.strategies import studies
from zoneframe.testing.suite import Suite, check, refusal_allowed, require


class ConstraintSuite(Suite):
    """What every constraint must do."""

    kind = "constraint"

    @check(studies())
    def test_violations_are_sentences(self, plugin: Constraint, study: Study) -> None:
        for labels in varied_plans(study):
            found = plugin.violations(study.problem.evaluate(labels))
            require(
                isinstance(found, Iterable) and not isinstance(found, str),
                f"violations() returned {found!r}; expected a list of text, empty if legal.",
            )
            for text in found:
                require(
                    isinstance(text, str) and text.strip(),
                    f"violations() gave {text!r}; expected a sentence that says what is broken.",
                )

    @check(studies())
    def test_rules_agree_with_violations(self, plugin: Constraint, study: Study) -> None:
        offer = getattr(plugin, "rules", None)
        if not callable(offer):
            return
        rules = offer(study.problem)
        if rules is None:  # a limit on workload is linear only where workloads add up
            study = attrs.evolve(
                study, evaluator=study.registry.build("evaluator", SUMMING_EVALUATOR)
            )
            with refusal_allowed():
                rules = offer(study.problem)
        if rules is None:
            return
        expect(rules, Rules)
        for labels in varied_plans(study):
            found = _violations(plugin, study, labels)
            allowed = rules.holds(labels, study.problem.current)
            require(
                allowed == (not found),
                f"its rules {'allow' if allowed else 'forbid'} the plan {labels.tolist()}, whose "
                f"violations are {found}. Make rules() agree with violations(), or remove it.",
            )

    @check(studies(overloaded=True))
    def test_copes_with_overloaded_zones(self, plugin: Constraint, study: Study) -> None:
        for labels in varied_plans(study):
            _violations(plugin, study, labels)

    @check(studies(current=False))
    def test_copes_without_a_current_plan(self, plugin: Constraint, study: Study) -> None:
        with refusal_allowed():
            _violations(plugin, study, study.problem.start)

    @check(studies())
    def test_violations_repeat(self, plugin: Constraint, study: Study) -> None:
        plans = varied_plans(study)
        forth = [_violations(plugin, study, labels) for labels in plans]
        back = [_violations(plugin, study, labels) for labels in reversed(plans)]
        require_same("violations", forth, back[::-1], "They may depend on the evaluation alone.")

    @check(studies())
    def test_inputs_are_unchanged(self, plugin: Constraint, study: Study) -> None:
        evaluation = study.problem.evaluate(varied_plans(study)[-1])
        with unchanged(evaluation=evaluation, current=evaluation.current):
            list(plugin.violations(evaluation))


def _violations(plugin: Constraint, study: Study, labels: Ints) -> list[str]:
    return list(plugin.violations(study.problem.evaluate(labels)))
