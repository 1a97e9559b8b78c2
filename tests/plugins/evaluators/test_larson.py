import numpy as np
import pytest

import zoneframe as zf
from queues import SERVICE_MINUTES, random_zone
from zoneframe_plugins.evaluators.approximate import solver

larson = zf.plugin("evaluator", "larson")
hypercube = zf.plugin("evaluator", "hypercube")


@pytest.mark.parametrize("utilization", [0.2, 0.45, 0.7])
@pytest.mark.parametrize("units", [[1] * 5, [1] * 10, [1] * 15, [2] * 6, [0, 1, 3, 2] * 2])
def test_close_to_exact(units, utilization):
    for seed in range(50, 53):
        zone = random_zone(len(units), utilization, seed, units)
        found, exact = larson.evaluate(zone), hypercube.evaluate(zone)
        assert found.travel_minutes == pytest.approx(exact.travel_minutes, rel=0.02)
        assert found.busy == pytest.approx(exact.busy, abs=0.03)
        assert found.dispatch_fractions.sum() == pytest.approx(1, abs=1e-9)
        assert (found.method, found.warnings) == ("larson", ())


@pytest.mark.parametrize("units", [[1], [0, 3], [6]])
def test_exact_where_there_is_nothing_to_approximate(units):
    zone = random_zone(len(units), 0.6, units=units)
    found, exact = larson.evaluate(zone), hypercube.evaluate(zone)
    assert found.busy == pytest.approx(exact.busy, abs=1e-7)
    assert found.response_minutes == pytest.approx(exact.response_minutes, rel=1e-7)


def test_fixed_point_is_the_answer_for_its_own_service_time():
    zone = random_zone(25, 0.6)
    found = larson.evaluate(zone)
    again = zf.plugin("evaluator", "larson", service_minutes=28 + found.travel_minutes)
    assert again.evaluate(zone).busy == pytest.approx(found.busy, abs=1e-7)


@pytest.mark.parametrize("utilization", [0.001, 0.5, 0.999])
def test_two_hundred_units_agree_with_simulation(utilization):
    mix = np.random.default_rng(0).lognormal(size=200) * (np.arange(200) % 9 > 0)
    zone = random_zone(200, utilization, mix=mix)
    found = zf.plugin("evaluator", "larson", service_minutes=SERVICE_MINUTES).evaluate(zone)
    played = zf.plugin("evaluator", "simulation", service_minutes=SERVICE_MINUTES, calls=200_000)
    assert not found.warnings
    assert found.busy.sum() == pytest.approx(200 * utilization)
    assert found.travel_minutes == pytest.approx(played.evaluate(zone).travel_minutes, rel=0.05)


def test_says_when_it_does_not_converge(monkeypatch):
    monkeypatch.setattr(solver, "MOST_ROUNDS", 3)
    assert "did not converge" in larson.evaluate(random_zone(8)).warnings[0]


def test_refuses_an_absurd_number_of_units():
    with pytest.raises(zf.InputError, match="20,000 units"):
        larson.evaluate(random_zone(20, units=1000))
