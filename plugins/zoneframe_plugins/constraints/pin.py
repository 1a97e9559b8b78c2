"""Beats whose zone is settled."""

from typing import ClassVar

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.constraints.today import current_plan


@attrs.frozen
class Pin:
    """These beats stay where they are, or go to a given zone."""

    example_options: ClassVar = [{"beats": ["1", "2"]}, {"beats": ["3"], "zone": "B"}]

    beats: tuple[str, ...] = attrs.field(converter=tuple)
    """The beats to pin."""
    zone: str | None = None
    """Where they must be. By default, each in its current zone."""

    def violations(self, evaluation: zf.Evaluation) -> list[str]:
        found = ((beat, evaluation.assignment[beat], zone) for beat, zone in self._pins(evaluation))
        return [
            f"beat {beat} is in zone {actual}, and must be in zone {zone}"
            for beat, actual, zone in found
            if actual != zone
        ]

    def rules(self, problem: zf.Problem) -> zf.Rules:
        allowed = np.ones((len(problem.city.beats), len(problem.zone_ids)), dtype=bool)
        for beat, zone in self._pins(problem.evaluate(problem.start)):
            allowed[problem.city.index(beat)] = [name == zone for name in problem.zone_ids]
        return zf.Rules(allowed=allowed)

    def _pins(self, evaluation: zf.Evaluation) -> list[tuple[str, str]]:
        city = evaluation.city
        beats = [city.beats[city.index(beat)] for beat in self.beats]
        if self.zone is None:
            return [(beat, current_plan(evaluation).assignment[beat]) for beat in beats]
        return [(beat, evaluation.zone_id(self.zone)) for beat in beats]
