"""Checks a run's final plans on the whole city, where units cross zone borders."""

from collections.abc import Sequence

import attrs

from zoneframe.evaluation.lending import MOST_PLACES, MOST_UNITS, can_lend, is_too_large, lending
from zoneframe.model.results.result import Result, ScoredPlan
from zoneframe.plugin.method import Method

_MOST_PLANS = 5


def with_lending(result: Result, method: Method) -> Result:
    """The result with `lending` on today's plan and the best ones, or a word on why not."""
    current, plans = result.current, result.plans[:_MOST_PLANS]
    wanted = [plan for plan in (current, *plans) if plan is not None and can_lend(plan)]
    if not wanted or result.stopped == "interrupted":
        return result
    if any(map(is_too_large, wanted)):
        warning = (
            "The plans were not checked with units lent across zones: that simulation takes up "
            f"to {MOST_PLACES:,} beats or areas and {MOST_UNITS:,} units."
        )
        return attrs.evolve(result, warnings=(*result.warnings, warning))

    def checked(each: Sequence[ScoredPlan]) -> list[ScoredPlan]:
        return [attrs.evolve(p, lending=lending(p, method)) if p in wanted else p for p in each]

    return attrs.evolve(
        result,
        current=current and checked([current])[0],
        plans=(*checked(plans), *result.plans[_MOST_PLANS:]),
    )
