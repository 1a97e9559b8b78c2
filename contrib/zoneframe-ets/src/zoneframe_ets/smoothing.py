"""Fits ETS to the square root of each beat's rate, and plays the beats forward together."""

import warnings
from typing import Any

import numpy as np
from statsmodels.tools.sm_exceptions import ConvergenceWarning
from statsmodels.tsa.exponential_smoothing.ets import ETSModel

import zoneframe as zf
from zoneframe_ets.gaps import without_gaps

_LEAST_PERIODS = 3
_LEAST_FOR_TREND = 10
_LEAST_FREEDOM = 4
"""Below this, Student's t has tails so heavy that a few draws would rule every mean."""


def forecast(
    history: zf.History,
    seasonal: bool,
    trend: bool,
    ahead: int,
    draws: int,
    rng: np.random.Generator,
) -> zf.Forecast:
    seasons, trend, notes = _affordable(history, seasonal, trend)
    rates, observed = without_gaps(history)
    if not observed.all():
        notes.append(f"ets interpolated the history's missing periods: {(~observed).sum()}.")
    roots = np.sqrt(rates)  # the noise of a count is about even on this scale
    # Fitting around 1 keeps the optimiser's steps in proportion for a beat of any size.
    sizes = roots.mean(axis=0)
    varying = np.flatnonzero(np.ptp(roots, axis=0) > 0)
    fits = [_fit(roots[:, beat] / sizes[beat], seasons, trend) for beat in varying]
    if unsettled := sum(not fit.mle_retvals["converged"] for fit in fits):
        notes.append(f"The ets fit did not converge in {unsettled} of {len(sizes)} beats.")
    mean = np.tile(rates[-1], (ahead, 1))
    scenarios = np.tile(mean, (draws, 1, 1))
    if fits:
        residuals = np.column_stack([fit.resid for fit in fits])[observed]
        errors = _joint_errors(residuals, seasons + 2 * trend, (ahead, draws), rng)
        for beat, fit, own in zip(varying, fits, errors, strict=True):
            paths = fit.simulate(ahead, anchor="end", repetitions=draws, random_errors=own)
            paths = np.reshape(paths, (ahead, draws)).T
            scenarios[:, :, beat] = (sizes[beat] * paths.clip(0)) ** 2
            mean[:, beat] = sizes[beat] ** 2 * (fit.forecast(ahead).clip(0) ** 2 + fit.mse)
    return zf.Forecast(mean=mean, scenarios=scenarios, warnings=notes)


def _affordable(history: zf.History, seasonal: bool, trend: bool) -> tuple[int, bool, list[str]]:
    """The seasons and trend that the history is long enough for, and a note on what it is not."""
    count, seasons = len(history.periods), history.periods[0].seasons if seasonal else 1
    if count < _LEAST_PERIODS:
        raise zf.InputError(
            f"it needs {_LEAST_PERIODS} periods or more, and the history has {count}. "
            'Give it more, or use "last-period".'
        )
    notes = []
    if count < 2 * seasons:
        notes.append(f"ets fitted no seasons: they take {2 * seasons} periods, not {count}.")
        seasons = 1
    if trend and count < _LEAST_FOR_TREND:
        notes.append(f"ets fitted no trend: it takes {_LEAST_FOR_TREND} periods, not {count}.")
        trend = False
    return seasons, trend, notes


def _fit(series: zf.Floats, seasons: int, trend: bool) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # counted, and reported once
        model = ETSModel(
            series,
            trend="add" if trend else None,
            damped_trend=trend,
            seasonal="add" if seasons > 1 else None,
            seasonal_periods=seasons if seasons > 1 else None,
        )
        return model.fit(disp=False)


def _joint_errors(
    residuals: zf.Floats, fitted: int, shape: tuple[int, int], rng: np.random.Generator
) -> zf.Floats:
    """By beat, period ahead and draw: Student's t with the residuals' covariance across beats.

    Residuals understate future errors twice: `fitted` parameters have shrunk them, and those
    parameters are themselves in error.
    """
    count = len(residuals)
    freedom = max(count - fitted, 1)
    normal = rng.standard_normal((*shape, count)) @ residuals / np.sqrt(freedom)
    tails = max(freedom, _LEAST_FREEDOM)
    spread = np.sqrt((1 + fitted / count) * tails / rng.chisquare(tails, (shape[1], 1)))
    return np.asarray(np.moveaxis(normal * spread, 2, 0))
