"""The paper's spatio-temporal model."""

from typing import Literal

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.toolkit import ge, le

Kernel = Literal["exponential", "gaussian", "matern", "none"]


@attrs.frozen(kw_only=True)
class SpatialLag:
    """Each beat follows its own past, its neighbours, the city and any covariates."""

    kernel: Kernel = "exponential"
    """How the correlation of two beats' errors falls with distance. `matern` has ν = 3/2."""
    lags: int = attrs.field(default=1, validator=[ge(0), le(10)])
    """The paper's p: how many earlier years of each covariate count, beside the year itself."""
    edges: Literal["pooled", "each"] = "pooled"
    """One coefficient for all neighbours, or one for each edge, shrunk toward the pooled one."""
    shrinkage: float = attrs.field(default=1.0, validator=[ge(0), le(1e6)])
    """How hard the beats' coefficients are pulled toward no change; 0 is plain likelihood."""
    covariates: bool = True
    """Use the covariates that the study names, if it names any."""

    def predict(
        self,
        history: zf.History,
        city: zf.City,
        *,
        ahead: int,
        draws: int,
        rng: np.random.Generator,
    ) -> zf.Forecast:
        from zoneframe_plugins.predictors.lag_model import forecast_by_lags

        if not self.covariates:
            history = attrs.evolve(history, covariates={})
        return forecast_by_lags(self, history, city, ahead, draws, rng)
