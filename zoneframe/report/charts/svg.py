"""Writes a picture as SVG.

A report has some twenty figures. Writing their few kinds of mark takes milliseconds, where
loading a plotting library and laying them out with it takes longer than a search.
"""

from html import escape
from weakref import WeakKeyDictionary

import numpy as np
from markupsafe import Markup

from zoneframe.formats.signature import SIGNATURE
from zoneframe.outputs import palette
from zoneframe.report.charts.marks import Dots, Label, Mark, Picture, Shape, Trace
from zoneframe.wording import visible

_ANCHORS = {"left": None, "center": "middle", "right": "end"}
_BASELINE = 0.35
"""How far the middle of a digit lies above its foot, as a share of the font's size."""
_written: WeakKeyDictionary[Trace, str] = WeakKeyDictionary()  # every map has the same beats


def inline_svg(picture: Picture, description: str) -> Markup:
    """An `<svg>` element for a page. `description` is what a screen reader says."""
    body = "".join(map(_element, picture.marks))
    return Markup(_tag("svg", body, viewBox=_view(picture), role="img", aria_label=description))


def svg_file(picture: Picture) -> bytes:
    height = picture.top - picture.bottom
    paper = _tag("rect", y=-picture.top, width=picture.width, height=height, fill=palette.PAPER)
    return _tag(
        "svg",
        _tag("metadata", escape(SIGNATURE)) + paper + "".join(map(_element, picture.marks)),
        xmlns="http://www.w3.org/2000/svg",
        width=f"{picture.width:.1f}pt",
        height=f"{height:.1f}pt",
        viewBox=_view(picture),
        font_family="sans-serif",
        stroke_linejoin="round",
    ).encode()


def _view(picture: Picture) -> str:
    return f"0 {-picture.top:.1f} {picture.width:.1f} {picture.top - picture.bottom:.1f}"


def _element(mark: Mark) -> str:
    if isinstance(mark, Label):
        return _text(mark)
    return _dots(mark) if isinstance(mark, Dots) else _shape(mark)


def _shape(shape: Shape) -> str:
    if not shape.traces:
        return ""
    return _tag(
        "path",
        d="".join(map(_steps, shape.traces)),
        fill=shape.fill or "none",
        stroke=shape.edge,
        stroke_width=shape.edge and shape.width,
        stroke_dasharray=" ".join(f"{each * shape.width:.1f}" for each in shape.dashes) or None,
        opacity=shape.opacity if shape.opacity < 1 else None,
    )


def _steps(trace: Trace) -> str:
    """Each point but the first as a step from the last, which takes fewer digits."""
    if trace not in _written:
        tenths = np.rint(trace.points * [10, -10]).astype(np.int64)
        steps = (np.diff(tenths, axis=0, prepend=0) / 10).ravel().tolist()
        x, y, *later = (f"{step:g}" for step in steps)
        line = "l" + " ".join(later).replace(" -", "-") if later else ""
        _written[trace] = f"M{x} {y}{line}{'z' * trace.closed}"
    return _written[trace]


def _dots(dots: Dots) -> str:
    circle = f'<circle cx="{{:.1f}}" cy="{{:.1f}}" r="{dots.size / 2:g}"/>'
    return _tag(
        "g",
        "".join(circle.format(x, -y) for x, y in dots.points.tolist()),
        fill=dots.fill,
        stroke=dots.edge,
        fill_opacity=dots.opacity if dots.opacity < 1 else None,
    )


def _text(label: Label) -> str:
    return _tag(
        "text",
        escape(visible(label.text)),
        x=label.x,
        y=_BASELINE * label.size - label.y,
        font_size=label.size,
        font_weight="bold" if label.bold else None,
        fill=label.colour,
        text_anchor=_ANCHORS[label.align],
        transform=f"rotate(-90 {label.x:.1f} {-label.y:.1f})" if label.upright else None,
    )


def _tag(name: str, markup: str = "", **attributes: str | float | None) -> str:
    pairs = (
        f' {key.replace("_", "-")}="{_value(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    return f"<{name}{''.join(pairs)}>{markup}</{name}>"


def _value(value: str | float) -> str:
    return escape(visible(value)) if isinstance(value, str) else f"{round(value, 2):g}"
