"""The parts that charts are made of."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from zoneframe.model.arrays import Floats
from zoneframe.outputs import palette


def tick_text(value: float, _: Any = None) -> str:
    return f"{value:,.10g}".replace("-", "−") if abs(value) > 1e-12 else "0"


def magnitude(largest: float) -> tuple[float, str]:
    """A divisor that keeps an axis's numbers short, and the words for it."""
    for factor, word in ((1e12, "trillions"), (1e9, "billions"), (1e6, "millions")):
        if largest >= 2 * factor:
            return factor, f", {word}"
    return 1.0, ""


def figures_axis(axes: Axes, label: str, which: str = "y") -> None:
    """A value axis with a light grid and numbers as people write them."""
    axis = axes.yaxis if which == "y" else axes.xaxis
    axis.set_major_locator(MaxNLocator(5 if which == "y" else 4, steps=[1, 2, 2.5, 5, 10]))
    axis.set_major_formatter(FuncFormatter(tick_text))
    axis.set_label_text(label)
    axis.grid(True)
    axis.set_tick_params(length=0)
    axes.spines["left" if which == "y" else "bottom"].set_visible(False)


def key_above(axes: Axes) -> None:
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0.2, borderpad=0)


def rows_axes(axes: Axes, names: Sequence[str], unit: str) -> None:
    """A row for each name. Rows run down from the first, at heights 0, 1 and so on."""
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    figures_axis(axes, unit, "x")


def agreement(axes: Axes, truth: Floats, estimates: Floats) -> None:
    """A dot for each pair, and the line on which the two would be equal."""
    ends = [truth.min(), truth.max()]
    axes.plot(ends, ends, color=palette.BEFORE, linewidth=1)
    axes.plot(truth, estimates, "o", color=palette.AFTER, alpha=0.6, mew=0)
