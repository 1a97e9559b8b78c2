"""A studentised circular block bootstrap, for means of days that resemble their neighbours."""

from collections.abc import Sequence

import numpy as np

from zoneframe.model.arrays import Floats
from zoneframe.tasks.compare.findings import Interval

_RESAMPLES = 1999
_LONGEST_BLOCK = 28
_FEWEST_BLOCKS = 6


def sum_of_means(series: Sequence[Floats], rng: np.random.Generator) -> Interval:
    """A 95% interval for the sum of the means of independent daily series.

    With only a dozen blocks a percentile interval is too narrow, so each resample is divided by
    its own standard error, and the interval is symmetric.
    """
    estimate = variance = 0.0
    errors, variances = np.zeros((2, _RESAMPLES))
    for days in series:
        length = _block_length(len(days))
        count = len(days) // length
        wrapped = np.concatenate([days, days[: length - 1]]) - days.mean()
        blocks = np.convolve(wrapped, np.full(length, 1 / length), "valid")
        drawn = rng.choice(blocks, (_RESAMPLES, count))
        estimate += days.mean()
        variance += np.mean(blocks**2) * length / (len(days) - length)
        errors += drawn.mean(axis=1)
        variances += drawn.var(axis=1, ddof=1) / count
    ratios = np.divide(np.abs(errors), np.sqrt(variances), out=0 * errors, where=variances > 0)
    margin = float(np.quantile(ratios, 0.95) * np.sqrt(variance))
    return Interval(
        estimate=float(estimate),
        low=float(estimate - margin),
        high=float(estimate + margin),
        significant=bool(abs(estimate) > margin + 1e-9),
    )


def _block_length(days: int) -> int:
    """Whole weeks where there are enough of them, so that weekdays cancel."""
    longest = days // _FEWEST_BLOCKS
    return min(longest - longest % 7, _LONGEST_BLOCK) or max(longest, 1)
