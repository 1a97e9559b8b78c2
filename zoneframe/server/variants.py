"""The served study under other constraints, sharing the work that it has already done."""

from collections import defaultdict
from collections.abc import Iterable

import attrs

from zoneframe.engine.posing import named
from zoneframe.engine.problem import Problem
from zoneframe.interfaces import Constraint
from zoneframe.server.drafts import Draft
from zoneframe.study import Study


def problem_under(study: Study, constraints: Iterable[Constraint]) -> Problem:
    """The study's problem, with its demand, scenarios and solved zones, under these rules only."""
    rules = tuple(named(study, "constraint", constraint) for constraint in constraints)
    return attrs.evolve(study.problem, constraints=rules)


def with_pins(study: Study, draft: Draft) -> Study:
    """A study to search from a draft.

    It has no history and no frontier, so its run skips the figures that only the report shows.
    """
    by_zone = defaultdict(list)
    for beat in draft.pins:
        by_zone[draft.assignment[beat]].append(beat)
    pins = [
        study.registry.build("constraint", "pin", {"beats": beats, "zone": zone})
        for zone, beats in by_zone.items()
    ]
    pinned = attrs.evolve(
        study,
        constraints=(*study.constraints, *pins),
        history=None,
        predictor=None,
        options=attrs.evolve(study.options, frontier=False),
    )
    # This fills the cached property, so the forecast demand is kept and nothing is posed again.
    vars(pinned)["problem"] = problem_under(study, pinned.constraints)
    return pinned
