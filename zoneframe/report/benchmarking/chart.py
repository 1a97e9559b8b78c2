"""The best score so far against the work done, for each search."""

import math
from collections.abc import Sequence
from itertools import cycle

import numpy as np

from zoneframe.model.arrays import Floats
from zoneframe.outputs import palette
from zoneframe.report.charts.axes import Axis, magnitude
from zoneframe.report.charts.chart import Chart
from zoneframe.report.charts.marks import COLUMN, DASHED
from zoneframe.report.charts.plot import EDGE, Plot
from zoneframe.tasks.benchmark.findings import Benchmark, Trial
from zoneframe.wording import is_penalty, shortened, significant

_WIDE_RANGE = 20
"""Where scores differ by a larger factor, an even scale would hide how the searches end."""


def progress_chart(found: Benchmark) -> Chart:
    trials = [trial for standing in found.searches.values() for trial in standing.trials]
    scores = [p.objective for t in trials for p in t.trace if not is_penalty(p.objective)] or [0]
    by_powers = 0 < _WIDE_RANGE * min(scores) < max(scores)
    factor, unit = (1.0, "") if by_powers else magnitude(max(map(abs, scores)))

    def height(values: Floats) -> Floats:
        return np.asarray(np.log10(values) if by_powers else values / factor)

    most = max(found.budget, *(p.evaluations for trial in trials for p in trial.trace), 10)
    work = np.geomspace(1, most, 300)
    plot = Plot()
    for (name, standing), colour in zip(found.searches.items(), cycle(palette.SERIES)):
        curves = np.array([_best_so_far(trial, work) for trial in standing.trials])
        low, middle, high = (
            height(np.where(np.isinf(row), np.nan, row))
            for row in (curves.min(axis=0), np.median(curves, axis=0), curves.max(axis=0))
        )
        if (whole := ~np.isnan(high)).any():
            plot.band(np.log10(work[whole]), low[whole], high[whole], colour, 0.15)
        plot.line(np.log10(work), middle, colour, name=shortened(name, 28))
    note = "A line is the median over the seeds, and a band runs from the best to the worst."
    if found.bound is not None and not found.on_surrogate and found.bound > min(scores) / 2:
        plot.line([-EDGE, EDGE], height(np.array(found.bound)), palette.INK, width=1, dashes=DASHED)
        note += " The dashed line is the best bound."
    across = Axis("Plans scored", 0, math.log10(most), _powers(1, most, (1,)))
    ticks = _powers(min(scores), max(scores), (1, 3)) if by_powers else None
    up = Axis(shortened(found.objective_name, 24) + unit, ticks=ticks)
    return Chart("The best so far", plot.picture(across, up, 1.5 * COLUMN, 260), note)


def _best_so_far(trial: Trial, work: Floats) -> Floats:
    """Infinite while a trial has no plan with a true score."""
    trace = [point for point in trial.trace if not is_penalty(point.objective)]
    scores = np.array([math.inf, *(point.objective for point in trace)])
    return np.asarray(scores[np.searchsorted([p.evaluations for p in trace], work, "right")])


def _powers(low: float, high: float, steps: Sequence[int]) -> dict[float, str]:
    """Ticks for an axis of logarithms."""
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    values = [step * 10.0**power for power in powers for step in steps]
    values = [value for value in values if low <= value <= high]
    return {math.log10(v): significant(v, 1) for v in values[:: len(values) // 9 + 1]}
