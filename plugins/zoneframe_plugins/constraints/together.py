"""Beats that must share a zone."""

from itertools import pairwise
from typing import ClassVar

import attrs

import zoneframe as zf


@attrs.frozen
class Together:
    """These beats are all in one zone, whichever it is."""

    example_options: ClassVar = [{"beats": ["1", "2", "3"]}]

    beats: tuple[str, ...] = attrs.field(converter=tuple, validator=attrs.validators.min_len(2))
    """Two beats or more."""

    def violations(self, evaluation: zf.Evaluation) -> list[str]:
        if len({evaluation.labels[evaluation.city.index(beat)] for beat in self.beats}) == 1:
            return []
        return [f"beats {', '.join(self.beats)} are not all in one zone"]

    def rules(self, problem: zf.Problem) -> zf.Rules:
        beats = sorted({problem.city.index(beat) for beat in self.beats})
        return zf.Rules(
            rows=[
                zf.Row({(first, zone): 1, (second, zone): -1}, 0, 0)
                for first, second in pairwise(beats)
                for zone in range(len(problem.zone_ids))
            ]
        )
