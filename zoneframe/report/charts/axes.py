"""The axes of a chart: how far they reach, and where their ticks stand."""

import math
from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from zoneframe.model.arrays import Floats


@attrs.frozen
class Axis:
    label: str = ""
    low: float | None = None
    high: float | None = None
    """The two ends. One that is None follows the marks."""
    ticks: Mapping[float, str] | None = None
    """Names at places. Without them the axis has round numbers and a light grid."""
    margin: float = 0.06
    """The room past the marks at an end that follows them, as a share of their range."""
    size: float = 9.0

    def ends(self, values: Floats) -> tuple[float, float]:
        given = [end for end in (self.low, self.high) if end is not None]
        known = np.append(values[np.isfinite(values)], given)
        known = known if known.size else np.zeros(1)
        least, most = float(known.min()), float(known.max())
        least = least if self.low is None else self.low
        varies = most - least > 1e-9 * abs(most)
        room = self.margin * (most - least) if varies else abs(most) / 20 or 1.0
        low = least - room if self.low is None else self.low
        high = most + room if self.high is None else self.high
        return (low, high) if low != high else (low, low + 1)

    def named_ticks(self, low: float, high: float, gaps: int) -> Mapping[float, str]:
        return round_ticks(low, high, gaps) if self.ticks is None else self.ticks


def rows(names: Sequence[str], label: str = "", size: float = 9.0) -> Axis:
    """A row for each name. Rows run down from the first, at heights 0, 1 and so on."""
    return Axis(label, len(names) - 0.5, -0.5, dict(enumerate(names)), size=size)


def counts(label: str, least: int, most: int) -> Axis:
    """Whole numbers, with no grid."""
    ticks = range(least, most + 1, (most - least) // 8 + 1)
    room = 0.06 * (most - least) or 1.0
    return Axis(label, least - room, most + room, {tick: f"{tick:,}" for tick in ticks})


def round_ticks(low: float, high: float, gaps: int) -> dict[float, str]:
    """Round numbers from `low` to `high`, as people write them, with at most so many gaps."""
    least = (high - low) / gaps
    power = 10.0 ** math.floor(math.log10(least))
    step = next(size * power for size in (1, 2, 2.5, 5, 10) if size * power >= least * (1 - 1e-9))
    places = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return {place * step: f"{place * step:,.10g}".replace("-", "−") for place in places}


def magnitude(largest: float) -> tuple[float, str]:
    """A divisor that keeps an axis's numbers short, and the words for it."""
    for factor, word in ((1e12, "trillions"), (1e9, "billions"), (1e6, "millions")):
        if largest >= 2 * factor:
            return factor, f", {word}"
    return 1.0, ""
