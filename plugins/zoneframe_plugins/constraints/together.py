"""Beats that must share a zone."""

from itertools import pairwise
from typing import ClassVar

import attrs

import zoneframe as zf
from zoneframe_plugins.constraints.levels import Listed, place_of


@attrs.frozen
class Together(Listed):
    """These beats are all in one zone, or these areas in one beat, whichever it is."""

    example_options: ClassVar = [{"beats": ["1", "2", "3"]}]

    def __attrs_post_init__(self) -> None:
        self._require(2)

    def violations(self, evaluation: zf.Evaluation) -> list[str]:
        if len(set(evaluation.labels[self._positions(evaluation.city)].tolist())) == 1:
            return []
        names = ", ".join(self.beats or self.areas)
        return [f"{place_of(self.level)}s {names} are not all in one {self.level}"]

    def impossible(self, problem: zf.Problem) -> str | None:
        left = len(problem.city.beats) - len(self._positions(problem.city))
        if left >= len(problem.zone_ids) - 1:
            return None
        others = f"the other {len(problem.zone_ids) - 1} {self.level}s"
        return f"it leaves {left} {place_of(self.level)}s for {others}"

    def rules(self, problem: zf.Problem) -> zf.Rules:
        beats = self._positions(problem.city)
        return zf.Rules(
            rows=[
                zf.Row({(first, zone): 1, (second, zone): -1}, 0, 0)
                for first, second in pairwise(beats)
                for zone in range(len(problem.zone_ids))
            ]
        )
