"""The forecast that every other must beat."""

import attrs
import numpy as np

import zoneframe as zf


@attrs.frozen
class LastPeriod:
    """Every beat stays at its latest rate."""

    def predict(
        self,
        history: zf.History,
        city: zf.City,
        *,
        ahead: int,
        draws: int,
        rng: np.random.Generator,
    ) -> zf.Forecast:
        from zoneframe_plugins.predictors.linear_rule import forecast_by_rule

        return forecast_by_rule(_latest, history, city, ahead, draws, rng, seasonal=False)


def _latest(past: zf.Floats, future: zf.Floats) -> zf.Floats:
    weights = np.zeros((len(future), len(past)))
    weights[:, -1] = 1
    return weights
