"""Finds where on the map a plan breaks a rule."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

import attrs
import numpy as np

from zoneframe.model.algebra import Rules
from zoneframe.model.arrays import Ints
from zoneframe.model.evaluation import Evaluation
from zoneframe.model.geography.city import City
from zoneframe.model.plan import group_noun
from zoneframe.optimise.legality import has_limits
from zoneframe.optimise.problem import PosedProblem
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Constraint

_PROBES = 12
"""How many moves to take back, one by one, in search of the cause of a vague violation."""


@attrs.frozen
class Fault:
    """A violation, and the beats to mark for it."""

    rule: str
    text: str
    beats: tuple[str, ...]


@attrs.frozen
class AreaFault(Fault):
    """A violation by the drawing of beats. Its `beats` are those that are at fault as a whole."""

    areas: tuple[str, ...]


@attrs.frozen(eq=False, slots=False)
class Inspector:
    """Places violations by the best evidence that there is.

    That is the rule's linear form, then the beats and zones that its sentence names, and then
    the moves without which the sentence would not be said.
    """

    problem: PosedProblem

    def faults(self, plan: Evaluation, violations: Iterable[str]) -> list[Fault]:
        found: list[Fault] = []
        for violation in violations:
            rule, _, text = violation.partition(": ")
            places = self._place(rule, text, plan) or self._blamed_moves(rule, text, plan)
            if plan.city.noun == "area":
                found.append(_by_whole_beats(rule, text, places, plan))
            else:
                found.append(Fault(rule, text, tuple(plan.city.beats[b] for b in sorted(places))))
        return found

    def _place(self, rule: str, text: str, plan: Evaluation) -> set[int]:
        group = group_noun(plan.city)
        in_named_zones = {
            int(beat)
            for zone in plan.zone_ids
            if zone in text and re.search(rf"\b(?i:{group}) \"?{_whole(zone)}", text)
            for beat in plan.members(zone)
        }
        if rule == "contiguity":
            zones = (zone for zone in plan.zone_ids if text.startswith(f"{group} {zone} is in "))
            pieces = (piece for zone in zones for piece in plan.city.pieces(plan.members(zone))[1:])
            return {beat for piece in pieces for beat in piece}
        named = _named_beats(text, plan.city)
        form = self._forms.get(rule, Rules())
        suspects = set(_suspects(form, plan.labels, self.problem.current))
        return suspects & named or suspects & in_named_zones or suspects or named or in_named_zones

    def _blamed_moves(self, rule: str, text: str, plan: Evaluation) -> set[int]:
        problem = self.problem
        if problem.current is None or rule not in self._forms:
            return set()
        kept_zone = problem.current < len(problem.zone_ids)
        moved = np.flatnonzero((plan.labels != problem.current) & kept_zone).tolist()
        if len(moved) > _PROBES:
            return set(moved)
        blamed = set()
        for beat in moved:
            labels = plan.labels.copy()
            labels[beat] = problem.current[beat]
            if f"{rule}: {text}" not in problem.violations(labels):
                blamed.add(beat)
        return blamed

    @cached_property
    def _forms(self) -> Mapping[str, Rules]:
        """By rule name. A constraint without a linear form has an empty one.

        Guards are left out. Every move changes their figures, so none is the cause alone.
        """
        alike: dict[str, list[Named[Constraint]]] = defaultdict(list)
        for constraint in self.problem.constraints:
            if not has_limits(constraint):
                alike[constraint.name].append(constraint)
        return {
            name: attrs.evolve(self.problem, constraints=tuple(group)).rules
            for name, group in alike.items()
        }


def _by_whole_beats(rule: str, text: str, areas: set[int], drawing: Evaluation) -> AreaFault:
    marked, labels = sorted(areas), drawing.labels
    touched = np.unique(labels[marked])
    if np.isin(labels, touched).sum() == len(marked):
        return AreaFault(rule, text, tuple(drawing.zone_ids[beat] for beat in touched), ())
    return AreaFault(rule, text, (), tuple(drawing.city.beats[area] for area in marked))


def _suspects(rules: Rules, labels: Ints, current: Ints | None) -> Iterator[int]:
    """The beats that take part in a broken part of a linear form."""
    if rules.allowed is not None:
        yield from np.flatnonzero(~rules.allowed[np.arange(len(labels)), labels]).tolist()
    moved = [] if current is None else np.flatnonzero(labels != current).tolist()
    if rules.max_moves is not None and len(moved) > rules.max_moves:
        yield from moved
    for row in rules.rows:
        if not row.holds(labels):
            yield from (beat for beat, zone in row.coefficients if labels[beat] == zone)
    for span in rules.spans:
        for members in (np.flatnonzero(labels == zone) for zone in np.unique(labels)):
            limit = (span.limit + span.allowance[members].sum()) * (1 + Rules.TOLERANCE)
            yield from members[span.span[np.ix_(members, members)].max(axis=1) > limit].tolist()


def _named_beats(text: str, city: City) -> set[int]:
    """A bare number is a beat only in a list after that word: "zone 3 has 14" names none."""
    numbers = r"((?:\"?\d+\"?(?:,? (?:and|or) |, )?)+)"
    lists = " ".join(re.findall(rf"\b(?i:{city.noun}s?):? {numbers}", text))
    return {
        position
        for position, beat in enumerate(city.beats)
        if beat in text and re.search(_whole(beat), lists if beat.isdecimal() else text)
    }


def _whole(name: str) -> str:
    return rf"(?<![\w-]){re.escape(name)}(?![\w-]|[.,]\d)"
