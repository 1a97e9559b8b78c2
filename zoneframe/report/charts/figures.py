"""Matplotlib figures in the pages' style, as inline SVG or as files.

with drawing() as figure:
    figure.subplots().plot(years, hours, color=palette.AFTER)
    svg = inline_svg(figure, "Workload by year")
"""

import contextlib
import hashlib
import io
import re
import threading
import warnings
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

import matplotlib.style
from markupsafe import Markup
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from zoneframe.formats.signature import SIGNATURE
from zoneframe.outputs import palette
from zoneframe.wording import visible

COLUMN_INCHES = 4.4
"""A figure this wide is legible on a phone, and two fit side by side on a laptop or on paper."""

_STYLE: dict[str, Any] = {
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "zoneframe",
    "font.size": 9,
    "text.color": palette.INK,
    "axes.edgecolor": palette.BEFORE,
    "axes.labelcolor": palette.MUTED,
    "axes.prop_cycle": cycler(color=palette.SERIES),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "grid.color": palette.RULE,
    "grid.linewidth": 0.6,
    "xtick.color": palette.BEFORE,
    "ytick.color": palette.BEFORE,
    "xtick.labelcolor": palette.MUTED,
    "ytick.labelcolor": palette.MUTED,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "lines.markersize": 4,
    "hatch.linewidth": 0.5,
}
_REFERENCE = re.compile(r"(?<=^url\(#)[\w-]+|(?<=: url\(#)[\w-]+|(?<=^#)[\w-]+$")
_FONT_FAMILY = re.compile(r"font-family:[^;]*;? ?")
_COORDINATE = re.compile(r"-?\d+\.\d+")
_styling = threading.RLock()  # Matplotlib's settings are global


@contextlib.contextmanager
def drawing(width_inches: float = COLUMN_INCHES, height_inches: float = 3.0) -> Iterator[Figure]:
    """An empty figure. Draw and render it inside the block, where text is never read as maths."""
    with _styling, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # A browser draws the text, in whichever font has the letters.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield Figure((width_inches, height_inches), layout="constrained")


def figure_bytes(figure: Figure, kind: str) -> bytes:
    """The content of an `svg` or `png` file."""
    metadata = {"Creator": SIGNATURE, "Date": None} if kind == "svg" else {"Software": SIGNATURE}
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=200, metadata=metadata)
    content = buffer.getvalue()
    # XML has no way to hold most control characters.
    return visible(content.decode()).encode() if kind == "svg" else content


def inline_svg(figure: Figure, description: str) -> Markup:
    """An `<svg>` element for a page. `description` is what a screen reader says."""
    content = figure_bytes(figure, "svg")
    # Ids share one namespace across a page, so each figure's get a prefix of their own.
    prefix = "f" + hashlib.sha256(description.encode() + content).hexdigest()[:6]
    root = ElementTree.fromstring(content)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        element.attrib = {key.rpartition("}")[2]: value for key, value in element.items()}
        element[:] = [child for child in element if not child.tag.endswith(("metadata", "style"))]
    defined = {child.get("id") for defs in root.iter("defs") for child in defs}
    for element in root.iter():
        _tidy(element, prefix, defined)
    root.attrib = {"viewBox": root.attrib["viewBox"], "role": "img", "aria-label": description}
    return Markup(ElementTree.tostring(root, encoding="unicode"))


def _tidy(element: ElementTree.Element, prefix: str, defined: set[str | None]) -> None:
    """Keep what draws: no unused id, no font that overrides the page's, no needless digit."""
    element.tail = None
    if element.tag != "text":
        element.text = None
    attributes = element.attrib
    if (name := attributes.pop("id", None)) and name in defined:
        attributes["id"] = prefix + name
    for key in attributes.keys() & {"href", "clip-path", "style"}:
        linked = _REFERENCE.sub(lambda match: prefix + match.group(), attributes[key])
        attributes[key] = _FONT_FAMILY.sub("", linked)
    if "d" in attributes:
        path = _COORDINATE.sub(lambda match: f"{float(match.group()):.1f}", attributes["d"])
        attributes["d"] = re.sub(r"\s*([A-Za-z])\s*", r"\1", path)
