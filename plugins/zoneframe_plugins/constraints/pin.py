"""Beats whose zone is settled."""

from typing import ClassVar

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.constraints.levels import Listed, place_of
from zoneframe_plugins.constraints.today import current_plan


@attrs.frozen
class Pin(Listed):
    """These beats or areas stay where they are, or go to a given zone or beat."""

    example_options: ClassVar = [{"beats": ["1", "2"]}, {"beats": ["3"], "zone": "B"}]

    zone: str | None = None
    """Where the beats must be. By default, each in its current zone."""
    beat: str | None = None
    """Where the areas must be. By default, each in its current beat."""

    def __attrs_post_init__(self) -> None:
        self._require(0)
        if (self.zone if self.areas else self.beat) is not None:
            raise zf.InputError("it pins beats to a zone, or areas to a beat. Correct its keys.")

    def violations(self, evaluation: zf.Evaluation) -> list[str]:
        found = ((beat, evaluation.assignment[beat], zone) for beat, zone in self._pins(evaluation))
        return [
            f"{place_of(self.level)} {beat} is in {self.level} {actual}, "
            f"and must be in {self.level} {zone}"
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
        beats = [city.beats[city.index(beat)] for beat in self.beats or self.areas]
        target = self.beat if self.areas else self.zone
        if target is None:
            return [(beat, current_plan(evaluation).assignment[beat]) for beat in beats]
        return [(beat, evaluation.zone_id(target)) for beat in beats]
