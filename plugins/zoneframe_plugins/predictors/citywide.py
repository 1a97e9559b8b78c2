"""The city's total: the shock that all beats share.

Its logarithm is a level + growth × time + a random walk + a season + passing noise. All five are
Gaussian, so gaps and short histories need no special case. The size of each is unknown, and is
averaged over a grid, weighted by a prior and by how well it explains the history.
"""

import itertools
import math

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.predictors.panel import Panel

# Log-normal priors on each part's standard deviation: the median, and the spread of its logarithm.
_WALK = 0.05, 0.7  # a year
_GROWTH = 0.03, 0.7  # a year
_SEASON = 0.07, 1.0
_NOISE = 0.02, 1.0  # beside the Poisson noise of the total
_DAMPING = 0.9
_LONGEST = 180  # periods; earlier ones say nothing more, and the work is cubic


@attrs.frozen(eq=False, kw_only=True)
class Citywide:
    """The logarithm of the city's yearly rate in each future period."""

    centre: zf.Floats
    draws: zf.Floats
    seasons: zf.Floats
    """Each season's effect."""
    coefficients: dict[str, tuple[float, float]]


def damped(years: zf.Floats, damping: float) -> zf.Floats:
    """How many years' growth have accrued, if it is damped each year after the first."""
    if damping == 1:
        return years
    later = np.maximum(years - 1, 0)
    return np.asarray(np.minimum(years, 1) + damping * (1 - damping**later) / (1 - damping))


def forecast_total(panel: Panel, draws: int, rng: np.random.Generator) -> Citywide:
    totals = panel.rates.sum(axis=1)[-_LONGEST:]
    periods = (*panel.periods[-_LONGEST:], *panel.future)
    seasons, known, ahead = periods[0].seasons, len(totals), len(panel.future)
    observed = np.log(totals / totals[-1])
    parts = _covariances(panel.years(periods), [period.season for period in periods], seasons)
    noise = min(math.sqrt(_NOISE[0] ** 2 + seasons / totals.mean()), 0.5), _NOISE[1]
    grids = [_grid(*_WALK, 9), _grid(*_GROWTH, 3), _grid(*_SEASON, 4), _grid(*noise, 7)]
    if seasons == 1:
        grids[2] = [(0.0, 0.0)]
    sizes, costs = np.moveaxis(np.array(list(itertools.product(*grids))), -1, 0)

    def covariance(point: int) -> zf.Floats:
        return np.asarray(np.tensordot(np.append(sizes[point] ** 2, 1), parts, 1))

    past = parts[:, :known, :known].copy()
    evidence = [
        _log_density(np.tensordot(np.append(row**2, 1), past, 1), observed) for row in sizes
    ]
    weights = np.array(evidence) - costs.sum(axis=1)
    weights = np.exp(weights - weights.max())
    weights[weights < 1e-4] = 0
    weights /= weights.sum()

    chosen = rng.choice(len(weights), draws, p=weights)
    paths = rng.standard_normal((draws, ahead))
    first, second = np.zeros((2, ahead + 1 + seasons))
    for point in np.flatnonzero(weights).tolist():
        mean, spread = _given(covariance(point), observed)
        first += weights[point] * mean
        second += weights[point] * (mean**2 + np.diag(spread))
        root = np.linalg.cholesky(spread[:ahead, :ahead])
        paths[chosen == point] = mean[:ahead] + paths[chosen == point] @ root.T

    errors = np.sqrt(np.maximum(second - first**2, 0))
    names = ["citywide growth a year", *(f"season {n + 1}" for n in range(seasons) if seasons > 1)]
    coefficients = {
        name: (float(first[place]), float(errors[place])) for place, name in enumerate(names, ahead)
    }
    shock = np.sqrt(sizes[:, 0] ** 2 / seasons + sizes[:, 3] ** 2)
    typical = float(weights @ shock)
    coefficients["citywide shock"] = typical, math.sqrt(weights @ (shock - typical) ** 2)
    return Citywide(
        centre=math.log(totals[-1]) + first[:ahead],
        draws=math.log(totals[-1]) + paths,
        seasons=first[-seasons:],
        coefficients=coefficients,
    )


def _covariances(years: zf.Floats, season: list[int], seasons: int) -> zf.Floats:
    """Walk, growth, season, noise and level, at unit size.

    Each is over the periods, then the rate of growth, then each season's effect.
    """
    times = len(years)
    size = times + 1 + seasons
    parts = np.zeros((5, size, size))
    parts[0, :times, :times] = np.minimum.outer(years, years) - years[0]
    growth = np.concatenate([damped(years, _DAMPING), [1], np.zeros(seasons)])
    parts[1] = np.outer(growth, growth)
    # Adjacent months are alike, but each may also have a quirk of its own.
    angles = np.pi * np.subtract.outer(np.arange(seasons), np.arange(seasons)) / seasons
    pattern = 0.8 * np.exp(-2 * np.sin(angles) ** 2) + 0.2 * np.eye(seasons)
    effects = np.eye(seasons) - 1 / seasons
    loadings = np.vstack([effects[season], np.zeros(seasons), effects])
    parts[2] = loadings @ pattern @ loadings.T
    parts[3, :times, :times] = np.eye(times)
    parts[4, :times, :times] = 100  # the level is all but unknown
    return parts


def _grid(median: float, spread: float, points: int) -> list[tuple[float, float]]:
    """Sizes, each with minus the log of its prior weight."""
    reach = min(points / 2, 3)
    return [(median * math.exp(spread * z), z * z / 2) for z in np.linspace(-reach, reach, points)]


def _log_density(covariance: zf.Floats, observed: zf.Floats) -> float:
    """Bordered by the observations y, the factor L has L⁻¹y as its last row."""
    size = len(observed)
    bordered = np.full((size + 1, size + 1), 1e300)
    bordered[:size, :size], bordered[size, :size] = covariance, observed
    root = np.linalg.cholesky(bordered)
    return float(-(root[size, :size] ** 2).sum() / 2 - np.log(np.diag(root)[:size]).sum())


def _given(covariance: zf.Floats, observed: zf.Floats) -> tuple[zf.Floats, zf.Floats]:
    """The mean and covariance of the later entries, given the first ones."""
    known = len(observed)
    gain = np.linalg.solve(covariance[:known, :known], covariance[:known, known:]).T
    return gain @ observed, covariance[known:, known:] - gain @ covariance[:known, known:]
