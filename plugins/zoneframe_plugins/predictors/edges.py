"""The paper's coefficient for each edge: α_ij = ρ W_ij + δ_ij, with δ shrunk toward zero."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import minimize

import zoneframe as zf
from zoneframe_plugins.predictors.likelihood import STRONGEST_LAG, Fit
from zoneframe_plugins.predictors.space import Space

_PRIOR = 0.05


def edge_departures(
    changes: zf.Floats, residuals: zf.Floats, fit: Fit, space: Space, shrinkage: float
) -> tuple[Any, zf.Floats]:
    """δ as a sparse matrix shaped like W, and the standard error of each entry.

    It maximises the penalised likelihood with the pooled fit's other parameters held.
    """
    periods, beats = changes.shape
    pooled = sparse.coo_array(space.weights)
    rows, columns = pooled.coords
    inverse = np.linalg.inv(fit.errors.correlation(space)) / fit.variance
    inverse -= np.outer(inverse.sum(axis=1), inverse.sum(axis=0)) / inverse.sum()  # period levels
    changes = changes - changes.mean(axis=1, keepdims=True)
    precision = max(shrinkage, 1e-3) / _PRIOR**2
    base = np.eye(beats) - fit.estimate[0] * pooled.toarray()

    def matrix(departures: zf.Floats) -> Any:
        return sparse.csr_array((departures, (rows, columns)), shape=(beats, beats))

    def cost(departures: zf.Floats) -> tuple[float, zf.Floats]:
        system = base - matrix(departures).toarray()
        errors = residuals - (matrix(departures) @ changes.T).T
        pull = errors @ inverse
        value = (pull * errors).sum() / 2 - periods * np.linalg.slogdet(system)[1]
        slope = periods * np.linalg.inv(system)[columns, rows]
        slope -= (pull[:, rows] * changes[:, columns]).sum(axis=0)
        return value + precision * departures @ departures / 2, slope + precision * departures

    # Within these bounds no row of α sums past 1 in size, so the beats' feedback dies out.
    room = (STRONGEST_LAG + 0.05) * pooled.data
    centre = fit.estimate[0] * pooled.data
    bounds = np.column_stack([-room - centre, room - centre])
    found = minimize(cost, np.zeros(len(rows)), jac=True, method="L-BFGS-B", bounds=bounds).x
    information = np.diag(inverse)[rows] * (changes**2).sum(axis=0)[columns] + precision
    return matrix(found), 1 / np.sqrt(information)
