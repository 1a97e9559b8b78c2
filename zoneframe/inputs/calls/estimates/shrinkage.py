"""Averages for groups of which some are thin or empty."""

import numpy as np

from zoneframe.model.arrays import Floats, Ints

_PRIOR_CALLS = 10


def shrunk_means(values: Floats, groups: Ints, size: int, prior: float | None = None) -> Floats:
    """Each group's mean, drawn toward `prior` (by default the mean of all) as far as it is noisy.

    Empirical Bayes: a group of n keeps the share n·τ² / (n·τ² + σ²) of its difference, where σ²
    is the variance within groups and τ², by the method of moments, the variance between them.
    """
    centre = float(values.mean()) if prior is None else prior
    counts = np.bincount(groups, minlength=size)
    seen = np.count_nonzero(counts)
    differences = np.bincount(groups, values - centre, size) / np.maximum(counts, 1)
    if len(values) == seen:  # one value a group: noise and difference cannot be told apart
        return np.full(size, centre)
    within = np.square(values - centre - differences[groups]).sum() / (len(values) - seen)
    between = max(counts @ differences**2 - seen * within, 0) / len(values)
    signal = counts * between
    kept = np.divide(signal, signal + within, out=np.zeros(size), where=signal > 0)
    return np.asarray(centre + kept * differences)


def shrunk_shares(kinds: Ints, kind_count: int, beats: Ints, size: int) -> Floats:
    """By kind and beat, the share of the beat's calls, as if it had ten more in the city's mix."""
    counts = np.bincount(kinds * size + beats, minlength=kind_count * size).reshape(-1, size)
    padded = counts + _PRIOR_CALLS * counts.sum(axis=1, keepdims=True) / len(kinds)
    return np.asarray(padded / padded.sum(axis=0))
