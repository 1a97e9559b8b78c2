"""A study's forecast as `zoneframe predict` gives it: by beat, by zone and for the city."""

from typing import Any

import attrs
import numpy as np

from zoneframe.errors import InputError
from zoneframe.evaluation.forecast import forecast_of
from zoneframe.formats.json_text import plain_values
from zoneframe.model.arrays import Floats
from zoneframe.model.ids import natural_key
from zoneframe.model.results.plain import coefficients_dict
from zoneframe.model.study_data import StudyData
from zoneframe.plugin.defaults import BASELINE_PREDICTOR
from zoneframe.plugin.method import Method


def prediction_of(data: StudyData, method: Method) -> dict[str, Any]:
    """The design period's forecast, as totals for that period."""
    history, warnings = data.history, list(data.audit.warnings)
    if history is None:
        raise InputError(
            "A forecast needs demand by period. Name the period column under [demand], "
            "or give a dispatch log under [calls]."
        )
    if method.predictor is None:
        method = attrs.evolve(
            method, predictor=method.registry.build("predictor", BASELINE_PREDICTOR)
        )
        warnings.append(
            "The study has no [predictor], so this repeats the latest period, which is what its "
            'plans are designed for. To forecast, add [predictor] with use = "spatial-lag".'
        )
    forecast, period = forecast_of(history, data.city, method), history.periods[-1] + method.ahead
    assert forecast is not None

    def interval(mean: float, low: float, high: float) -> dict[str, float]:
        ends = {"mean": mean, "low": min(low, mean), "high": max(high, mean)}
        return {key: float(rate * period.years) for key, rate in ends.items()}

    def summed(members: Floats) -> dict[str, float]:
        low, high = np.quantile(forecast.scenarios[:, -1] @ members, [0.05, 0.95])
        return interval(float(forecast.mean[-1] @ members), low, high)

    beats, current = data.city.beats, data.current or {}
    zone_of = np.array([current.get(beat) for beat in beats])
    ends = zip(beats, forecast.mean[-1], forecast.low[-1], forecast.high[-1], strict=True)
    return {
        "period": str(period),
        "measure": history.measure,
        "predictor": method.registry.name_of(method.predictor),
        "beats": {beat: interval(*rates) for beat, *rates in ends},
        "zones": {
            zone: summed(1.0 * (zone_of == zone))
            for zone in sorted(set(current.values()), key=natural_key)
        },
        "total": summed(np.ones(len(beats))),
        "coefficients": plain_values(coefficients_dict(forecast)),
        "warnings": [*warnings, *forecast.warnings],
    }
