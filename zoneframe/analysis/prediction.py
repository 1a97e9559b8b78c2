"""A study's forecast as `zoneframe predict` gives it: by beat, by zone and for the city."""

from typing import Any

import attrs
import numpy as np

from zoneframe.errors import InputError
from zoneframe.io.result_json import coefficients_dict, plain_values
from zoneframe.study import Study
from zoneframe.values.arrays import Floats
from zoneframe.values.ids import natural_key


def prediction_of(study: Study) -> dict[str, Any]:
    """The design period's forecast, as totals for that period."""
    history, warnings = study.history, list(study.audit.warnings)
    if history is None:
        raise InputError(
            "A forecast needs demand by period. Name the period column under [demand], "
            "or give a dispatch log under [calls]."
        )
    if study.predictor is None:
        study = attrs.evolve(study, predictor=study.registry.build("predictor", "last-period"))
        warnings.append(
            "The study has no [predictor], so this repeats the latest period, which is what its "
            'plans are designed for. To forecast, add [predictor] with use = "spatial-lag".'
        )
    forecast, period = study.forecast, history.periods[-1] + study.ahead
    assert forecast is not None

    def interval(mean: float, low: float, high: float) -> dict[str, float]:
        ends = {"mean": mean, "low": min(low, mean), "high": max(high, mean)}
        return {key: float(rate * period.years) for key, rate in ends.items()}

    def summed(members: Floats) -> dict[str, float]:
        low, high = np.quantile(forecast.scenarios[:, -1] @ members, [0.05, 0.95])
        return interval(float(forecast.mean[-1] @ members), low, high)

    beats, current = study.city.beats, study.current or {}
    zone_of = np.array([current.get(beat) for beat in beats])
    ends = zip(beats, forecast.mean[-1], forecast.low[-1], forecast.high[-1], strict=True)
    return {
        "period": str(period),
        "measure": history.measure,
        "predictor": study.registry.name_of(study.predictor),
        "beats": {beat: interval(*rates) for beat, *rates in ends},
        "zones": {
            zone: summed(1.0 * (zone_of == zone))
            for zone in sorted(set(current.values()), key=natural_key)
        },
        "total": summed(np.ones(len(beats))),
        "coefficients": plain_values(coefficients_dict(forecast)),
        "warnings": [*warnings, *forecast.warnings],
    }
