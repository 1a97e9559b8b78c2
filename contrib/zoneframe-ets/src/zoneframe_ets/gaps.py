"""Fills the periods that a history lacks, since smoothing needs them all."""

import numpy as np

import zoneframe as zf


def without_gaps(history: zf.History) -> tuple[zf.Floats, zf.Bools]:
    """Rates for every period from the first to the last, and which of them were observed.

    A missing period is interpolated between other years' same season, if there are any.
    """
    first = history.periods[0]
    known = np.array([period.ordinal - first.ordinal for period in history.periods])
    observed = np.isin(np.arange(known[-1] + 1), known)
    rates = np.zeros((len(observed), history.rates.shape[1]))
    rates[known] = history.rates
    for row in np.flatnonzero(~observed):
        same_season = known[(known - row) % first.seasons == 0]
        sources = same_season if len(same_season) else known
        rates[row] = [np.interp(row, sources, beat) for beat in rates[sources].T]
    return rates, observed
