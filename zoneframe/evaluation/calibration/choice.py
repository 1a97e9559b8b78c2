"""Chooses among the models of a surface: one to use, and the rivals that fit as well.

A model's misfit is chi-squared. No three parameters describe a real city, so each mean's
variance has a share for that. A few zones say little about its size, so it is averaged over:
taking it as known would make the ranges too narrow.
"""

from collections.abc import Collection, Sequence

import attrs
import numpy as np

from zoneframe.evaluation.calibration.cells import Parts
from zoneframe.evaluation.calibration.evidence import Evidence
from zoneframe.evaluation.calibration.measures import by_priority
from zoneframe.evaluation.calibration.surface import Surface, wait_means
from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.patrol import ByPriority

TYPICAL = {"handling_minutes": 5.0, "out_of_service": 0.25, "held_share": 0.5}
"""Among the models that fit, the one used is the likeliest if each parameter is exponential
with this mean. That decides only what the data leave open, and prefers few parameters."""
WAIT_PARAMETERS = tuple(TYPICAL)

_AS_GOOD = 6.0
"""The 95% point of chi-squared with two degrees of freedom."""
_USUAL_MISFIT = 0.05
_MISFITS = np.geomspace(0.01, 2, 20)
"""The model's own error may be any of these shares of a mean. Its prior is worth one mean."""
_CITY_MISFIT = 0.015
_RIVALS = 10


@attrs.frozen(eq=False, kw_only=True)
class Choice:
    """Values of the free parameters, by name."""

    best: dict[str, ByPriority]
    rivals: list[dict[str, ByPriority]]
    ranges: dict[str, tuple[float, float]]


def choose(
    surface: Surface, evidence: Evidence, parts: Parts, free: Collection[str], names: Sequence[str]
) -> Choice:
    """`names` are the priorities."""
    means = wait_means(evidence)
    handling = np.zeros(surface.held.shape)
    if "handling_minutes" in free:
        handling += (means[1].values - surface.means[1]).clip(0, 1440)
    errors = [
        modelled
        - each.values
        + (handling @ (each.weights @ parts.priority_mix).T) * (each is not evidence.queued)
        for each, modelled in zip(means, surface.means, strict=True)
    ]
    misfit = _misfit(errors, evidence)
    fitting = np.flatnonzero(misfit <= misfit.min() + _AS_GOOD)

    mix = means[0].weights[0] @ parts.priority_mix
    each = dict(zip(TYPICAL, (handling, surface.away[:, None], surface.held), strict=True))
    each = {name: values[fitting] for name, values in each.items() if name in free}
    overall = {n: v @ mix if v.shape[1] > 1 else v[:, 0] for n, v in each.items()}
    sizes = np.transpose([values / TYPICAL[name] for name, values in overall.items()])

    def model(row: int) -> dict[str, ByPriority]:
        return {name: by_priority(values[row].tolist(), names) for name, values in each.items()}

    best = int((misfit[fitting] + 2 * sizes.sum(axis=1)).argmin())
    return Choice(
        best=model(best),
        rivals=[model(row) for row in _furthest_apart(sizes, best)],
        ranges={name: (float(v.min()), float(v.max())) for name, v in overall.items()},
    )


def _misfit(errors: list[Floats], evidence: Evidence) -> Floats:
    """Minus twice the log of the likelihood, averaged over the model's own error."""
    means = wait_means(evidence)
    city, shares = means[0], _MISFITS[:, None]
    wait = max(float(city.values[0]), 0.01)
    total = errors[0] ** 2 / (city.variances[0] + (_CITY_MISFIT * wait) ** 2)
    total = total + (_USUAL_MISFIT / _MISFITS) ** 2 + 2 * np.log(_MISFITS)
    for each, error in zip(means[1:], errors[1:], strict=True):
        if each is city:
            continue
        scale = each.values + 0.05 if each is evidence.queued else np.maximum(each.values, wait)
        variances = each.variances + (shares * scale) ** 2
        total += error**2 @ (1 / variances).T
        # Handling absorbs the priorities' errors and one of the details', which so tell nothing.
        telling = 0 if each is means[1] else len(each) - (each is means[2])
        total += np.log(variances).sum(axis=1) * max(telling, 0) / max(len(each), 1)
    return np.asarray(-2 * np.logaddexp.reduce(-total / 2, axis=1))


def _furthest_apart(sizes: Floats, best: int) -> Ints:
    """The rows at each parameter's ends, and then those least like any chosen so far."""
    scaled = sizes / np.maximum(np.ptp(sizes, axis=0), 1e-9)
    rows = list(dict.fromkeys([best, *sizes.argmin(axis=0), *sizes.argmax(axis=0)]))
    while len(rows) <= _RIVALS:
        apart = np.abs(scaled[:, None] - scaled[rows]).sum(axis=2).min(axis=1)
        if apart.max() < 0.05:
            break
        rows.append(apart.argmax())
    return np.array(rows[1:], dtype=np.int64)
