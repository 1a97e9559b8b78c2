"""The demand of the period in which a table's times were observed."""

import re

import attrs

from zoneframe.errors import InputError, listing
from zoneframe.model.demand import Demand
from zoneframe.model.ids import loose_key
from zoneframe.model.records.history import Forecast, History
from zoneframe.model.records.observed import Observations


def observed_demand(
    observations: Observations, latest: Demand, history: History | None, forecast: Forecast | None
) -> tuple[Demand, tuple[str, ...]]:
    """With no period given: the year in the table's name, or else the one that plans are for."""
    if history is None:
        return attrs.evolve(latest, period=observations.period or latest.period), ()
    rates = dict(zip(map(str, history.periods), history.rates, strict=True))
    for ahead, mean in enumerate(() if forecast is None else forecast.mean, start=1):
        rates[str(history.periods[-1] + ahead)] = mean
    period, warnings = observations.period, tuple[str, ...]()
    if period is not None:
        period = next((name for name in rates if loose_key(name) == loose_key(period)), None)
        if period is None:
            raise InputError(
                f'[calibration]: period is "{observations.period}", for which the study has '
                f"neither demand nor a forecast. Choose from {listing(list(rates)[::-1])}, or "
                "forecast further ahead."
            )
    else:
        years = [year for year in re.findall(r"\d+", observations.source) if year in rates]
        period = years[0] if len(years) == 1 else list(rates)[-1] if forecast else None
        if period is None:
            return latest, ()
        warnings = (
            f"The times in {observations.source} are taken to be those of {period}, and were "
            "fitted under that period's demand. Set period under [calibration] to confirm or "
            "change that.",
        )
    if period == latest.period:
        return latest, warnings
    return attrs.evolve(latest.rescaled(rates[period], history.measure), period=period), warnings
