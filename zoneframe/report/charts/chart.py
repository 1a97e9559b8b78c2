"""A figure of the report, which can be set in a page or saved as a file."""

import textwrap
from collections.abc import Callable

import attrs
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from zoneframe.report.charts.axes import tick_text
from zoneframe.report.charts.figures import COLUMN_INCHES, drawing, figure_bytes, inline_svg

_KEY_INCHES = 0.6
_STEPS = 41


@attrs.frozen
class Scale:
    """A colour scale that several maps share."""

    label: str
    colours: tuple[str, ...]
    low: float
    high: float
    clipped: bool = False
    """Whether some values lie past the ends."""
    signed: bool = False
    """Whether values can be below zero."""

    @property
    def mappable(self) -> ScalarMappable:
        colours = LinearSegmentedColormap.from_list("scale", self.colours, _STEPS)
        return ScalarMappable(Normalize(self.low, self.high), colours)

    def inline(self) -> Markup:
        with drawing(COLUMN_INCHES, _KEY_INCHES) as figure:
            self.draw(figure, 0.62, 0.18)
            return inline_svg(figure, f"Colour scale: {self.label}")

    def draw(self, figure: Figure, bottom: float, height: float) -> None:
        figure.set_layout_engine(None)
        bar = figure.colorbar(
            self.mappable,
            figure.add_axes((0.1, bottom, 0.8, height)),
            orientation="horizontal",
            label=self.label,
            ticks=MaxNLocator(5),
            format=FuncFormatter(tick_text),
            extend=("both" if self.signed else "max") if self.clipped else "neither",
        )
        if self.low < 0 and not self.signed:
            bar.ax.set_xlim(0, self.high)
        for steps in bar.ax.collections:
            steps.set_edgecolor("face")  # or a browser shows a hairline between each two
        bar.ax.spines["outline"].set_visible(False)


@attrs.frozen
class Chart:
    title: str
    draw: Callable[[Axes], None]
    inches: tuple[float, float] = (COLUMN_INCHES, 2.9)
    note: str = ""
    scale: Scale | None = None
    """A page draws it once for all the maps that share it, and a file carries its own."""
    is_map: bool = False
    """A map fills its figure, with no axes."""

    def inline(self) -> Markup:
        with drawing(*self.inches) as figure:
            self.draw(_bare_axes(figure, 0, 1) if self.is_map else figure.subplots())
            return inline_svg(figure, f"{self.title}. {self.note}".strip())

    def file(self, kind: str) -> bytes:
        """With the title and scale that the page would have set around it."""
        width, height = self.inches
        title = textwrap.fill(self.title, int(11.5 * width))
        above = 0.2 + 0.17 * (title.count("\n") + 1)
        below = _KEY_INCHES + 0.1 if self.scale else 0.0
        total = height + above + below
        with drawing(width, total) as figure:
            figure.suptitle(title, size=10, weight="bold")
            if self.scale:
                self.scale.draw(figure, 0.44 / total, 0.11 / total)
            if self.is_map:
                self.draw(_bare_axes(figure, below / total, height / total))
            else:
                self.draw(figure.subplots())
            return figure_bytes(figure, kind)


def _bare_axes(figure: Figure, bottom: float, height: float) -> Axes:
    figure.set_layout_engine(None)
    axes = figure.add_axes((0, bottom, 1, height))
    axes.set_axis_off()
    return axes
