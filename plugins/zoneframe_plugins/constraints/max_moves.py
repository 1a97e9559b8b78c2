"""A budget of moves."""

from collections.abc import Iterator
from typing import ClassVar

import attrs
import numpy as np
from attrs.validators import optional

import zoneframe as zf
from zoneframe.toolkit import ge, le
from zoneframe_plugins.constraints.levels import Level, place_of
from zoneframe_plugins.constraints.today import current_plan


@attrs.frozen
class MaxMoves:
    """At most so many beats change zone, or so many areas change beat."""

    example_options: ClassVar = [{"limit": 2}, {"calls_share": 0.3}]

    needs_one_of: ClassVar = ("limit", "calls_share")

    limit: int | None = attrs.field(default=None, validator=optional(ge(0)))
    """The most beats or areas that may move."""
    calls_share: float | None = attrs.field(default=None, validator=optional([ge(0), le(1)]))
    """The greatest share of all calls that may lie in what moves."""
    level: Level = "zone"
    """`beat` counts the areas that change beat, in a study of `[areas]`."""

    def __attrs_post_init__(self) -> None:
        if self.limit is None and self.calls_share is None:
            raise zf.InputError('the key "limit" is missing. Add it, as in limit = 6.')

    def violations(self, evaluation: zf.Evaluation) -> Iterator[str]:
        current_plan(evaluation)
        moves, places = evaluation.moves, f"{place_of(self.level)}s"
        if self.limit is not None and len(moves) > self.limit:
            yield f"{len(moves)} {places} move, and the limit is {self.limit}"
        if self.calls_share is not None:
            moved = [evaluation.city.index(move.beat) for move in moves]
            share = float(_shares(evaluation.demand)[moved].sum())
            if not zf.Row({}, high=self.calls_share).admits(share):
                yield (
                    f"the {places} that move have {share:.1%} of calls, "
                    f"and the limit is {100 * self.calls_share:g}%"
                )

    def rules(self, problem: zf.Problem) -> zf.Rules:
        if self.calls_share is None or problem.current is None:
            return zf.Rules(max_moves=self.limit)
        shares = _shares(problem.demand).tolist()
        staying = {
            (place, zone): shares[place]
            for place, zone in enumerate(problem.current.tolist())
            if zone < len(problem.zone_ids)
        }
        row = zf.Row(staying, low=sum(shares) - self.calls_share)
        return zf.Rules(max_moves=self.limit, rows=[row])


def _shares(demand: zf.Demand) -> zf.Floats:
    calls = np.asarray(demand.calls)
    return np.asarray(calls / (calls.sum() or 1.0))
