"""The check of every plan: whole zones, and the study's constraints."""

from collections.abc import Iterable, Iterator, Sequence

import attrs
import numpy as np

from zoneframe.errors import InputError, listing
from zoneframe.model.algebra import Rules
from zoneframe.model.arrays import Ints
from zoneframe.model.evaluation import Evaluation
from zoneframe.model.geography.city import City
from zoneframe.model.plan import group_noun
from zoneframe.plugin.checks import expect
from zoneframe.plugin.named import Named
from zoneframe.plugin.problem import Problem
from zoneframe.plugin.protocols import Constraint


def broken_zones(city: City, zone_ids: Sequence[str], labels: Ints) -> Iterator[str]:
    group = group_noun(city)
    for label, zone in enumerate(zone_ids):
        pieces = city.pieces(np.flatnonzero(labels == label).tolist())
        if not pieces:
            yield f"{group}s: {group} {zone} has no {city.noun}s"
        elif len(pieces) > 1:
            detached = listing(city.beats[beat] for piece in pieces[1:] for beat in piece)
            yield f"contiguity: {group} {zone} is in {len(pieces)} pieces; detached: {detached}"


def broken_constraints(constraints: Iterable[Named[Constraint]], plan: Evaluation) -> Iterator[str]:
    for constraint in constraints:
        with constraint.blamed() as plugin:
            found = plugin.violations(plan)
            if found is None or isinstance(found, str | bool):
                raise InputError(f"violations() returned {found!r}; expected a list of text.")
            texts = list(found)
            if others := [text for text in texts if not isinstance(text, str)]:
                raise InputError(f"violations() gave {others[0]!r}; expected a sentence.")
        yield from (f"{constraint.name}: {text}" for text in texts)


def excesses(constraint: Named[Constraint], plan: Evaluation) -> list[float] | None:
    """How far a plan is above each of a constraint's limits, if it says."""
    if not has_limits(constraint):
        return None
    with constraint.blamed() as plugin:
        return [float(share) for share in plugin.excess(plan)]  # type: ignore[attr-defined]


def total_excess(constraint: Named[Constraint], plan: Evaluation) -> float:
    shares = excesses(constraint, plan)
    if shares is None:
        return float(len(list(broken_constraints([constraint], plan))))
    return sum(share for share in shares if share > Rules.TOLERANCE)


def within_limits(constraints: Iterable[Named[Constraint]], plan: Evaluation) -> bool:
    return not any(total_excess(constraint, plan) for constraint in constraints)


def has_limits(constraint: Named[Constraint]) -> bool:
    return callable(getattr(constraint.plugin, "excess", None))


def rules_of(constraint: Named[Constraint], problem: Problem) -> Rules | None:
    """A constraint's linear form, if it offers one."""
    with constraint.blamed() as plugin:
        offer = getattr(plugin, "rules", None)
        rules: Rules | None = offer(problem) if callable(offer) else None
        if rules is not None:
            expect(rules, Rules)
        return rules


@attrs.frozen(eq=False)
class FurtherRules:
    """Rules in the shape of a constraint."""

    given: Rules
    current: Ints | None

    def violations(self, evaluation: Evaluation) -> list[str]:
        return [] if self.given.holds(evaluation.labels, self.current) else ["a rule is broken"]

    def rules(self, problem: Problem) -> Rules:
        return self.given
