"""The checks of a predictor."""

import attrs
import numpy as np
from hypothesis import strategies as st

from zoneframe.errors import InputError
from zoneframe.model.geography.city import City
from zoneframe.model.records.history import Forecast, History
from zoneframe.plugin.checks import check_forecast
from zoneframe.plugin.protocols import Predictor
from zoneframe.testing.snapshots import require_same, unchanged
from zoneframe.testing.strategies import cities, histories
from zoneframe.testing.suite import Suite, check, refusal_allowed, require

_DRAWS = 200
_FURTHEST_FACTOR = 3
"""Less than 4, by which a quarter's count falls short of its yearly rate."""


@attrs.frozen
class _Question:
    history: History
    city: City
    ahead: int

    def put_to(self, plugin: Predictor) -> Forecast:
        rng = np.random.default_rng(0)
        return plugin.predict(self.history, self.city, ahead=self.ahead, draws=_DRAWS, rng=rng)

    def checked(self, forecast: Forecast) -> Forecast:
        return check_forecast(forecast, _DRAWS, self.ahead, len(self.city.beats))


_QUESTIONS = cities(max_beats=6).flatmap(
    lambda city: st.builds(_Question, histories(city), st.just(city), st.sampled_from((2, 1, 3)))
)


class PredictorSuite(Suite):
    """What every predictor must do."""

    kind = "predictor"
    examples = 10

    @check(_QUESTIONS)
    def test_forecasts_are_finite_and_whole(self, plugin: Predictor, case: _Question) -> None:
        case.checked(case.put_to(plugin))

    @check(_QUESTIONS)
    def test_forecasts_are_ordered(self, plugin: Predictor, case: _Question) -> None:
        forecast = case.checked(case.put_to(plugin))
        # Forecast.low and high stretch to hold the mean, so they would hide this fault.
        low, high = np.quantile(forecast.scenarios, [0.05, 0.95], axis=0)
        outside = ~np.isclose(forecast.mean, forecast.mean.clip(low, high))
        if outside.any():
            mean, low, high = (values[outside][0] for values in (forecast.mean, low, high))
            raise InputError(
                f"a mean of {mean:.6g} lies outside the middle 90% of its scenarios, {low:.6g} to "
                f"{high:.6g}. Draw the scenarios around the mean."
            )

    @check(_QUESTIONS)
    def test_forecasts_are_yearly_rates(self, plugin: Predictor, case: _Question) -> None:
        future, past = case.checked(case.put_to(plugin)).mean.mean(), case.history.rates.mean()
        require(
            past / _FURTHEST_FACTOR < future < past * _FURTHEST_FACTOR,
            f"it forecasts {future:.6g} a beat after a steady history of {past:.6g}. "
            "Give rates a year, as the history does, whatever the length of a period.",
        )

    @check(_QUESTIONS)
    def test_copes_with_thin_histories(self, plugin: Predictor, case: _Question) -> None:
        history, count = case.history, len(case.history.periods)
        silent_first_beat = history.rates * (np.arange(len(case.city.beats)) > 0)
        with_gap = [*range(count - 3), count - 2, count - 1]
        for rows in ([0], [0, 1], with_gap):
            periods = tuple(history.periods[row] for row in rows)
            thin = attrs.evolve(history, periods=periods, rates=silent_first_beat[rows])
            answers = []
            with refusal_allowed():
                answers.append(attrs.evolve(case, history=thin).put_to(plugin))
            for forecast in answers:
                case.checked(forecast)

    @check(_QUESTIONS)
    def test_a_seed_repeats(self, plugin: Predictor, case: _Question) -> None:
        first, second = case.put_to(plugin), case.put_to(plugin)
        require_same("forecast", first, second, "Draw all randomness from rng.")

    @check(_QUESTIONS)
    def test_inputs_are_unchanged(self, plugin: Predictor, case: _Question) -> None:
        with unchanged(history=case.history, city=case.city):
            case.put_to(plugin)
