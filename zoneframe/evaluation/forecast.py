"""The demand that plans are designed for."""

import attrs

from zoneframe.errors import InputError
from zoneframe.model.demand import Demand
from zoneframe.model.geography.city import City
from zoneframe.model.records.history import Forecast, History
from zoneframe.plugin.checks import check_forecast
from zoneframe.plugin.method import Method, chosen
from zoneframe.runtime.seeds import stream

_DRAWS = 1000


def forecast_of(history: History | None, city: City, method: Method) -> Forecast | None:
    """The first half of its scenarios is for searching, and the second for judging."""
    if method.predictor is None:
        return None
    if history is None:
        raise InputError(
            "A predictor needs demand by period. Name the period column under [demand], "
            "or remove [predictor]."
        )
    draws = max(_DRAWS, 2 * method.options.scenarios)
    rng = stream(method.options.seed, "forecast")
    with chosen(method, "predictor").blamed() as predictor:
        forecast = predictor.predict(history, city, ahead=method.ahead, draws=draws, rng=rng)
        return check_forecast(forecast, draws, method.ahead, len(city.beats))


def design_demand(observed: Demand, history: History | None, forecast: Forecast | None) -> Demand:
    """As forecast, or else as last observed."""
    if forecast is None or history is None:
        return observed
    demand = observed.rescaled(forecast.mean[-1], history.measure)
    return attrs.evolve(demand, period=str(history.periods[-1] + len(forecast.mean)))
