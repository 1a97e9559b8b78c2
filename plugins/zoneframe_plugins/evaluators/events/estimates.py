"""What a long run of calls says about means and distributions."""

import math
from collections.abc import Mapping, Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

import zoneframe as zf
from zoneframe_plugins.evaluators.queueing.response import unknown_priority

BATCHES = 20
_STUDENT_T = 2.093024  # 97.5%, with BATCHES - 1 degrees of freedom
_QUANTILES = 1000


def interval(values: NDArray[np.float64] | NDArray[np.bool_]) -> tuple[float, float]:
    """A 95% interval for the mean. One call's wait resembles the next's, so it comes from the
    means of long batches, which are nearly independent."""
    batches = values[: len(values) // BATCHES * BATCHES].reshape(BATCHES, -1).mean(axis=1)
    mean = float(values.mean())
    margin = _STUDENT_T * float(batches.std(ddof=1)) / math.sqrt(BATCHES)
    return max(mean - margin, 0.0), min(mean + margin, float(values.max()))


@attrs.frozen(eq=False)
class Quantiles:
    """The distribution of response time, to a thousandth, for all calls and each priority."""

    minutes: Mapping[str | None, zf.Floats]

    @classmethod
    def of(cls, responses: zf.Floats, levels: zf.Ints, priorities: Sequence[str]) -> "Quantiles":
        minutes: dict[str | None, zf.Floats] = {None: _thinned(responses)}
        for level, name in enumerate(priorities):
            own = responses[levels == level]
            minutes[name] = _thinned(own) if len(own) else minutes[None]
        return cls(minutes)

    def __call__(self, minutes: float, priority: str | None) -> float:
        if priority is not None and priority not in self.minutes:
            raise unknown_priority(priority, [name for name in self.minutes if name is not None])
        return float((self.minutes[priority] <= minutes).mean())


def _thinned(values: zf.Floats) -> zf.Floats:
    kept = min(len(values), _QUANTILES)
    return np.sort(values)[(2 * np.arange(kept) + 1) * len(values) // (2 * kept)]
