"""The spatial-lag forecast, from history to scenarios.

Δy_t = ρ W Δy_t + X_t β + ε_t, where X holds last period's y, its neighbours' and the covariates.
With every coefficient at zero, each beat keeps its share of the city.
"""

import math
from itertools import accumulate
from typing import TYPE_CHECKING, Any

import numpy as np
from threadpoolctl import threadpool_limits

import zoneframe as zf
from zoneframe_plugins.predictors import regressors
from zoneframe_plugins.predictors.citywide import forecast_total
from zoneframe_plugins.predictors.dynamics import paths
from zoneframe_plugins.predictors.likelihood import STRONGEST_LAG, Estimate, estimate
from zoneframe_plugins.predictors.noise import Noise
from zoneframe_plugins.predictors.panel import Panel, no_demand
from zoneframe_plugins.predictors.regressors import DYNAMIC, Known, Memory, centred
from zoneframe_plugins.predictors.space import Space

if TYPE_CHECKING:
    from zoneframe_plugins.predictors.spatial_lag import SpatialLag

Coefficients = dict[str, tuple[float, float]]

_LAG_PRIOR = 0.3
_FEWEST_BEATS = 6  # with fewer, a beat's neighbours are just the rest of the city
_CHANGES_PER_TERM = 10
_HELD_AT_ZERO = 1e12


def forecast_by_lags(
    options: "SpatialLag",
    history: zf.History,
    city: zf.City,
    ahead: int,
    draws: int,
    rng: np.random.Generator,
) -> zf.Forecast:
    if not history.rates.any():
        return no_demand(history, ahead, draws)
    with threadpool_limits(1, "blas"):
        panel = Panel.of(history, city, ahead)
        space = Space.of(city, panel.active)
        last, past = panel.periods[-1], len(panel.periods)
        steps = panel.future[-1].ordinal - last.ordinal
        periods = (*panel.periods, *(last + step for step in range(1, steps + 1)))
        named = regressors.covariates(history.covariates, panel, periods, options.lags)
        known = regressors.own_season(panel, periods) + named
        columns = np.zeros((len(periods), len(space.points), len(known)))
        for place, regressor in enumerate(known):
            columns[..., place] = regressor.values

        first, *later = panel.values[:, None]
        memories = list(accumulate(later, Memory.then, initial=Memory.starting(first)))
        dynamic = np.concatenate([np.dstack(memory.regressors(space)) for memory in memories])
        usable = _usable(panel)
        changes = centred(np.diff(panel.values, axis=0))[usable]
        design = np.dstack([dynamic[:-1], columns[1:past]])[usable]
        spatial = len(space.points) >= _FEWEST_BEATS
        precision = _precision(design, known, options.shrinkage, spatial)
        kernel = options.kernel if spatial else "none"
        found = estimate(changes, design, space, kernel, precision, panel.usual_variance)
        fit = found.fit
        residuals = changes - fit.estimate[0] * space.around(changes) - design @ fit.estimate[1:]

        coefficients = _coefficients(found, known, precision, space) if len(changes) else {}
        departures = None
        if options.edges == "each" and spatial and len(changes) and space.weights.sum():
            from zoneframe_plugins.predictors.edges import edge_departures

            departures, errors = edge_departures(changes, residuals, fit, space, options.shrinkage)
            ids = np.array(city.beats)[panel.active]
            coefficients |= _by_edge(found, departures, errors, space, ids.tolist())

        total = forecast_total(panel, draws, rng)
        noise = Noise.like(centred(residuals), fit.errors.root(space), fit.freedom, draws, rng)
        drawn = rng.multivariate_normal(fit.estimate, fit.covariance, draws, method="cholesky")
        drawn[:, 0] = np.clip(drawn[:, 0], -STRONGEST_LAG, STRONGEST_LAG)
        size = math.sqrt(fit.variance)
        future = columns[past:] * _waning(panel.years(periods[past:]), known, named)
        centre = paths(memories[-1], fit.estimate[None], future, space, departures, lambda: 0.0)
        spread = paths(memories[-1], drawn, future, space, departures, lambda: size * noise.draw())
        mean = np.concatenate(list(centre)[-ahead:])
        scenarios = np.stack(list(spread)[-ahead:], axis=1)

    return zf.Forecast(
        mean=panel.shared_out(np.exp(total.centre), mean, fit.variance if len(changes) else 0),
        scenarios=panel.shared_out(np.exp(total.draws), scenarios),
        coefficients=total.coefficients | coefficients,
        warnings=(*panel.warnings, *_caveats(history, panel, named, changes, spatial)),
    )


def _usable(panel: Panel) -> zf.Bools:
    """Changes across a gap are larger than the rest, so they count only if there are no others."""
    adjacent = np.diff([period.ordinal for period in panel.periods]) == 1
    return np.asarray(adjacent if adjacent.any() else ~adjacent)


def _precision(design: zf.Floats, known: list[Known], shrinkage: float, spatial: bool) -> zf.Floats:
    priors = np.array([_LAG_PRIOR, *DYNAMIC.values(), *(each.prior for each in known)])
    # Without shrinkage, a regressor that never varied would have no bounds at all.
    varied = np.append(len(design) > 0, np.abs(design).sum(axis=(0, 1)) > 1e-9)
    precision = np.where(varied, max(shrinkage, 1e-2), max(shrinkage, 1)) / priors**2
    if not spatial:
        names = ["neighbours", *DYNAMIC]
        precision[np.flatnonzero([name.startswith("neighbours") for name in names])] = _HELD_AT_ZERO
    return np.asarray(precision)


def _waning(years: zf.Floats, known: list[Known], named: list[Known]) -> zf.Floats:
    """A covariate's push weakens after the first year, or it would compound without end."""
    rates = np.array([0.8 if each in named else 1.0 for each in known])
    return np.asarray(rates ** np.maximum(years - 1, 0)[:, None, None])


def _coefficients(
    found: Estimate, known: list[Known], precision: zf.Floats, space: Space
) -> Coefficients:
    fit = found.fit
    names = ["neighbours", *DYNAMIC, *(each.name for each in known)]
    table = {
        # The model is fitted to changes, and the paper's β₀ is the weight of last period's value.
        name: (float(value) + (name == "last period"), float(error))
        for name, value, error, held in zip(
            names, fit.estimate, found.standard_errors, precision == _HELD_AT_ZERO, strict=True
        )
        if not held
    }
    size = math.sqrt(fit.variance)
    table["error size"] = size, size / math.sqrt(2 * fit.freedom)
    if fit.errors.share:
        table["error share in common"] = fit.errors.share, found.share_error
        table[f"error range, {space.unit}"] = fit.errors.reach, found.reach_error
    return table


def _by_edge(
    found: Estimate, departures: Any, errors: zf.Floats, space: Space, ids: list[str]
) -> Coefficients:
    from scipy.sparse import coo_array

    pooled = coo_array(space.weights)
    rows, columns = pooled.coords
    values = found.fit.estimate[0] * pooled.data + departures[rows, columns]
    errors = np.hypot(errors, found.standard_errors[0] * pooled.data)
    return {
        f"edge {ids[source]} to {ids[target]}": (float(value), float(error))
        for target, source, value, error in sorted(zip(rows, columns, values, errors, strict=True))
    }


def _caveats(
    history: zf.History, panel: Panel, named: list[Known], changes: zf.Floats, spatial: bool
) -> list[str]:
    caveats = []
    seasons = panel.periods[0].seasons
    if not spatial:
        caveats.append(
            f"Fewer than {_FEWEST_BEATS} beats have demand, which is too few to tell neighbours "
            "from the rest of the city, so the forecast has no spatial terms."
        )
    if seasons > 1 and len(panel.periods) < 2 * seasons:
        caveats.append(
            "With under two years of history, seasons are hard to tell from growth, so the "
            "forecast shrinks them toward none."
        )
    used = {each.name.rpartition(", ")[0] for each in named}
    if idle := sorted(set(history.covariates) - used):
        caveats.append(
            f"The forecast leaves out {', '.join(idle)}: a covariate must differ between beats, "
            "and needs two periods of demand or more."
        )
    if len(named) * _CHANGES_PER_TERM > changes.size:
        caveats.append(
            f"{changes.size:,} observed changes are too few for {len(named)} covariate terms, so "
            "these are shrunk hard toward no effect. Name fewer covariates, or set lags = 0."
        )
    return caveats
