import attrs
import numpy as np
import pytest
from scipy.linalg import block_diag, null_space
from scipy.special import gamma, kv

from histories import neighbour_means
from towns import grid_city
from zoneframe_plugins.predictors import space as space_module
from zoneframe_plugins.predictors.likelihood import estimate
from zoneframe_plugins.predictors.space import KERNELS, Space

CITY = grid_city(8, 10)
SPACE = Space.of(CITY, np.ones(80, dtype=bool))
SLOPES = np.array([0.5, -1.0])
FLAT = np.full(3, 1e-9)


def simulated(periods, lag, correlation, seed=0):
    rng = np.random.default_rng(seed)
    regressors = rng.normal(size=(periods, 80, 2))
    errors = rng.multivariate_normal(np.zeros(80), 0.25 * correlation, periods)
    pushes = regressors @ SLOPES + rng.normal(size=(periods, 1)) + errors
    return np.linalg.solve(np.eye(80) - lag * neighbour_means(CITY), pushes.T).T, regressors


def correlated(kernel, share=0.6, reach=3.0):
    return (1 - share) * np.eye(80) + share * KERNELS[kernel](CITY.distance_km / reach)


@pytest.mark.parametrize("kernel", KERNELS)
def test_it_recovers_known_parameters(kernel):
    changes, regressors = simulated(40, 0.4, correlated(kernel))
    found = estimate(changes, regressors, SPACE, kernel, FLAT, 0.25)
    assert (np.abs(found.fit.estimate - [0.4, *SLOPES]) < 3 * found.standard_errors).all()
    assert found.standard_errors.max() < 0.03
    assert found.fit.variance == pytest.approx(0.25, rel=0.15)
    assert found.fit.errors.share == pytest.approx(0.6, abs=0.16)
    assert 2 < found.fit.errors.reach < 4.5


def test_standard_errors_match_the_spread_over_repeats():
    fits = [
        estimate(*simulated(4, 0.3, np.eye(80), seed), SPACE, "none", FLAT, 0.25)
        for seed in range(60)
    ]
    spread = np.std([found.fit.estimate for found in fits], axis=0)
    assert np.mean([found.standard_errors for found in fits], 0) == pytest.approx(spread, rel=0.2)


@pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")
def test_it_agrees_with_spreg_where_errors_are_independent():
    spreg, libpysal = pytest.importorskip("spreg"), pytest.importorskip("libpysal")
    changes, regressors = simulated(3, 0.5, np.eye(80))
    # The contrasts between beats follow an ordinary lag model, without a constant.
    contrasts = null_space(np.ones((1, 80)))
    weights = block_diag(*[contrasts.T @ neighbour_means(CITY) @ contrasts] * 3)
    data = (contrasts.T @ np.dstack([changes, regressors])).reshape(-1, 3)
    theirs = spreg.ml_lag.BaseML_Lag(
        data[:, :1],
        data[:, 1:],
        libpysal.weights.full2W(weights, silence_warnings=True),
        method="LU",
    )
    ours = estimate(changes, regressors, SPACE, "none", FLAT, float(theirs.sig2.item()))
    assert ours.fit.estimate == pytest.approx(theirs.betas[[2, 0, 1], 0], abs=5e-4)
    # spreg uses the expected information, and this fit the observed.
    assert ours.standard_errors == pytest.approx(np.diag(theirs.vm)[[2, 0, 1]] ** 0.5, rel=0.05)


def test_cutting_a_city_into_blocks_changes_little(monkeypatch):
    changes, regressors = simulated(20, 0.4, correlated("exponential"))
    whole = estimate(changes, regressors, SPACE, "exponential", FLAT, 0.25)
    monkeypatch.setattr(space_module, "_BLOCK", 20)
    assert sorted(np.concatenate(SPACE.blocks())) == list(range(80))
    assert len(SPACE.blocks()) == 4
    cut = estimate(changes, regressors, SPACE, "exponential", FLAT, 0.25)
    assert cut.fit.estimate == pytest.approx(whole.fit.estimate, abs=0.03)


def test_the_matern_kernel_has_smoothness_three_halves():
    distances = np.linspace(0.1, 4, 9)
    scaled = np.sqrt(3) * distances
    expected = 2**-0.5 / gamma(1.5) * scaled**1.5 * kv(1.5, scaled)
    assert KERNELS["matern"](distances) == pytest.approx(expected)


def test_without_centroids_distance_is_in_hops():
    line = attrs.evolve(grid_city(1, 9), centroids_km=None)
    space = Space.of(line, np.ones(9, dtype=bool))
    distances = np.linalg.norm(space.points - space.points[0], axis=1)
    assert distances[1] == pytest.approx(1)
    assert distances == pytest.approx(np.arange(9), rel=0.3)
