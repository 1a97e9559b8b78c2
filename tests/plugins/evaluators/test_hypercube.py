import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import zoneframe as zf
from queues import SERVICE_MINUTES, dense_solution, mmc, random_zone
from zoneframe_plugins.evaluators.exact import solver

fixed = zf.plugin("evaluator", "hypercube", service_minutes=SERVICE_MINUTES)
hypercube = zf.plugin("evaluator", "hypercube")


@st.composite
def zones(draw, ties=True):
    """Any travel times, with beats that have no calls, no unit or several."""
    size = draw(st.integers(1, 5))
    units = draw(st.lists(st.integers(0, 2), min_size=size, max_size=size).filter(any))
    rates = st.one_of(st.just(0.0), st.floats(0.01, 1))
    mix = draw(st.lists(rates, min_size=size, max_size=size).filter(any))
    minutes = st.lists(
        st.integers(0, 4 if ties else 99), min_size=size**2, max_size=size**2, unique=not ties
    )
    travel = np.reshape(draw(minutes), (size, size)) * (1.5 if ties else 0.06)
    return random_zone(
        size, draw(st.floats(0.001, 0.999)), units=units, mix=mix, travel_minutes=travel
    )


def assert_matches(metrics, expected):
    for name, value in vars(expected).items():
        if name == "unit_travel_minutes":  # a ratio, which is noise for a unit that is never sent
            sent = expected.busy > 1e-4
            assert metrics.unit_travel_minutes[sent] == pytest.approx(value[sent], rel=1e-5)
        else:
            assert getattr(metrics, name) == pytest.approx(value, rel=1e-8, abs=1e-8), name


@pytest.mark.parametrize(
    ("evaluator", "busy", "figures"),
    [
        (fixed, [0.352092, 0.441134, 0.373441], [3.851684, 2.520470, 0.132025, 9884.692]),
        (hypercube, [0.338968, 0.428212, 0.359860], [3.811204, 2.194142, 0.121544, 9872.872]),
    ],
)
def test_worked_example(evaluator, busy, figures):
    metrics = evaluator.evaluate(
        zf.Zone(
            calls_per_hour=[0.6, 0.9, 0.5],
            on_scene_minutes=30,
            travel_minutes=[[2, 6, 10], [6, 3, 5], [10, 5, 2.5]],
        )
    )
    names = ["travel_minutes", "wait_minutes", "wait_probability", "workload_hours"]
    assert metrics.busy == pytest.approx(busy, abs=1e-6)
    assert [getattr(metrics, name) for name in names] == pytest.approx(figures, 1e-7, 1e-6)
    assert (metrics.method, metrics.warnings) == ("hypercube", ())


@pytest.mark.parametrize("utilization", [0.001, 0.02, 0.5, 0.95, 0.999])
@pytest.mark.parametrize("size", range(1, 11))
def test_matches_a_dense_solve(size, utilization):
    zone = random_zone(size, utilization)
    assert_matches(fixed.evaluate(zone), dense_solution(zone, SERVICE_MINUTES))


def test_matches_a_dense_solve_at_twelve_units():
    zone = random_zone(12, 0.6)
    assert_matches(fixed.evaluate(zone), dense_solution(zone, SERVICE_MINUTES))


@given(zones())
def test_matches_a_dense_solve_on_awkward_zones(zone):
    metrics = fixed.evaluate(zone)
    assert not metrics.warnings
    assert_matches(metrics, dense_solution(zone, SERVICE_MINUTES))


@pytest.mark.parametrize("utilization", [0.02, 0.4, 0.95])
@pytest.mark.parametrize("units", [[1], [1] * 7, [3, 0, 2, 2], [0, 6]])
def test_fixed_point_matches_a_dense_solve(units, utilization):
    on_scene = np.linspace(20, 28, len(units))
    zone = random_zone(len(units), utilization, units=units, on_scene_minutes=on_scene)
    assert_matches(hypercube.evaluate(zone), dense_solution(zone))


@given(zones())
def test_probabilities_add_up_and_busy_counts_are_mmc(zone):
    metrics = hypercube.evaluate(zone)
    states, count = metrics.state_probabilities, int(zone.units.sum())
    assert states.min() >= 0
    assert states.sum() == pytest.approx(1, abs=1e-12)
    assert metrics.dispatch_fractions.min() >= 0
    assert metrics.dispatch_fractions.sum() == pytest.approx(1, abs=1e-12)
    layers = np.bincount(np.bitwise_count(np.arange(2**count)), states)
    assert layers == pytest.approx(mmc(metrics.workload_hours / 8760, count), abs=1e-8)


@given(zones(ties=False), st.randoms())
def test_relabelling_beats_changes_nothing(zone, random):
    order = random.sample(range(len(zone.units)), len(zone.units))
    shuffled = zf.Zone(
        calls_per_hour=zone.calls_per_hour[order],
        on_scene_minutes=zone.on_scene_minutes[order],
        travel_minutes=zone.travel_minutes[np.ix_(order, order)],
        units=zone.units[order],
    )
    before, after = hypercube.evaluate(zone), hypercube.evaluate(shuffled)
    homes = np.repeat(np.arange(len(order)), zone.units)
    units = np.concatenate([np.flatnonzero(homes == beat) for beat in order])
    assert after.busy == pytest.approx(before.busy[units], abs=1e-8)
    assert after.beat_travel_minutes == pytest.approx(before.beat_travel_minutes[order], abs=1e-8)
    assert after.workload_hours == pytest.approx(before.workload_hours, rel=1e-9)


def erlang_b(load, servers):
    blocking = 1.0
    for server in range(1, servers + 1):
        blocking = load * blocking / (server + load * blocking)
    return blocking


@pytest.mark.parametrize("utilization", [0.1, 0.5, 0.9])
@pytest.mark.parametrize("units", [[1] * 16, [100], [40, 30], [1, 1, 1, 1, 60], [5, 9, 7, 2]])
def test_tied_travel_is_ordered_hunting(units, utilization):
    """Every call tries the beats in order, so the first k units are Erlang's loss system."""
    size, count = len(units), sum(units)
    load = utilization * count
    zone = random_zone(size, utilization, units=units, travel_minutes=np.ones((size, size)))
    metrics = fixed.evaluate(zone)
    queue = mmc(load, count)[-1] * utilization
    carried = np.diff([-load * erlang_b(load, servers) for servers in np.cumsum([0, *units])])
    assert not metrics.warnings
    assert metrics.travel_minutes == pytest.approx(1, abs=1e-12)
    expected = queue + (1 - queue) * np.repeat(carried / units, units)
    assert metrics.busy == pytest.approx(expected, abs=1e-8)


def test_of_two_steady_states_takes_the_one_reached_from_idle():
    """Far-apart posts cope while they stay at home, but could never clear a full queue."""
    minutes = 90 - 89 * np.eye(2)
    zone = zf.Zone(
        calls_per_hour=[4.5, 4], on_scene_minutes=20, travel_minutes=minutes, units=[5, 4]
    )
    assert 8.5 / 60 * (20 + minutes.mean()) > 9
    assert_matches(hypercube.evaluate(zone), dense_solution(zone))


def test_fixed_point_settles_when_travel_is_most_of_the_work():
    rng = np.random.default_rng(0)
    for _ in range(300):
        size = rng.integers(2, 4)
        zone = random_zone(
            size,
            rng.choice([0.6, 0.999]),
            units=rng.integers(1, 13, size),
            mix=rng.lognormal(0, 2, size),
            on_scene_minutes=rng.choice([0, 5]),
            travel_minutes=10 * rng.integers(0, 6, (size, size)),
        )
        metrics = hypercube.evaluate(zone)
        assert not metrics.warnings
        load = metrics.workload_hours / 8760
        assert metrics.utilization * metrics.units == pytest.approx(load, abs=1e-6)


def test_same_bits_on_any_thread_and_after_pickling():
    zones = [random_zone(size, seed=seed) for size in (3, 9, 12) for seed in range(4)]
    alone = [hypercube.evaluate(zone) for zone in zones]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(pickle.loads(pickle.dumps(hypercube)).evaluate, zones[::-1]))
    for first, second in zip(alone, pickle.loads(pickle.dumps(together[::-1])), strict=True):
        assert first.workload_hours == second.workload_hours
        assert first.share_within(6) == second.share_within(6)
        assert (first.state_probabilities == second.state_probabilities).all()


@pytest.mark.parametrize("units", [[1] * 13, [2, 3, 1, 2, 4, 2, 3, 2]])
def test_blocks_on_threads_give_the_same_sweeps(monkeypatch, units):
    zone = random_zone(len(units), units=units)
    expected = hypercube.evaluate(zone).dispatch_fractions
    monkeypatch.setattr(solver, "MOST_STATES_ON_ONE_THREAD", 1)
    assert (hypercube.evaluate(zone).dispatch_fractions == expected).all()


def test_says_when_it_does_not_converge(monkeypatch):
    monkeypatch.setattr(solver, "MOST_SWEEPS", 5)
    assert "did not converge" in hypercube.evaluate(random_zone(8)).warnings[0]


def test_large_zones_fall_back_with_one_warning():
    first, second = (hypercube.evaluate(random_zone(size)) for size in (21, 80))
    assert first.method == second.method == "larson"
    assert first.warnings == second.warnings
    assert "max_exact_units = 20" in first.warnings[0]
    assert (first.busy == zf.plugin("evaluator", "larson").evaluate(random_zone(21)).busy).all()
    assert hypercube.evaluate(random_zone(1, units=1000)).method == "larson"


def test_large_zones_can_be_refused_and_shared_beats_count_for_less():
    strict = zf.plugin("evaluator", "hypercube", max_exact_units=10, too_large="refuse")
    assert strict.evaluate(random_zone(10)).method == "hypercube"
    assert strict.evaluate(random_zone(3, units=4)).method == "hypercube"
    for size in (11, 70):
        with pytest.raises(zf.InputError, match=f"{size} units is too large"):
            strict.evaluate(random_zone(size))


@pytest.mark.parametrize("options", [{"max_exact_units": 40}, {"too_large": "guess"}])
def test_bad_options_are_named(options):
    with pytest.raises(zf.InputError, match=next(iter(options))):
        zf.plugin("evaluator", "hypercube", **options)
