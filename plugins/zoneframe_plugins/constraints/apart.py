"""Beats that must not share a zone."""

from collections.abc import Iterator
from typing import ClassVar

import attrs

import zoneframe as zf


@attrs.frozen
class Apart:
    """No two of these beats are in one zone."""

    example_options: ClassVar = [{"beats": ["1", "4"]}]

    beats: tuple[str, ...] = attrs.field(converter=tuple, validator=attrs.validators.min_len(2))
    """Two beats or more."""

    def violations(self, evaluation: zf.Evaluation) -> Iterator[str]:
        by_zone: dict[int, list[str]] = {}
        for beat in self._positions(evaluation.city):
            by_zone.setdefault(evaluation.labels[beat], []).append(evaluation.city.beats[beat])
        for zone, beats in by_zone.items():
            if len(beats) > 1:
                yield f"beats {', '.join(beats)} share zone {evaluation.zone_ids[zone]}"

    def rules(self, problem: zf.Problem) -> zf.Rules:
        beats, zones = self._positions(problem.city), range(len(problem.zone_ids))
        return zf.Rules(rows=[zf.Row({(b, zone): 1 for b in beats}, high=1) for zone in zones])

    def _positions(self, city: zf.City) -> list[int]:
        return sorted({city.index(beat) for beat in self.beats})
