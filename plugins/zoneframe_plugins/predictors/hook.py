"""Offers the built-in predictors by name."""

import zoneframe as zf
from zoneframe_plugins.predictors.last_period import LastPeriod
from zoneframe_plugins.predictors.spatial_lag import SpatialLag
from zoneframe_plugins.predictors.trend import Trend


@zf.hookimpl
def zoneframe_predictors() -> dict[str, type[zf.Predictor]]:
    return {"spatial-lag": SpatialLag, "last-period": LastPeriod, "trend": Trend}
