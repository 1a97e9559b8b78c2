"""Fits z_t = ρ W z_t + X_t β + a level for each period + ε_t, by maximum likelihood.

Cov ε_t = σ² ((1 − s) I + s K(distance / range)), and periods are independent. Normal priors about
zero on ρ and β penalise the likelihood. It is the likelihood of the contrasts between beats, since
fitting each period's level would bias ρ and the range down. In a large city K is cut into blocks.
"""

import math
from collections.abc import Iterator

import attrs
import numpy as np
from numpy.polynomial import Chebyshev

import zoneframe as zf
from zoneframe_plugins.predictors.space import Space

STRONGEST_LAG = 0.9
_LAGS = np.linspace(-STRONGEST_LAG, STRONGEST_LAG, 3601)
_RANGES = 2 ** np.arange(-0.5, 4.1, 0.5)  # in spacings between beats
_SHARES = (0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.75, 0.9, 0.98)
_PRIOR_CHANGES = 2  # how many observations the usual variance counts for


@attrs.frozen(eq=False)
class Errors:
    """The correlation of errors between beats."""

    kernel: str
    share: float = 0.0
    """s: the part of the variance that nearby beats have in common."""
    reach: float = 1.0

    def correlation(self, space: Space) -> zf.Floats:
        identity = np.eye(len(space.points))
        if not self.share:
            return identity
        return (1 - self.share) * identity + self.share * space.correlation(self.kernel, self.reach)

    def root(self, space: Space) -> zf.Floats | None:
        """L with LL' the correlation, or None where that is the identity."""
        return np.asarray(np.linalg.cholesky(self.correlation(space))) if self.share else None


@attrs.frozen(eq=False, kw_only=True)
class Fit:
    estimate: zf.Floats
    """ρ, then β."""
    covariance: zf.Floats
    """Of the estimate, given `errors`."""
    variance: float
    """σ², corrected for the parameters fitted."""
    freedom: float
    errors: Errors
    log_likelihood: float
    """Penalised, and up to a constant."""


@attrs.frozen(eq=False)
class Estimate:
    """The best fit, and standard errors that allow for not knowing the errors' correlation."""

    fit: Fit
    standard_errors: zf.Floats
    share_error: float
    reach_error: float


def estimate(
    changes: zf.Floats,
    regressors: zf.Floats,
    space: Space,
    kernel: str,
    precision: zf.Floats,
    usual_variance: float,
) -> Estimate:
    """`changes` is z by period and beat; `regressors` is X by period, beat and column.

    `precision` is one over the prior variance of ρ and of each β.
    """
    periods, beats = changes.shape
    data = np.dstack([changes, space.around(changes), regressors])
    # The level is W's eigenvector of eigenvalue 1, as far as beats have neighbours.
    level = space.weights.sum() / beats * np.log(1 - _LAGS)
    jacobian = periods * (_log_determinant(space)(_LAGS) - level)
    contrasts = periods * (beats - 1)
    fits = [
        _fit(gram, contrasts, jacobian - periods * volume / 2, precision, usual_variance, errors)
        for errors, gram, volume in _whitened(data, space, kernel)
    ]
    scores = np.array([fit.log_likelihood for fit in fits])
    best = fits[int(np.argmax(np.round(scores - scores[0], 6)))]
    weights = np.exp(scores - scores.max())

    def spread(squares: list[zf.Floats] | list[float]) -> zf.Floats:
        return np.asarray(np.sqrt(np.average(squares, axis=0, weights=weights)))

    return Estimate(
        best,
        spread([(fit.estimate - best.estimate) ** 2 + np.diag(fit.covariance) for fit in fits]),
        float(spread([(fit.errors.share - best.errors.share) ** 2 for fit in fits])),
        float(spread([(fit.errors.reach - best.errors.reach) ** 2 for fit in fits])),
    )


def _log_determinant(space: Space) -> Chebyshev:
    """log |I − ρW| as a function of ρ."""
    exact = np.vectorize(space.log_determinant, otypes=[float])
    return Chebyshev.interpolate(exact, 24, domain=[-STRONGEST_LAG, STRONGEST_LAG])


def _whitened(
    data: zf.Floats, space: Space, kernel: str
) -> Iterator[tuple[Errors, zf.Floats, float]]:
    """For each candidate correlation R: the contrasts' cross-products and log determinant."""
    periods, beats, columns = data.shape
    by_beat = np.column_stack([np.ones(beats), data.transpose(1, 0, 2).reshape(beats, -1)])

    def gram(white: zf.Floats) -> zf.Floats:
        level, rest = white[:, 0], white[:, 1:]
        rest = (rest - np.outer(level, level @ rest / (level @ level))).reshape(-1, columns)
        return np.asarray(rest.T @ rest)

    yield Errors(kernel), gram(by_beat), 0.0
    if kernel == "none" or not periods:
        return
    blocks = space.blocks()
    for reach in (space.spacing * _RANGES).tolist():
        spectra = [np.linalg.eigh(space.correlation(kernel, reach, block)) for block in blocks]
        eigenvalues = np.concatenate([values for values, _ in spectra])
        rotated = np.vstack(
            [
                vectors.T @ by_beat[block]
                for (_, vectors), block in zip(spectra, blocks, strict=True)
            ]
        )
        for share in _SHARES:
            variances = 1 - share + share * eigenvalues
            white = rotated / np.sqrt(variances)[:, None]
            volume = np.log(variances).sum() + np.log(np.mean(white[:, 0] ** 2))
            yield Errors(kernel, share, reach), gram(white), float(volume)


def _fit(
    gram: zf.Floats,
    contrasts: int,
    jacobian: zf.Floats,
    precision: zf.Floats,
    usual_variance: float,
    errors: Errors,
) -> Fit:
    """Given σ², β is linear in ρ, so only ρ needs a search; the two steps alternate."""
    count = contrasts + _PRIOR_CHANGES
    prior_squares = _PRIOR_CHANGES * usual_variance
    variance = (gram[0, 0] + prior_squares) / count
    penalised = jacobian - precision[0] * _LAGS**2 / 2
    for _ in range(8):
        slopes = np.linalg.solve(gram[2:, 2:] + variance * np.diag(precision[1:]), gram[2:, :2])
        left = gram[:2, :2] - gram[:2, 2:] @ slopes
        squares = _LAGS * (_LAGS * left[1, 1] - 2 * left[0, 1])  # less a constant
        place = int(np.argmax(penalised - squares / (2 * variance)))
        found = np.append(_LAGS[place], slopes[:, 0] - _LAGS[place] * slopes[:, 1])
        residual = np.append(1, -found)
        before, variance = variance, (residual @ gram @ residual + prior_squares) / count
        if abs(variance - before) <= 1e-12 * variance:
            break

    information = gram[1:, 1:] / variance
    inner = min(max(place, 1), len(_LAGS) - 2)
    curvature = -np.diff(jacobian[inner - 1 : inner + 2], 2)[0] / (_LAGS[1] - _LAGS[0]) ** 2
    information[0, 0] += max(curvature, 0)
    covariance = np.linalg.inv(information + np.diag(precision))
    freedom = max(count - np.trace(covariance @ information), _PRIOR_CHANGES)
    return Fit(
        estimate=found,
        covariance=(covariance + covariance.T) / 2,
        variance=float(variance * count / freedom),
        freedom=float(freedom),
        errors=errors,
        log_likelihood=jacobian[place] - count * math.log(variance) / 2 - precision @ found**2 / 2,
    )
