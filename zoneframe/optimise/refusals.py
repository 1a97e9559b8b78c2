"""Quick sums that show a constraint to be impossible, before any search."""

from collections.abc import Iterator

import attrs
import numpy as np

from zoneframe.errors import listing
from zoneframe.model.algebra import Row, Rules
from zoneframe.model.plan import group_noun
from zoneframe.optimise.legality import rules_of
from zoneframe.optimise.problem import PosedProblem
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Constraint


@attrs.frozen
class Refusal:
    constraints: tuple[Named[Constraint], ...]
    reason: str


def quick_refusal(problem: PosedProblem) -> Refusal | None:
    """Each constraint is asked for its own check, and its linear form gets a general one."""
    for constraint in problem.constraints:
        with constraint.blamed() as plugin:
            offer = getattr(plugin, "impossible", None)
            reason = offer(problem) if callable(offer) else None
        if not reason and (rules := rules_of(constraint, problem)):
            reason = next(_contradictions(rules, problem), None)
        if reason:
            return Refusal((constraint,), str(reason))
    return None


def _contradictions(rules: Rules, problem: PosedProblem) -> Iterator[str]:
    city = problem.city
    group = group_noun(city)
    if rules.allowed is not None:
        if homeless := [city.beats[each] for each in np.flatnonzero(~rules.allowed.any(axis=1))]:
            yield f"it leaves no {group} for {city.noun} {listing(homeless)}"
        if empty := [problem.zone_ids[each] for each in np.flatnonzero(~rules.allowed.any(axis=0))]:
            yield f"it leaves no {city.noun} for {group} {listing(empty)}"
    if rules.max_moves is not None and problem.current is not None:
        zones = len(problem.zone_ids)
        forced = max(int((problem.current >= zones).sum()), zones - int(problem.current.max()) - 1)
        if forced > rules.max_moves:
            yield (
                f"{forced} {city.noun}s must move to make {zones} {group}s, "
                f"and the limit is {rules.max_moves}"
            )
    if len(city.beats) * len(rules.rows) <= 1e5 and not all(map(_can_hold, rules.rows)):
        yield f"no choice of {city.noun}s comes within one of its limits"


def _can_hold(row: Row) -> bool:
    values = np.fromiter(row.coefficients.values(), float)
    least, most = float(values[values < 0].sum()), float(values[values > 0].sum())
    return row.admits(min(max(row.low, least), most))
