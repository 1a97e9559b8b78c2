"""A budget of moves."""

from typing import ClassVar

import attrs

import zoneframe as zf
from zoneframe_plugins.constraints.today import current_plan


@attrs.frozen
class MaxMoves:
    """At most so many beats change zone."""

    example_options: ClassVar = [{"limit": 2}]

    limit: int = attrs.field(validator=attrs.validators.ge(0))
    """The most beats that may move."""

    def violations(self, evaluation: zf.Evaluation) -> list[str]:
        moves = int((evaluation.labels != current_plan(evaluation).labels).sum())
        return [f"{moves} beats move, and the limit is {self.limit}"] if moves > self.limit else []

    def rules(self, problem: zf.Problem) -> zf.Rules:
        return zf.Rules(max_moves=self.limit)
