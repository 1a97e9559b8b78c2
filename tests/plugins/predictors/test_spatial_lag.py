import attrs
import numpy as np
import pytest

import zoneframe as zf
from histories import forecast, neighbour_means, wandering, yearly
from towns import grid_city

CITY = grid_city(6, 8)
WEIGHTS = neighbour_means(CITY)


def from_the_papers_model(years, edges, last=0.6, pushes=0.0, seed=0):
    """y_t = A y_t + β₀ y_(t−1) + pushes + ε, for logarithms of large rates."""
    rng = np.random.default_rng(seed)
    values = [rng.normal(0, 0.2, 48)]
    for push in np.broadcast_to(pushes, (years, 48))[1:]:
        shocks = last * values[-1] + push + rng.normal(0, 0.05, 48)
        values.append(np.linalg.solve(np.eye(48) - edges, shocks))
    return 1e6 * np.exp(values)


def miss(found, actual):
    return np.mean(np.abs(found.mean[-1] / actual - 1))


def test_it_recovers_the_papers_coefficients():
    history = yearly(from_the_papers_model(60, 0.3 * WEIGHTS))
    fitted = forecast("spatial-lag", history, CITY, kernel="none", shrinkage=0).coefficients
    # In changes, the paper's ρWy_t is ρWΔy_t + ρWy_(t−1).
    truth = {"neighbours": 0.3, "last period": 0.6, "neighbours' last period": 0.3}
    for name, value in (truth | {"gap to recent mean": 0}).items():
        estimate, error = fitted[name]
        assert abs(estimate - value) < 3 * error < 0.2, name
    assert fitted["error size"][0] == pytest.approx(0.05, rel=0.1)


def test_it_smooths_passing_noise():
    rng = np.random.default_rng(0)
    truth = rng.uniform(20, 200, 48)
    history = yearly(rng.poisson(truth, (10, 48)))
    errors = [miss(forecast(n, history, CITY), truth) for n in ("spatial-lag", "last-period")]
    assert errors[0] < 0.6 * errors[1]


def test_strong_shrinkage_keeps_each_beats_share():
    rates = from_the_papers_model(8, 0.3 * WEIGHTS)
    mean = forecast("spatial-lag", yearly(rates), CITY, shrinkage=1e6).mean[0]
    assert mean / mean.sum() == pytest.approx(rates[-1] / rates[-1].sum(), rel=1e-3)


@pytest.mark.parametrize(("frequency", "seasons"), [("quarter", 4), ("month", 12)])
def test_it_learns_the_citys_seasons_and_a_beats_own(frequency, seasons):
    rng = np.random.default_rng(0)
    wave = np.sin(2 * np.pi * np.arange(6 * seasons) / seasons)
    truth = 40_000 * np.exp(np.outer(wave, rng.normal(0.2, 0.1, 48)))
    periods = [zf.Period(2010, 0, frequency) + step for step in range(5 * seasons)]
    history = zf.History(periods=periods, rates=rng.poisson(truth[:-seasons] / 12) * 12)
    found = forecast("spatial-lag", history, CITY, ahead=seasons)
    assert found.mean.sum(axis=1) == pytest.approx(truth[-seasons:].sum(axis=1), rel=0.02)
    assert np.abs(found.mean / truth[-seasons:] - 1).mean() < 0.03


def test_it_stays_stable_far_ahead_of_an_explosive_past():
    rates = from_the_papers_model(6, 0 * WEIGHTS, last=1.25)
    found = forecast("spatial-lag", yearly(rates), CITY, ahead=40)
    assert np.log(found.mean[0]).std() > 1.15 * np.log(rates[-1]).std()
    assert np.log(found.mean[-1]).std() < 2 * np.log(rates[-1]).std()
    assert found.mean[-1] == pytest.approx(found.mean[-2], rel=0.02)


def test_a_lagged_covariate_is_found_and_used_only_if_lags_reach_it():
    permits = np.random.default_rng(5).normal(size=(13, 48))
    rates = from_the_papers_model(12, 0 * WEIGHTS, last=1, pushes=0.1 * permits[:-1])
    known = {"permits": dict(enumerate(permits, start=2009))}
    history = yearly(rates[:-1], covariates=known)

    def error(**options):
        return miss(forecast("spatial-lag", history, CITY, **options), rates[-1])

    assert error() < 0.6 * min(error(lags=0), error(covariates=False))
    fitted = forecast("spatial-lag", history, CITY).coefficients
    # 0.1 c_(t−1) is 0.1 c_t − 0.1 (c_t − c_(t−1)), and that change has deviation √2.
    assert fitted["permits, value"][0] == pytest.approx(0.1, abs=0.015)
    assert fitted["permits, change"][0] == pytest.approx(-0.141, abs=0.02)


def test_too_many_covariates_are_shrunk_and_pointed_out():
    rng = np.random.default_rng(0)
    rates = wandering(48, 2, seed=0)
    noise = {f"x{number}": {0: rng.normal(size=48)} for number in range(60)}
    plain = forecast("spatial-lag", yearly(rates), CITY)
    crowded = forecast("spatial-lag", yearly(rates, covariates=noise), CITY)
    assert miss(crowded, plain.mean[0]) < 0.02
    assert "too few for 60 covariate terms" in crowded.warnings[-1]


def test_a_covariate_that_is_the_same_everywhere_is_pointed_out():
    covariates = {"flat": {0: np.full(48, 0.1)}, "gappy": {0: np.append(np.arange(47), np.nan)}}
    found = forecast("spatial-lag", yearly(wandering(48, 5, 0), covariates=covariates), CITY)
    assert [text.partition(":")[0] for text in found.warnings] == ["The forecast leaves out flat"]


def test_a_coefficient_per_edge_leaves_the_pooled_one_only_on_evidence():
    edges = 0.2 * WEIGHTS
    edges[9, 10] = edges[10, 9] = 0.22
    edges[20, 21] = edges[21, 20] = -0.12
    shocks = np.random.default_rng(0).normal(0, 0.02, (48, 400))
    rates = 1e6 * np.exp(np.cumsum(np.linalg.solve(np.eye(48) - edges, shocks).T, axis=0))
    pairs = "b10 to b9", "b21 to b20", "b27 to b28"

    def fitted(years, shrinkage):
        history = yearly(rates[:years], first=1600)
        options = {"edges": "each", "kernel": "none", "shrinkage": shrinkage}
        found = forecast("spatial-lag", history, CITY, **options).coefficients
        return [found[f"edge {pair}"][0] for pair in pairs]

    assert fitted(400, 0.2) == pytest.approx([0.22, -0.12, 0.05], abs=0.06)
    assert np.ptp(fitted(3, 1)) < 0.02


def test_a_town_of_four_beats_has_no_spatial_terms():
    found = forecast("spatial-lag", yearly(wandering(4, 6, 0)), grid_city(2, 2))
    assert "no spatial terms" in found.warnings[0]
    assert not [name for name in found.coefficients if "neighbours" in name]


def test_the_order_of_beats_does_not_matter():
    rates, order = wandering(48, 5, 0), np.random.default_rng(0).permutation(48)
    shuffled = attrs.evolve(
        CITY, edges=np.argsort(order)[CITY.edges], centroids_km=CITY.centroids_km[order]
    )
    expected = forecast("spatial-lag", yearly(rates), CITY).mean[:, order]
    assert forecast("spatial-lag", yearly(rates[:, order]), shuffled).mean == pytest.approx(
        expected
    )
