"""A figure of the report, which can be set in a page or saved as a file."""

import textwrap
from collections.abc import Mapping

import attrs
from markupsafe import Markup

from zoneframe.report.charts.marks import Label, Picture
from zoneframe.report.charts.scale import KEY_HEIGHT, Scale
from zoneframe.report.charts.svg import inline_svg, svg_file

_TITLE_SIZE = 10


@attrs.frozen
class Chart:
    title: str
    picture: Picture
    note: str = ""
    scale: Scale | None = None
    """A page draws it once for all the maps that share it, and a file carries its own."""
    anchors: Mapping[str, tuple[float, float]] = attrs.field(factory=dict, kw_only=True)
    """Spots that a reader can choose, as shares of the width and the height from the top left."""

    def inline(self) -> Markup:
        return inline_svg(self.picture, f"{self.title}. {self.note}".strip())

    def file(self, kind: str) -> bytes:
        """An `svg` or `png`, with the title and scale that the page would have set around it."""
        width, marks = self.picture.width, list(self.picture.marks)
        top = self.picture.top
        for line in reversed(textwrap.wrap(self.title, int(width / (0.65 * _TITLE_SIZE)))):
            top += 1.25 * _TITLE_SIZE
            marks.append(Label(width / 2, top, line, _TITLE_SIZE, bold=True))
        if self.scale:
            marks += self.scale.key(width)
        whole = Picture(width, top + _TITLE_SIZE, marks, -4 - KEY_HEIGHT * bool(self.scale))
        if kind == "svg":
            return svg_file(whole)
        from zoneframe.report.charts.png import png_file

        return png_file(whole)
