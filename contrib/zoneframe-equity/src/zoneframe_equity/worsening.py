"""A limit on what any beat can lose."""

import math
from collections.abc import Iterator
from typing import ClassVar

import attrs
import numpy as np
from attrs.validators import ge, optional

import zoneframe as zf
from zoneframe_equity.responses import response_minutes


@attrs.frozen(kw_only=True)
class MaxWorsening:
    """No beat's mean response worsens by more than a limit."""

    example_options: ClassVar = [{"minutes": 0.5}, {"percent": 10}]

    minutes: float | None = attrs.field(default=None, validator=optional(ge(0)))
    """The most minutes that a beat's response may rise above today's."""
    percent: float | None = attrs.field(default=None, validator=optional(ge(0)))
    """The most that it may rise, in percent. With both limits, both must hold."""

    def __attrs_post_init__(self) -> None:
        if self.minutes is None and self.percent is None:
            raise zf.InputError("it sets no limit. Add one, such as minutes = 1 or percent = 10.")

    def violations(self, evaluation: zf.Evaluation) -> Iterator[str]:
        current = evaluation.current
        if current is None:
            raise zf.InputError(
                "it compares with the current plan, and the study has none. "
                "Set zone or plan under [beats]."
            )
        before, after = response_minutes(current).tolist(), response_minutes(evaluation).tolist()
        for beat in _in_changed_zones(evaluation, current):
            old, new, name = before[beat], after[beat], evaluation.city.beats[beat]
            limit = self._limit(old)
            if new > limit * (1 + zf.Rules.TOLERANCE):
                yield (
                    f"beat {name} would be in an overloaded zone"
                    if new == math.inf
                    else f"beat {name}'s response rises from {old:.2f} to {new:.2f} minutes, "
                    f"and the limit is {limit:.2f}"
                )

    def _limit(self, today: float) -> float:
        by_minutes = math.inf if self.minutes is None else today + self.minutes
        by_percent = math.inf if self.percent is None else today * (1 + self.percent / 100)
        return min(by_minutes, by_percent)


def _in_changed_zones(evaluation: zf.Evaluation, current: zf.Evaluation) -> list[int]:
    """Other beats keep their response exactly, whatever a surrogate estimates for them."""
    moved = evaluation.labels != current.labels
    changed = np.union1d(evaluation.labels[moved], current.labels[moved])
    return list(np.flatnonzero(np.isin(evaluation.labels, changed)).tolist())
