"""Beats that must not share a zone."""

from collections.abc import Iterator
from typing import ClassVar

import attrs

import zoneframe as zf
from zoneframe_plugins.constraints.levels import Listed, place_of


@attrs.frozen
class Apart(Listed):
    """No two of these beats are in one zone, or no two of these areas in one beat."""

    example_options: ClassVar = [{"beats": ["1", "4"]}]

    def __attrs_post_init__(self) -> None:
        self._require(2)

    def violations(self, evaluation: zf.Evaluation) -> Iterator[str]:
        by_zone: dict[int, list[str]] = {}
        for beat in self._positions(evaluation.city):
            by_zone.setdefault(evaluation.labels[beat], []).append(evaluation.city.beats[beat])
        for zone, beats in by_zone.items():
            if len(beats) > 1:
                name = evaluation.zone_ids[zone]
                yield f"{place_of(self.level)}s {', '.join(beats)} share {self.level} {name}"

    def rules(self, problem: zf.Problem) -> zf.Rules:
        beats, zones = self._positions(problem.city), range(len(problem.zone_ids))
        return zf.Rules(rows=[zf.Row({(b, zone): 1 for b in beats}, high=1) for zone in zones])

    def impossible(self, problem: zf.Problem) -> str | None:
        listed, groups = len(self._positions(problem.city)), len(problem.zone_ids)
        if listed <= groups:
            return None
        return (
            f"it keeps {listed} {place_of(self.level)}s apart, and there are {groups} {self.level}s"
        )
