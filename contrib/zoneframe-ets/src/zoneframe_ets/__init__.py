"""A seasonal zoneframe predictor on statsmodels' exponential smoothing."""

import attrs
import numpy as np

import zoneframe as zf

ZONEFRAME_API = 1

__all__ = ["Ets"]


@attrs.frozen(kw_only=True)
class Ets:
    """Exponential smoothing of each beat, with its own seasons."""

    seasonal: bool = True
    """Fit a season to each quarter or month. It takes two years of history."""
    trend: bool = False
    """Fit a damped trend. It takes ten periods."""

    def predict(
        self,
        history: zf.History,
        city: zf.City,
        *,
        ahead: int,
        draws: int,
        rng: np.random.Generator,
    ) -> zf.Forecast:
        from zoneframe_ets.smoothing import forecast

        return forecast(history, self.seasonal, self.trend, ahead, draws, rng)


@zf.hookimpl
def zoneframe_predictors() -> dict[str, type[zf.Predictor]]:
    return {"ets": Ets}
