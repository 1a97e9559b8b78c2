"""What holds of all three predictors."""

import attrs
import numpy as np
import pytest

import zoneframe as zf
from histories import forecast, wandering, yearly
from towns import grid_city

pytestmark = pytest.mark.parametrize("name", ["last-period", "trend", "spatial-lag"])

CITY = grid_city(3, 4)
RATES = wandering(12, 6, seed=1)


def changed(*edits):
    rates = RATES.copy()
    for place, value in edits:
        rates[place] = value
    return yearly(rates)


def months(count):
    return [zf.Period(2020, 0, "month") + step for step in range(count)]


AWKWARD = {
    "one period": (yearly(RATES[:1]), CITY),
    "two periods": (yearly(RATES[:2]), CITY),
    "every other year": (
        zf.History(periods=[zf.Period(year) for year in (2010, 2012, 2014)], rates=RATES[:3]),
        CITY,
    ),
    "constant": (yearly(np.full((4, 12), 500.0)), CITY),
    "sparse": (yearly(np.random.default_rng(0).poisson(0.3, (4, 12))), CITY),
    "tiny amounts": (yearly(RATES * 1e-7), CITY),
    "huge amounts": (yearly(RATES * 1e7), CITY),
    "a new beat": (changed((np.s_[:4, 3], 0)), CITY),
    "a closed beat": (changed((np.s_[4:, 3], 0)), CITY),
    "an empty last period": (changed((np.s_[-1], 0)), CITY),
    "one beat with demand": (changed((np.s_[:, 1:], 0)), CITY),
    "nothing": (yearly(0 * RATES), CITY),
    "six months": (zf.History(periods=months(6), rates=RATES), CITY),
    "no centroids": (yearly(RATES), attrs.evolve(CITY, centroids_km=None)),
    "islands": (yearly(RATES), attrs.evolve(CITY, centroids_km=None, edges=[(0, 1), (4, 5)])),
    "no edges": (yearly(RATES), attrs.evolve(CITY, centroids_km=None, edges=[])),
    "one centroid": (yearly(RATES), attrs.evolve(CITY, centroids_km=np.ones((12, 2)))),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("case", AWKWARD)
def test_an_awkward_history_gives_a_forecast_of_its_own_size(name, case):
    history, city = AWKWARD[case]
    found = forecast(name, history, city, ahead=2, draws=50)
    assert found.scenarios.shape == (50, 2, 12)
    assert found.mean.sum(axis=1).max() <= 3 * history.rates.sum(axis=1).max()
    assert found.mean[0].sum() >= history.rates.sum(axis=1).min() / 3
    assert np.isfinite(list(found.coefficients.values())).all()


def test_a_beat_that_never_had_demand_gets_none(name):
    found = forecast(name, changed((np.s_[:, 5], 0)), CITY)
    assert not found.scenarios[..., 5].any()
    assert np.delete(found.low, 5).all()


def test_a_beat_that_has_closed_is_named_and_not_revived(name):
    found = forecast(name, changed((np.s_[4:, 3], 0)), CITY)
    assert found.mean[0, 3] < 0.02 * RATES[3, 3]
    assert any("lasting break" in text and "b3" in text for text in found.warnings)


def test_the_seed_sets_the_scenarios_and_not_the_mean(name):
    first, again, other = (forecast(name, yearly(RATES), CITY, seed=seed) for seed in (0, 0, 1))
    assert (first.scenarios == again.scenarios).all()
    assert (first.scenarios != other.scenarios).all()
    assert (first.mean == other.mean).all()


def test_scenarios_centre_on_the_mean_and_widen_with_the_horizon(name):
    found = forecast(name, yearly(RATES), CITY, ahead=3, draws=2000)
    assert found.scenarios[:, 0].mean(axis=0) == pytest.approx(found.mean[0], rel=0.03)
    assert (np.diff(((found.high - found.low) / found.mean).mean(axis=1)) > 0).all()


def test_scenarios_carry_the_shock_that_all_beats_share(name):
    def citywide_spread(shock):
        found = forecast(name, yearly(wandering(12, 20, 2, shock, own=0.02)), CITY, draws=1000)
        return np.log(found.scenarios.sum(axis=2)).std()

    assert 0.1 < citywide_spread(0.15) < 0.4
    assert citywide_spread(0.01) < 0.04


def test_intervals_cover_about_nine_in_ten(name):
    held = []
    for seed in range(30):
        rates = wandering(12, 6, seed)
        found = forecast(name, yearly(rates[:-1]), CITY)
        held.append((found.low[0] <= rates[-1]) & (rates[-1] <= found.high[0]))
    assert 0.85 <= np.mean(held) <= 0.96


def test_a_short_history_is_pointed_out(name):
    assert "only 2 periods" in forecast(name, yearly(RATES[:2]), CITY).warnings[0]
    assert not forecast(name, yearly(RATES), CITY).warnings
