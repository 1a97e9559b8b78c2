"""Where a chart's marks go on its picture, and the axes and the key around them."""

from collections.abc import Iterator, Mapping

import attrs
import numpy as np

from zoneframe.model.arrays import Floats
from zoneframe.outputs import palette
from zoneframe.report.charts.axes import Axis
from zoneframe.report.charts.marks import Label, Mark, Shape, rectangle, segment, text_width

_LINE = 13.0
"""The height of a line of text, with the space around it."""
_PAD = 4.0
_SWATCH = 14.0


@attrs.frozen(eq=False, kw_only=True)
class Frame:
    x: Axis
    y: Axis
    x_ticks: Mapping[float, str]
    y_ticks: Mapping[float, str]
    ends: Floats
    """The lower left corner and the upper right, in the axes' units."""
    corners: Floats
    """The same two on the picture."""
    key: list[Mark]

    @classmethod
    def around(
        cls,
        points: Floats,
        x: Axis,
        y: Axis,
        size: tuple[float, float],
        names: Mapping[str, str],
        spare: float,
    ) -> "Frame":
        """`names` are the series' with their colours, and `spare` is room to leave on the right."""
        width, height = size
        across, up = x.ends(points[:, 0]), y.ends(points[:, 1])
        y_ticks, x_ticks = y.named_ticks(*up, 5), x.named_ticks(*across, 4)
        widest = max((text_width(text, y.size) for text in y_ticks.values()), default=0.0)
        overhang = text_width([" ", *x_ticks.values()][-1], x.size) / 2
        left = _LINE * bool(y.label) + widest + 2 * _PAD
        right = width - max(spare, 0.7 * overhang, _PAD)
        lines = max((text.count("\n") + 1 for text in x_ticks.values()), default=0)
        key, key_height = _key(names, left, width, height)
        bottom = _LINE * (bool(x.label) + lines) + _PAD
        return cls(
            x=x,
            y=y,
            x_ticks=x_ticks,
            y_ticks=y_ticks,
            ends=np.array([across, up]).T,
            corners=np.array([[left, bottom], [right, height - key_height - 1.5 * _PAD]]),
            key=key,
        )

    def place(self, points: Floats) -> Floats:
        """From the axes' units to the picture's. An infinite value is at the frame's edge."""
        shares = (points - self.ends[0]) / (self.ends[1] - self.ends[0])
        shares = np.where(np.isinf(points), points > 0, shares)
        return np.asarray(self.corners[0] + shares * (self.corners[1] - self.corners[0]))

    def marks(self) -> Iterator[Mark]:
        (left, bottom), (right, top) = self.corners.tolist()
        across = {self._at(0, tick): text for tick, text in self.x_ticks.items()}
        up = {self._at(1, tick): text for tick, text in self.y_ticks.items()}
        grid = [segment(x, bottom, x, top) for x in across if self.x.ticks is None]
        grid += [segment(left, y, right, y) for y in up if self.y.ticks is None]
        yield Shape(grid, edge=palette.RULE, width=0.6)
        rules = []
        if self.x.ticks is not None:
            rules += [segment(left, bottom, right, bottom)]
            rules += [segment(x, bottom, x, bottom - 3) for x in across]
        if self.y.ticks:
            rules += [segment(left, bottom, left, top)]
        yield Shape(rules, edge=palette.BEFORE, width=0.8)
        for x, text in across.items():
            for row, line in enumerate(text.split("\n")):
                yield Label(x, bottom - 10 - 11 * row, line, self.x.size, palette.MUTED)
        for y, text in up.items():
            yield Label(left - _PAD, y, text, self.y.size, palette.MUTED, "right")
        if self.x.label:
            middle = min((left + right) / 2, right - text_width(self.x.label, 9) / 2)
            yield Label(middle, _LINE / 2, self.x.label, colour=palette.MUTED)
        if self.y.label:
            middle = (bottom + top) / 2
            yield Label(_LINE / 2, middle, self.y.label, colour=palette.MUTED, upright=True)
        yield from self.key

    def _at(self, axis: int, value: float) -> float:
        return float(self.place(np.full(2, float(value)))[axis])


def _key(
    names: Mapping[str, str], left: float, right: float, top: float
) -> tuple[list[Mark], float]:
    """The series' names in as many lines as they take, and the height of those."""
    marks: list[Mark] = []
    x, y = left, top - _LINE / 2
    for name, colour in names.items():
        width = _SWATCH + _PAD + text_width(name, 9)
        if x > left and x + width > right:
            x, y = left, y - _LINE
        marks.append(Shape([rectangle(x, y - 2.5, x + _SWATCH, y + 2.5)], colour))
        marks.append(Label(x + _SWATCH + _PAD, y, name, align="left"))
        x += width + 3 * _PAD
    return marks, top - y + _LINE / 2 if names else 0.0
