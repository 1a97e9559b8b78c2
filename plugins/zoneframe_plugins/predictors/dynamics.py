"""Runs the fitted model forward."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import zoneframe as zf
from zoneframe_plugins.predictors.regressors import DECAYS, DYNAMIC, Memory, centred
from zoneframe_plugins.predictors.space import Space


def paths(
    memory: Memory,
    parameters: zf.Floats,
    known: zf.Floats,
    space: Space,
    departures: Any,
    shocks: Callable[[], zf.Floats | float],
) -> Iterator[zf.Floats]:
    """y in each period ahead, by draw and beat.

    `parameters` has ρ and β for each draw, and `known` is by period ahead, beat and regressor.
    """
    lag, dynamic, fixed = np.split(parameters, [1, 1 + len(DYNAMIC)], axis=1)
    # Coefficients that would feed on themselves fade fast enough to keep the path bounded.
    fade = np.maximum(_growth(lag[:, 0], dynamic), 1)[:, None] ** -2.0
    for columns in known:
        push = fixed @ columns.T + shocks()
        for weight, regressor in zip(dynamic.T, memory.regressors(space), strict=True):
            push = push + weight[:, None] * regressor
        memory = memory.then(
            memory.latest + centred(_spread(centred(push), lag, space, departures))
        )
        yield memory.latest
        dynamic = dynamic * fade


def _spread(push: zf.Floats, lag: zf.Floats, space: Space, departures: Any) -> zf.Floats:
    """Solves z = (ρW + δ) z + push by iteration, since each draw has a ρ of its own."""
    total = echo = np.ascontiguousarray(push.T)
    tolerance = 1e-3 * np.abs(push).mean()
    for _ in range(100):
        if np.abs(echo).mean() <= tolerance:
            break
        echo = lag.T * (space.weights @ echo) + (0 if departures is None else departures @ echo)
        total = total + echo
    return total.T


def _growth(lag: zf.Floats, dynamic: zf.Floats) -> zf.Floats:
    """For each draw, the most that a pattern across beats can grow in a period.

    On an eigenvector of W the model is a recursion in y and its two means. This takes its
    spectral radius at W's extreme and middle eigenvalues.
    """
    level, near_level, recent, long_run, near_recent = dynamic.T
    radii = []
    for eigenvalue in (-1, 0, 1):
        gaps = np.column_stack([recent + eigenvalue * near_recent, long_run])
        change = np.column_stack([level + eigenvalue * near_level + gaps.sum(axis=1), -gaps])
        step = np.tile(np.diag([1.0, *DECAYS]), (len(lag), 1, 1))
        step[:, 1:, 0] = 1 - np.array(DECAYS)
        step[:, 0] += change / (1 - eigenvalue * lag[:, None])
        radii.append(np.abs(np.linalg.eigvals(step)).max(axis=1))
    return np.asarray(np.max(radii, axis=0))
