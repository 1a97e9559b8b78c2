"""A colour scale that several maps share, and its key."""

from collections.abc import Iterator

import attrs
import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from zoneframe.outputs import palette
from zoneframe.report.charts.axes import round_ticks
from zoneframe.report.charts.marks import (
    COLUMN,
    Label,
    Mark,
    Picture,
    Shape,
    Trace,
    rectangle,
    segment,
)
from zoneframe.report.charts.svg import inline_svg

KEY_HEIGHT = 44.0
_STEPS = 41
_NO_FIGURE = "#b9b9b9"


@attrs.frozen
class Scale:
    label: str
    colours: tuple[str, ...]
    low: float
    high: float
    clipped: bool = False
    """Whether some values lie past the ends."""
    signed: bool = False
    """Whether values can be below zero."""

    def colours_of(self, values: ArrayLike) -> list[str]:
        """Grey for a missing value."""
        shares = (np.asarray(values, dtype=float) - self.low) / (self.high - self.low)
        places = np.where(np.isnan(shares), _STEPS, np.clip(shares * _STEPS, 0, _STEPS - 1))
        shades = [*self._shades(), _NO_FIGURE]
        return [shades[place] for place in places.astype(int).tolist()]

    def inline(self) -> Markup:
        picture = Picture(COLUMN, 0, list(self.key(COLUMN)), bottom=-KEY_HEIGHT)
        return inline_svg(picture, f"Colour scale: {self.label}")

    def key(self, width: float) -> Iterator[Mark]:
        """A bar of the colours, which hangs below the height 0."""
        low = self.low if self.signed else max(self.low, 0.0)
        left, right, bottom, top = 0.1 * width, 0.9 * width, -17.0, -9.0

        def place(value: float) -> float:
            return float(np.interp(value, [low, self.high], [left, right]))

        shades = self._shades()
        # Each step runs to the end, or a browser shows a hairline between each two.
        for shade, start in zip(shades, np.linspace(self.low, self.high, _STEPS + 1), strict=False):
            yield Shape([rectangle(place(start), bottom, right, top)], shade)
        tips = [(right - 0.2, 12, shades[-1]), *[(left + 0.2, -12, shades[0])] * self.signed]
        for x, length, shade in tips if self.clipped else ():
            corners = np.array([[x, bottom], [x + length, (bottom + top) / 2], [x, top]])
            yield Shape([Trace(corners, closed=True)], shade)
        ticks = {place(tick): text for tick, text in round_ticks(low, self.high, 5).items()}
        yield Shape([segment(x, bottom, x, bottom - 3) for x in ticks], None, palette.BEFORE, 0.8)
        for x, text in ticks.items():
            yield Label(x, bottom - 10, text, colour=palette.MUTED)
        yield Label(width / 2, bottom - 21, self.label, colour=palette.MUTED)

    def _shades(self) -> list[str]:
        stops = np.array([list(bytes.fromhex(colour[1:])) for colour in self.colours])
        places = np.linspace(0, len(stops) - 1, _STEPS)
        mixed = np.column_stack([np.interp(places, range(len(stops)), part) for part in stops.T])
        return ["#" + bytes(shade).hex() for shade in np.rint(mixed).astype(int).tolist()]
