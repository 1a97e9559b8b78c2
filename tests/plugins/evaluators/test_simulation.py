import attrs
import ciw
import numpy as np
import pytest

import zoneframe as zf
from queues import SERVICE_MINUTES, random_zone

MINUTES = [[1, 5], [4, 2]]


def simulation(**options):
    return zf.plugin("evaluator", "simulation", **options)


def log_of(minutes, beats, on_scene, priority=None, priorities=()):
    """Calls so many minutes after a Monday began."""
    unknown = np.full(len(minutes), np.nan)
    return zf.CallLog(
        received=np.datetime64("2024-01-01T00:00:00") + 60 * np.array(minutes),
        beat=np.array(beats),
        wait_minutes=unknown,
        travel_minutes=unknown,
        on_scene_minutes=np.array(on_scene, float),
        priority=np.array(priority or [-1] * len(minutes)),
        priorities=priorities,
    )


@pytest.mark.parametrize("service_minutes", [SERVICE_MINUTES, None])
def test_intervals_cover_the_hypercubes_figures(service_minutes):
    zone = random_zone(5, 0.6, units=[1, 2, 0, 1, 2], on_scene_minutes=[20, 25, 30, 35, 40])
    exact = zf.plugin("evaluator", "hypercube", service_minutes=service_minutes).evaluate(zone)
    runs = [
        simulation(service_minutes=service_minutes, calls=50_000, seed=seed).evaluate(zone)
        for seed in range(60)
    ]
    assert len(runs[0].intervals) == 6
    for name in runs[0].intervals:
        lows, highs = np.transpose([run.intervals[name] for run in runs])
        assert ((lows <= getattr(exact, name)) & (getattr(exact, name) <= highs)).sum() >= 52
        spread = np.std([getattr(run, name) for run in runs])
        assert np.mean(highs - lows) == pytest.approx(4.1 * spread, rel=0.3)


def test_detailed_figures_agree_with_the_hypercube():
    high = np.array([0.3, 0.1, 0.2, 0.2])
    shares = {"high": high, "middle": 0.3, "low": 0.7 - high}
    zone = random_zone(4, 0.7, units=[2, 1, 0, 2], priorities=shares)
    exact = zf.plugin("evaluator", "hypercube").evaluate(zone)
    found = simulation(calls=2_000_000).evaluate(zone)
    for name in ("busy", "beat_travel_minutes", "unit_travel_minutes"):
        assert getattr(found, name) == pytest.approx(getattr(exact, name), rel=0.01)
    assert found.beat_wait_minutes == pytest.approx(exact.beat_wait_minutes, rel=0.04)
    assert found.dispatch_fractions == pytest.approx(exact.dispatch_fractions, abs=0.002)
    for name, figures in exact.priorities.items():
        assert attrs.astuple(found.priorities[name]) == pytest.approx(attrs.astuple(figures), 0.04)
    for name in (None, *shares):
        for minutes in (3, 8, 30):
            share = exact.share_within(minutes, name)
            assert found.share_within(minutes, name) == pytest.approx(share, abs=0.006)
        slowest = exact.response_percentile(90, name)
        assert found.response_percentile(90, name) == pytest.approx(slowest, rel=0.04)


@pytest.mark.parametrize(
    ("options", "variance"),
    [
        ({}, 30**2),
        ({"own_trips": True}, 20**2),
        ({"service": "lognormal", "variation": 0.5}, 15**2),
        ({"service": "lognormal", "variation": 0}, 0),
        ({"service": "observed"}, 15**2),
        ({"service": "observed", "own_trips": True}, 10**2),
    ],
)
def test_one_unit_waits_as_pollaczek_and_khinchine_say(options, variance):
    log = log_of(range(90), [0] * 90, [5, 15, np.nan] * 30)
    zone = zf.Zone(calls_per_hour=[1], on_scene_minutes=20, travel_minutes=[[10]], log=log)
    wait = simulation(**options).evaluate(zone).wait_minutes
    assert wait == pytest.approx((30**2 + variance) / 60 / (2 * 0.5), rel=0.025)


def test_each_wait_is_the_same_as_ciws():
    rng = np.random.default_rng(0)
    count = 3000
    arrivals, levels = rng.exponential(12, count).cumsum(), rng.integers(0, 3, count)
    on_scene = rng.lognormal(3, 0.8, count)
    names = ["0", "1", "2"]

    class OwnTime(ciw.dists.Distribution):
        def sample(self, t=None, ind=None):
            return on_scene[np.abs(arrivals - ind.arrival_date).argmin()] + 2

    gaps = {name: [*np.diff(arrivals[levels == int(name)], prepend=0), 1e9] for name in names}
    queue = ciw.Simulation(
        ciw.create_network(
            arrival_distributions={name: [ciw.dists.Sequential(gaps[name])] for name in names},
            service_distributions={name: [OwnTime()] for name in names},
            priority_classes={name: int(name) for name in names},
            number_of_servers=[3],
        )
    )
    queue.simulate_until_max_time(1e8)
    records = sorted(queue.get_all_records(), key=lambda record: record.arrival_date)

    zone = zf.Zone(calls_per_hour=[1, 1], travel_minutes=np.full((2, 2), 2), units=[2, 1])
    _, waits, _ = simulation().play(zone, arrivals, rng.integers(0, 2, count), levels, on_scene)
    assert (waits > 0).mean() > 0.5
    assert waits == pytest.approx([record.waiting_time for record in records], abs=1e-6)


def test_play_by_hand():
    zone = zf.Zone(calls_per_hour=[1, 1], travel_minutes=MINUTES)
    calls = [0, 1, 2, 3, 100], [0, 0, 1, 0, 1], [1, 1, 1, 0, 0], [10] * 5
    units, waits, trips = simulation().play(zone, *calls)
    assert units.tolist() == [0, 1, 1, 0, 1]
    assert (waits.tolist(), trips.tolist()) == ([0, 0, 13, 8, 0], [1, 4, 2, 1, 2])
    assert simulation().play(zone, *calls, from_last_call=True)[2].tolist() == [1, 4, 5, 1, 2]


@pytest.mark.parametrize(
    ("calls", "message"),
    [
        (([1, 0], [0, 0], [0, 0], [1, 1]), "rising order"),
        (([0, 1], [0, 2], [0, 0], [1, 1]), "positions in the zone"),
        (([0, 1], [0, 0], [0, -1], [1, 1]), "priorities"),
        (([0, 1], [0, 0], [0, 0], [1, np.nan]), "on-scene"),
        (([0, 1], [0], [0, 0], [1, 1]), "differ in shape"),
    ],
)
def test_play_checks_its_calls(calls, message):
    with pytest.raises(zf.InputError, match=message):
        simulation().play(zf.Zone(calls_per_hour=[1, 1], travel_minutes=MINUTES), *calls)


def test_replay_by_hand():
    """The calls of `test_play_by_hand`, amid another zone's, and one with no time on scene."""
    log = log_of(
        minutes=[0, 1, 1, 2, 3, 100],
        beats=[4, 4, 0, 2, 4, 2],
        on_scene=[10, np.nan, 99, 10, 10, 10],
        priority=[1, -1, 0, 1, 0, 0],
        priorities=("high", "low"),
    )
    zone = zf.Zone(
        calls_per_hour=[0.6, 0.4],
        on_scene_minutes=10,
        travel_minutes=MINUTES,
        priorities={"high": 0.4, "low": 0.6},
        log=log,
        beats=np.array([4, 2]),
    )
    metrics = simulation(replay=True).evaluate(zone)
    assert (metrics.wait_minutes, metrics.travel_minutes) == pytest.approx((21 / 5, 13 / 5))
    assert metrics.workload_hours == pytest.approx(8760 * 12.6 / 60)
    assert metrics.priorities["high"].wait_minutes == pytest.approx(4)
    assert (metrics.share_within(4), metrics.outside_share) == pytest.approx((0.6, 0.2))
    assert metrics.response_percentile(90) == pytest.approx(18)
    assert not metrics.intervals


def test_replay_of_a_shift_skips_the_other_hours():
    mornings = np.arange(168) % 24 < 12
    log = log_of([11 * 60 + 50, 13 * 60, 24 * 60 + 5], [0, 0, 0], [30, 500, 30])
    zone = zf.Zone(calls_per_hour=[0.1], travel_minutes=[[0]], log=log, hours_of_week=mornings)
    assert simulation(replay=True).evaluate(zone).wait_minutes == pytest.approx(15 / 2)


def test_replay_does_not_depend_on_the_order_of_simultaneous_calls():
    zones = [
        zf.Zone(calls_per_hour=[0.1], travel_minutes=[[1]], log=log_of([0, 0], [0, 0], on_scene))
        for on_scene in ([5, 50], [50, 5])
    ]
    assert len({simulation(replay=True).evaluate(zone).wait_minutes for zone in zones}) == 1


@pytest.mark.parametrize("options", [{"replay": True}, {"service": "observed"}])
def test_log_options_need_a_log(options):
    with pytest.raises(zf.InputError, match="needs a dispatch log"):
        simulation(**options).evaluate(random_zone(2))


def test_seed_decides_the_answer():
    zone = random_zone(3)
    waits = [simulation(seed=seed, calls=5000).evaluate(zone).wait_minutes for seed in (1, 2, 1)]
    assert waits[0] == waits[2] != waits[1]
