"""Gathers marks in the units of a chart's axes, and lays them out as a picture.

plot = Plot()
plot.line(years, hours, palette.AFTER, name="Proposed")
chart = Chart("Workload", plot.picture(Axis("Year"), Axis("Hours a year", low=0)))
"""

import math
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from zoneframe.model.arrays import Floats
from zoneframe.outputs import palette
from zoneframe.report.charts.axes import Axis
from zoneframe.report.charts.frame import Frame
from zoneframe.report.charts.marks import (
    COLUMN,
    Dashes,
    Dots,
    Label,
    Mark,
    Picture,
    Shape,
    Trace,
    rectangle,
)

EDGE = math.inf
"""As a coordinate, the top or right of the frame; negated, its bottom or left."""


@attrs.define(eq=False)
class Plot:
    _marks: list[tuple[Mark, tuple[float, float]]] = attrs.field(factory=list)
    """Each with how far to shift it on the picture."""
    _shades: list[Shape] = attrs.field(factory=list)
    _names: dict[str, str] = attrs.field(factory=dict)

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str,
        *,
        name: str = "",
        width: float = 1.8,
        dashes: Dashes = (),
        opacity: float = 1.0,
    ) -> None:
        """A series with a `name` is listed in a key above the chart."""
        points = _points(x, y)
        traces = [Trace(points)] if len(points) > 1 else []
        self._add(Shape(traces, None, colour, width, dashes, opacity), name, colour)

    def dots(self, x: ArrayLike, y: ArrayLike, colour: str, name: str = "", **style: Any) -> None:
        """`style` is that of `Dots`."""
        self._add(Dots(_points(x, y), colour, **style), name, colour)

    def band(
        self, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str, opacity: float
    ) -> None:
        outline = np.concatenate([_points(x, low), _points(x, high)[::-1]])
        self._add(Shape([Trace(outline, closed=True)], colour, opacity=opacity))

    def bar(self, row: float, length: float, thickness: float, colour: str, name: str = "") -> None:
        """Along a row of `axes.rows`."""
        outline = rectangle(0, row - thickness / 2, length, row + thickness / 2)
        self._add(Shape([outline], colour), name, colour)

    def column(self, x: float, height: float, fill: str | None, edge: str | None = None) -> None:
        self._add(Shape([rectangle(x - 0.3, 0, x + 0.3, height)], fill, edge))

    def shade_from(self, x: float) -> None:
        """Tint all that lies to the right, behind the grid."""
        self._shades.append(Shape([rectangle(x, -EDGE, EDGE, EDGE)], palette.WASH))

    def label(
        self, x: float, y: float, text: str, shift: tuple[float, float] = (0, 0), **style: Any
    ) -> None:
        """`shift` is in points, and `style` is that of `Label`."""
        self._marks.append((Label(x, y, text, **style), shift))

    def agreement(self, truth: Floats, estimates: Floats) -> None:
        """A dot for each pair, and the line on which the two would be equal."""
        ends = [truth.min(), truth.max()]
        self.line(ends, ends, palette.BEFORE, width=1)
        self.dots(truth, estimates, palette.AFTER, opacity=0.6)

    def picture(
        self, x: Axis, y: Axis, width: float = COLUMN, height: float = 209, spare: float = 0
    ) -> Picture:
        """`spare` is room to leave on the right, for labels that are shifted there."""
        spots = np.concatenate([np.empty((0, 2)), *(_spots(mark) for mark, _ in self._marks)])
        frame = Frame.around(spots, x, y, (width, height), self._names, spare)
        shades = [_placed(shade, frame, (0, 0)) for shade in self._shades]
        marks = [_placed(mark, frame, shift) for mark, shift in self._marks]
        return Picture(width, height, [*shades, *frame.marks(), *marks])

    def _add(self, mark: Mark, name: str = "", colour: str = "") -> None:
        self._marks.append((mark, (0, 0)))
        if name:
            self._names[name] = colour


def _points(x: ArrayLike, y: ArrayLike) -> Floats:
    """Either may be one number for all. Points with a missing value are left out."""
    points = np.column_stack(np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float)))
    return np.asarray(points[~np.isnan(points).any(axis=1)])


def _spots(mark: Mark) -> Floats:
    """The points that the axes must reach."""
    if isinstance(mark, Shape):
        return np.concatenate([np.empty((0, 2)), *(trace.points for trace in mark.traces)])
    return mark.points if isinstance(mark, Dots) else np.empty((0, 2))


def _placed(mark: Mark, frame: Frame, shift: tuple[float, float]) -> Mark:
    if isinstance(mark, Label):
        x, y = (frame.place(np.array([mark.x, mark.y])) + shift).tolist()
        return attrs.evolve(mark, x=x, y=y)
    if isinstance(mark, Dots):
        return attrs.evolve(mark, points=frame.place(mark.points))
    return attrs.evolve(mark, traces=[Trace(frame.place(t.points), t.closed) for t in mark.traces])
