"""What a picture is made of. Lengths are typographic points, and y runs upwards."""

import unicodedata
from collections.abc import Sequence
from typing import Literal

import attrs
import numpy as np

from zoneframe.model.arrays import Floats
from zoneframe.outputs import palette

COLUMN = 316.8
"""A figure this wide is legible on a phone, and two fit side by side on a laptop or on paper."""
THIRD = 223.2
"""Three fit side by side."""

Dashes = tuple[float, ...]
"""The lengths of a dash and of a gap, in widths of the line."""
DASHED: Dashes = (3.7, 1.6)
DOTTED: Dashes = (1, 1.65)
Align = Literal["left", "center", "right"]


@attrs.frozen(eq=False)
class Trace:
    """Points joined by straight lines. A hole runs against the direction of its outline."""

    points: Floats
    closed: bool = False


@attrs.frozen(eq=False)
class Shape:
    traces: Sequence[Trace]
    fill: str | None = None
    edge: str | None = None
    width: float = 1.0
    dashes: Dashes = ()
    opacity: float = 1.0


@attrs.frozen(eq=False)
class Dots:
    points: Floats
    fill: str
    edge: str | None = None
    size: float = 4.0
    opacity: float = 1.0


@attrs.frozen
class Label:
    """One line of text, with the middle of its height at `y`."""

    x: float
    y: float
    text: str
    size: float = 9.0
    colour: str = palette.INK
    align: Align = "center"
    bold: bool = False
    upright: bool = False
    """Whether it reads from the bottom up."""


Mark = Shape | Dots | Label


@attrs.frozen(eq=False)
class Picture:
    width: float
    top: float
    marks: Sequence[Mark]
    """Later ones lie over earlier ones."""
    bottom: float = 0.0


def segment(x0: float, y0: float, x1: float, y1: float) -> Trace:
    return Trace(np.array([[x0, y0], [x1, y1]], dtype=float))


def rectangle(x0: float, y0: float, x1: float, y1: float) -> Trace:
    return Trace(np.array([[x0, y0], [x1, y0], [x1, y1], [x0, y1]], dtype=float), closed=True)


def text_width(text: str, size: float) -> float:
    """An estimate that errs on the wide side, since the reader's browser chooses the font."""
    return size * sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if letter in " ,.:;'iljtf":
        return 0.35
    return 1.0 if letter in "MWmw%…" or unicodedata.east_asian_width(letter) in "WF" else 0.64
