"""The checks of a constraint."""

import math
from collections.abc import Iterable
from numbers import Real
from typing import Any

import attrs

from zoneframe.api.study import Study
from zoneframe.model.algebra import Rules
from zoneframe.model.arrays import Ints
from zoneframe.plugin.checks import check_cuts, expect
from zoneframe.plugin.defaults import SUMMING_EVALUATOR
from zoneframe.plugin.protocols import Constraint
from zoneframe.testing.levels import levels_for
from zoneframe.testing.partitions import legal_plans, varied_plans
from zoneframe.testing.snapshots import require_same, unchanged
from zoneframe.testing.strategies import studies
from zoneframe.testing.suite import Suite, check, refusal_allowed, require

_AT_THE_LIMIT = 1e-6
"""An excess this small is rounding, and may count either way."""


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

    @check(studies(), only_with="rules")
    def test_rules_agree_with_violations(self, plugin: Any, study: Study) -> None:
        rules = plugin.rules(study.problem)
        if rules is None:  # a limit on workload is linear only where workloads add up
            study = attrs.evolve(
                study, evaluator=study.registry.build("evaluator", SUMMING_EVALUATOR)
            )
            with refusal_allowed():
                rules = plugin.rules(study.problem)
        if rules is None:
            return
        expect(rules, Rules)
        for cuts in rules.cuts:
            check_cuts(cuts, study.city)
        for labels in varied_plans(study):
            found = _violations(plugin, study, labels)
            allowed = rules.holds(labels, study.problem.current)
            require(
                allowed == (not found),
                f"its rules {'allow' if allowed else 'forbid'} the plan {labels.tolist()}, whose "
                f"violations are {found}. Make rules() agree with violations(), or remove it.",
            )

    @check(studies(), only_with="excess")
    def test_excess_agrees_with_violations(self, plugin: Any, study: Study) -> None:
        sizes = set()
        for labels in varied_plans(study):
            shares = plugin.excess(study.problem.evaluate(labels))
            listed: list[Any] = list(shares) if isinstance(shares, Iterable) else [None]
            require(
                all(isinstance(share, Real) and not math.isnan(share) for share in listed),
                f"excess() returned {shares!r:.60}; expected a number for each of its limits.",
            )
            most, found = max(listed, default=-1), _violations(plugin, study, labels)
            require(
                abs(most) < _AT_THE_LIMIT or (most > 0) == bool(found),
                f"its greatest excess is {most:.6g} for the plan {labels.tolist()}, whose "
                f"violations are {found}. An excess is above 0 just where a limit is broken.",
            )
            sizes.add(len(listed))
        require(
            len(sizes) == 1,
            "excess() gives more numbers for some plans than for others. "
            "Give one for each limit, negative where the plan is within it.",
        )

    @check(studies(max_beats=6), only_with="impossible")
    def test_what_is_impossible_has_no_plan(self, plugin: Any, study: Study) -> None:
        reason = plugin.impossible(study.problem)
        require(
            isinstance(reason, str | None),
            f"impossible() returned {reason!r}; expected a sentence that says why, or None.",
        )
        for labels in legal_plans(study.problem) if reason else ():
            require(
                _violations(plugin, study, labels),
                f'impossible() says "{reason}", but the plan {labels.tolist()} meets it. '
                "A run would be called infeasible: return None unless it is proved.",
            )

    @check(studies(), only_with="level")
    def test_works_at_its_level(self, plugin: Constraint, study: Study) -> None:
        if levels := levels_for(plugin, study):
            for labels in varied_plans(study):
                list(plugin.violations(levels.beat_problem.evaluate(labels)))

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
