"""What all three queue evaluators promise, and the closed forms that they share."""

import math
import pickle

import attrs
import numpy as np
import pytest
from scipy.linalg import expm

import zoneframe as zf
from queues import SERVICE_MINUTES, mmc, random_zone
from zoneframe_plugins.evaluators.queueing.response import wait_mixture

fixed = zf.plugin("evaluator", "hypercube", service_minutes=SERVICE_MINUTES)
MINUTES = [[2, 7], [6, 3]]


@pytest.fixture(params=["hypercube", "larson", "simulation"])
def name(request):
    return request.param


@pytest.fixture
def evaluator(name):
    return zf.plugin("evaluator", name, **{"calls": 20_000} if name == "simulation" else {})


def test_needs_travel_times(evaluator):
    with pytest.raises(zf.InputError, match="needs travel times"):
        evaluator.evaluate(zf.Zone(calls_per_hour=[1]))


@pytest.mark.parametrize("minutes", [0, -3, math.inf])
def test_service_minutes_must_be_positive(name, minutes):
    with pytest.raises(zf.InputError, match="service_minutes"):
        zf.plugin("evaluator", name, service_minutes=minutes)


@pytest.mark.parametrize("rate", [1.8, 2, 50])
def test_overloaded_zone_has_workload_and_no_wait(evaluator, rate):
    shares = {"high": 0.1, "low": 0.9}
    zone = zf.Zone(
        calls_per_hour=[rate, rate], on_scene_minutes=30, travel_minutes=MINUTES, priorities=shares
    )
    metrics = evaluator.evaluate(zone)
    load = 2 * rate * 34.5 / 60
    assert metrics.workload_hours == pytest.approx(load * 8760)
    assert (metrics.utilization, metrics.overload) == pytest.approx((load / 2, load - 2))
    assert (metrics.busy.tolist(), metrics.wait_probability) == ([1, 1], 1)
    assert metrics.wait_minutes is metrics.response_minutes is metrics.share_within(9) is None
    assert metrics.priorities["high"].wait_minutes is None


def test_exactly_full_is_overloaded(name):
    zone = zf.Zone(calls_per_hour=[2, 2], travel_minutes=MINUTES)
    metrics = zf.plugin("evaluator", name, service_minutes=30).evaluate(zone)
    assert (metrics.overload, metrics.wait_minutes) == (0, None)


@pytest.mark.parametrize("name", ["hypercube", "larson"])
def test_workload_is_continuous_at_overload(evaluator):
    zone = random_zone(7)
    mix = zone.calls_per_hour / zone.calls_per_hour.sum()
    most = 7 * 60 / (28 + mix @ zone.travel_minutes @ mix)
    under, over = (
        evaluator.evaluate(attrs.evolve(zone, calls_per_hour=mix * most * scale))
        for scale in (1 - 1e-6, 1 + 1e-6)
    )
    assert (under.overloaded, over.overloaded, under.warnings) == (False, True, ())
    assert under.workload_hours == pytest.approx(over.workload_hours, rel=2e-5)


def test_zone_without_calls(evaluator):
    zone = zf.Zone(calls_per_hour=[0, 0], travel_minutes=MINUTES, units=[0, 2], priorities={"1": 1})
    metrics = evaluator.evaluate(zone)
    assert (metrics.workload_hours, metrics.wait_minutes, metrics.overloaded) == (0, 0, False)
    assert metrics.busy.tolist() == [0, 0]
    assert metrics.beat_travel_minutes == pytest.approx([6, 3])
    assert metrics.share_within(4) == pytest.approx(0.5)


def test_zone_without_units(evaluator):
    zone = zf.Zone(calls_per_hour=[1, 1], on_scene_minutes=30, travel_minutes=MINUTES, units=0)
    metrics = evaluator.evaluate(zone)
    assert (metrics.utilization, metrics.wait_minutes, metrics.busy.size) == (None, None, 0)
    assert (metrics.overload, metrics.workload_hours) == pytest.approx((1.15, 1.15 * 8760))
    assert not evaluator.evaluate(attrs.evolve(zone, calls_per_hour=[0, 0])).overloaded


def test_beat_without_calls_still_has_a_travel_time(evaluator):
    zone = zf.Zone(calls_per_hour=[1, 0], travel_minutes=MINUTES)
    assert 3 < evaluator.evaluate(zone).beat_travel_minutes[1] < 7


def test_figures_pickle_and_name_an_unknown_priority(evaluator):
    zone = random_zone(4, priorities={"high": 0.2, "low": 0.8})
    metrics = pickle.loads(pickle.dumps(evaluator.evaluate(zone)))
    assert metrics.share_within(12, "high") > metrics.share_within(12, "low")
    with pytest.raises(zf.InputError, match="Choose from: high, low"):
        metrics.share_within(12, "urgent")


def test_one_beat_is_mmc_with_its_tail():
    metrics = fixed.evaluate(random_zone(1, 0.8, units=3, travel_minutes=[[4]]))
    queued, drain = mmc(2.4, 3)[-1], 0.6 / SERVICE_MINUTES
    assert metrics.wait_minutes == pytest.approx(queued / drain)
    assert metrics.share_within(3.99) == 0
    assert metrics.share_within(4) == pytest.approx(1 - queued)
    assert metrics.share_within(30) == pytest.approx(1 - queued * math.exp(-26 * drain))
    assert metrics.response_percentile(90) == pytest.approx(4 + math.log(queued / 0.1) / drain)
    with pytest.raises(zf.InputError, match="percentile is 900"):
        metrics.response_percentile(900)


def test_priority_waits_are_cobhams():
    shares = {"a": 0.2, "none": 0, "b": 0.3, "c": 0.5}
    metrics = fixed.evaluate(random_zone(4, 0.8, priorities=shares))
    first = mmc(3.2, 4)[-1] * SERVICE_MINUTES / 4
    expected = [first / 0.84, first / 0.84**2, first / (0.84 * 0.6), first / (0.6 * 0.2)]
    assert [each.wait_minutes for each in metrics.priorities.values()] == pytest.approx(expected)
    assert metrics.beat_wait_minutes == pytest.approx([metrics.wait_minutes] * 4)


@pytest.mark.parametrize("priority", [None, "high", "low"])
def test_distribution_has_the_mean_response(priority):
    high = np.array([0.9, 0.1, 0.3])
    zone = random_zone(3, 0.6, units=[2, 0, 1], priorities={"high": high, "low": 1 - high})
    metrics = fixed.evaluate(zone)
    edges = np.unique([0, *zone.travel_minutes.ravel(), *np.geomspace(10, 4000, 12)])
    nodes, weights = np.polynomial.legendre.leggauss(8)
    mean = sum(
        width / 2 * weight * (1 - metrics.share_within(start + width * (node + 1) / 2, priority))
        for start, width in zip(edges, np.diff(edges), strict=False)
        for node, weight in zip(nodes, weights, strict=True)
    )
    figures = metrics.priorities[priority] if priority else metrics
    assert mean == pytest.approx(figures.response_minutes, rel=1e-6)


@pytest.mark.parametrize(
    ("urgent", "through"),
    [(0, 0.5), (0.1, 0.2), (0.1, 0.8), (0.25, 0.5), (0.25, 0.5001), (0.6, 0.6), (0.9, 0.93)],
)
def test_wait_is_the_time_for_the_calls_ahead_to_clear(urgent, through):
    size = 300
    generator = np.eye(size, k=-1) + urgent * np.eye(size, k=1) - (1 + urgent) * np.eye(size)
    ahead = (1 - through) * through ** np.arange(size)
    rates, weights = wait_mixture(urgent, through)
    for time in (0.3, 4, 60):
        waiting = (ahead @ expm(generator * time)).sum()
        assert weights @ np.exp(-rates * time) == pytest.approx(waiting, abs=1e-6)
