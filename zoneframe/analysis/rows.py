"""The axes of a chart that gives each zone, predictor or design a row."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from zoneframe.report.plots import figures_axis


def rows_axes(axes: Axes, names: Sequence[str], unit: str) -> None:
    """Rows run down from the first, at heights 0, 1 and so on."""
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    figures_axis(axes, unit, "x")
