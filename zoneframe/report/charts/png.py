"""Paints a picture as PNG, with Matplotlib."""

import io
import threading
import warnings

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from zoneframe.formats.signature import SIGNATURE
from zoneframe.report.charts.marks import Dots, Label, Mark, Picture, Trace
from zoneframe.wording import visible

_DOTS_PER_INCH = 200
_styling = threading.Lock()  # Matplotlib's settings are global


def png_file(picture: Picture) -> bytes:
    with _styling, matplotlib.style.context("default"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure((picture.width / 72, (picture.top - picture.bottom) / 72))
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, picture.width))
        axes.set_ylim(picture.bottom, picture.top)
        axes.set_axis_off()
        for order, mark in enumerate(picture.marks):
            _paint(axes, mark, order)
        buffer = io.BytesIO()
        figure.savefig(buffer, format="png", dpi=_DOTS_PER_INCH, metadata={"Software": SIGNATURE})
    return buffer.getvalue()


def _paint(axes: Axes, mark: Mark, order: int) -> None:
    if isinstance(mark, Label):
        axes.text(
            mark.x,
            mark.y,
            visible(mark.text),
            size=mark.size,
            color=mark.colour,
            weight="bold" if mark.bold else "normal",
            ha=mark.align,
            va="center_baseline",
            rotation=90 * mark.upright,
            rotation_mode="anchor",
            parse_math=False,
            zorder=order,
        )
    elif isinstance(mark, Dots):
        x, y = mark.points.T
        edge = mark.edge or "none"
        axes.scatter(
            x, y, mark.size**2, mark.fill, edgecolors=edge, alpha=mark.opacity, zorder=order
        )
    elif mark.traces:
        patch = PathPatch(
            Path.make_compound_path(*map(_path, mark.traces)),
            facecolor=mark.fill or "none",
            edgecolor=mark.edge or "none",
            linewidth=mark.width,
            linestyle=(0, mark.dashes) if mark.dashes else "solid",
            joinstyle="round",
            alpha=mark.opacity if mark.opacity < 1 else None,
            zorder=order,
        )
        axes.add_artist(patch)


def _path(trace: Trace) -> Path:
    if trace.closed:
        return Path([*trace.points, trace.points[0]], closed=True)
    return Path(trace.points)
