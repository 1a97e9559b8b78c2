"""Scenarios about any forecast that is a weighted sum of each beat's past rates."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import nnls
from threadpoolctl import threadpool_limits

import zoneframe as zf
from zoneframe_plugins.predictors.citywide import forecast_total
from zoneframe_plugins.predictors.likelihood import estimate
from zoneframe_plugins.predictors.noise import Noise
from zoneframe_plugins.predictors.panel import Panel, no_demand
from zoneframe_plugins.predictors.space import Space

Rule = Callable[[zf.Floats, zf.Floats], zf.Floats]
"""From past and future times, in years since the latest period, to weights by future and past."""


def forecast_by_rule(
    rule: Rule,
    history: zf.History,
    city: zf.City,
    ahead: int,
    draws: int,
    rng: np.random.Generator,
    *,
    seasonal: bool,
) -> zf.Forecast:
    if not history.rates.any():
        return no_demand(history, ahead, draws)
    with threadpool_limits(1, "blas"):
        panel = Panel.of(history, city, ahead)
        total = forecast_total(panel, draws, rng)
        weights = rule(panel.years(panel.periods), panel.years(panel.future))
        factors = np.exp(total.seasons * seasonal)
        past, future = (
            factors[[period.season for period in periods], None]
            for periods in (panel.periods, panel.future)
        )
        mean = np.zeros((ahead, len(city.beats)))
        mean[:, panel.active] = np.maximum(future * (weights @ (panel.rates / past)), 0)
        errors = _errors(panel, Space.of(city, panel.active), weights, draws, rng)

    totals = np.maximum(mean.sum(axis=1), 1e-9)
    # The rule misses the city's total by as much as the citywide model expects, but to either side.
    misses = rng.choice([-1, 1], (draws, 1)) * np.clip(total.draws - np.log(totals), -5, 5)
    typical = panel.rates.sum(axis=1).mean() / panel.periods[0].seasons
    centre = panel.scale.forward(mean[:, panel.active] / totals[:, None] * typical)
    return zf.Forecast(
        mean=mean,
        scenarios=panel.shared_out(totals * np.exp(misses), centre + errors),
        coefficients={"citywide shock": total.coefficients["citywide shock"]},
        warnings=panel.warnings,
    )


def _errors(
    panel: Panel, space: Space, weights: zf.Floats, draws: int, rng: np.random.Generator
) -> zf.Floats:
    """The rule's errors in y, by draw, period ahead and beat."""
    seasons = panel.periods[0].seasons
    times = np.round(panel.years((*panel.periods, *panel.future)) * seasons)
    values = panel.values - panel.values.mean(axis=1, keepdims=True)
    passing, walk, slope = _variances(values, times[: len(values)], seasons, panel.usual_variance)
    covariance = (
        passing * np.eye(len(times))
        + walk * (np.minimum.outer(times, times) - times[0])
        + slope * np.outer(times, times)
    )
    miss = np.hstack([-weights, np.eye(len(weights))])
    sizes, shapes = np.linalg.eigh(miss @ covariance @ miss.T)

    changes = np.diff(values, axis=0)
    no_lag = np.array([1e12])
    fit = estimate(
        changes, np.zeros((*changes.shape, 0)), space, "exponential", no_lag, panel.usual_variance
    ).fit
    correlation = fit.errors.correlation(space)
    noise = Noise.like(changes, fit.errors.root(space), fit.freedom, draws, rng)
    # The variances were measured about the mean over beats, which hides what all have in common.
    visible = max(1 - correlation.mean(), 0.1)
    unit = np.stack([noise.draw() for _ in weights], axis=1)
    return np.asarray((shapes * np.sqrt(np.maximum(sizes, 0) / visible)) @ unit)


def _variances(values: zf.Floats, times: zf.Floats, seasons: int, usual: float) -> zf.Floats:
    """Of passing noise, of a random walk's step and of a steady slope.

    Between periods h apart they give a mean squared change of 2a + bh + ch².
    """
    earlier, later = np.triu_indices(len(times), 1)
    gaps = times[later] - times[earlier]
    lags = np.unique(gaps)[: max(4, 2 * seasons)]
    if not lags.size:
        return np.array([0, usual, 0])
    squares, counts = np.zeros((2, len(lags)))
    for place, lag in enumerate(lags):
        changes = values[later[gaps == lag]] - values[earlier[gaps == lag]]
        counts[place] = changes.size
        squares[place] = ((changes**2).sum() + usual) / (changes.size + 1)
    terms = np.column_stack([np.full(len(lags), 2), lags, lags**2])
    # A walk is the cautious reading of one lag, and a slope takes three to tell.
    terms[:, [len(lags) < 2, False, len(lags) < 3]] = 0
    trust = np.sqrt(counts / lags) / squares
    return np.asarray(nnls(terms * trust[:, None], squares * trust)[0])
