"""A border that beats may not cross in one direction."""

from typing import ClassVar

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.constraints.today import current_plan


@attrs.frozen
class ForbidTransfer:
    """No beat moves from one given zone to another."""

    example_options: ClassVar = [{"from_zone": "A", "to_zone": "B"}]

    from_zone: str
    """The zone that may not give."""
    to_zone: str
    """The zone that may not take."""

    def violations(self, evaluation: zf.Evaluation) -> list[str]:
        giver, taker = self._zones(evaluation)
        return [
            f"beat {move.beat} moves from zone {giver} to zone {taker}"
            for move in evaluation.moves
            if (move.from_zone, move.to_zone) == (giver, taker)
        ]

    def rules(self, problem: zf.Problem) -> zf.Rules:
        reference = problem.evaluate(problem.start)
        giver, taker = self._zones(reference)
        gives = [zone == giver for zone in current_plan(reference).assignment.values()]
        takes = [zone == taker for zone in problem.zone_ids]
        return zf.Rules(allowed=~np.outer(gives, takes))

    def _zones(self, evaluation: zf.Evaluation) -> tuple[str, str]:
        current_plan(evaluation)
        giver, taker = evaluation.zone_id(self.from_zone), evaluation.zone_id(self.to_zone)
        if giver == taker:
            raise zf.InputError(f'from_zone and to_zone are both "{giver}". Name two zones.')
        return giver, taker
