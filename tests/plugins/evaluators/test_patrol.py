"""The evaluators under a patrol's rules, against closed forms and two simulators."""

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import zoneframe as zf
from queues import SERVICE_MINUTES, mmc, random_zone
from street import play
from towns import grid_city
from zoneframe.toolkit import estimate_queue

PRIORITIES = {"urgent": 0.3, "routine": 0.7}
RULES = [
    {"held_share": 0.4},
    {"out_of_service": 0.25},
    {"units_per_call": 1.4},
    {"held_share": 0.3, "service_variation": 0.5},
    {"held_share": 0.3, "out_of_service": 0.1, "units_per_call": 1.2, "handling_minutes": 2},
    {"held_share": {"routine": 0.5}, "handling_minutes": {"urgent": 1, "routine": 4}},
]


def evaluate(zone, name="hypercube", **options):
    return zf.plugin("evaluator", name, **options).evaluate(zone)


def patrolled(zone, **rules):
    return attrs.evolve(zone, patrol=zf.Patrol(**rules))


@pytest.mark.parametrize("name", ["hypercube", "larson"])
def test_handling_delays_every_call_and_changes_nothing_else(name):
    zone = random_zone(5, priorities=PRIORITIES)
    plain = evaluate(zone, name)
    found = evaluate(patrolled(zone, handling_minutes={"urgent": 1, "routine": 4}), name)
    assert found.wait_minutes == pytest.approx(plain.wait_minutes + 0.3 + 2.8)
    assert found.workload_hours == plain.workload_hours
    assert found.share_within(9, "routine") == plain.share_within(5, "routine")
    assert found.share_within(0.9) == 0


@pytest.mark.parametrize("variation", [1, 0.5])
@pytest.mark.parametrize("name", ["hypercube", "larson"])
def test_a_beat_whose_calls_are_all_held_is_a_queue_of_its_own(name, variation):
    zone = patrolled(random_zone(5, 0.4), held_share=1, service_variation=variation)
    found = evaluate(zone, name, service_minutes=SERVICE_MINUTES)
    loads = zone.calls_per_hour * SERVICE_MINUTES / 60
    waits = loads / (1 - loads) * SERVICE_MINUTES * (1 + variation**2) / 2
    assert found.busy == pytest.approx(loads)
    assert found.beat_wait_minutes == pytest.approx(waits)
    assert found.beat_travel_minutes == pytest.approx(np.diag(zone.travel_minutes))


def test_held_calls_take_any_unit_of_their_post_and_an_empty_beat_has_the_nearest():
    zone = zf.Zone(
        calls_per_hour=[1.0, 0.5, 0.6],
        travel_minutes=[[1, 3, 9], [3, 1, 5], [9, 5, 1]],
        units=[2, 0, 1],
        patrol=zf.Patrol(held_share=1),
    )
    pair = mmc(1.5 * 40 / 60, 2)[-1] * 40 / (2 - 1)
    expected = [pair, pair, 0.4 / 0.6 * 40]
    assert evaluate(zone, service_minutes=40).beat_wait_minutes == pytest.approx(expected)
    assert estimate_queue(zone, 0, 40).beat_wait_minutes == pytest.approx(expected)


def test_pairs_of_requests_at_one_unit_wait_as_in_a_batch_queue():
    zone = zf.Zone(calls_per_hour=[0.5], travel_minutes=[[0]], patrol=zf.Patrol(units_per_call=2))
    erlang_two = 0.5 / 60 * (6 * 30**2) / (2 * (1 - 0.5))
    assert evaluate(zone, service_minutes=30).wait_minutes == pytest.approx(erlang_two)
    assert estimate_queue(zone, 0, 30).wait_minutes == pytest.approx(erlang_two)


@pytest.mark.parametrize("name", ["hypercube", "larson"])
@pytest.mark.parametrize("rule", ["held_share", "out_of_service"])
def test_a_trace_of_a_rule_gives_the_papers_figures(name, rule):
    zone = random_zone(5, units=[2, 1, 0, 1, 1], priorities=PRIORITIES)
    plain, found = evaluate(zone, name), evaluate(patrolled(zone, **{rule: 1e-9}), name)
    for figure in ("wait_minutes", "busy", "beat_travel_minutes", "dispatch_fractions"):
        assert getattr(found, figure) == pytest.approx(getattr(plain, figure), rel=1e-4, abs=1e-6)
    assert found.share_within(8, "urgent") == pytest.approx(plain.share_within(8, "urgent"))


@pytest.mark.parametrize("units", [1, [2, 0, 1, 3, 0, 1]])
@pytest.mark.parametrize("rules", RULES)
def test_the_model_agrees_with_the_simulator(rules, units):
    zone = patrolled(random_zone(6, 0.45, units=units, priorities=PRIORITIES), **rules)
    found, played = evaluate(zone), evaluate(zone, "simulation", calls=150_000)
    assert found.wait_minutes == pytest.approx(played.wait_minutes, rel=0.1)
    assert found.travel_minutes == pytest.approx(played.travel_minutes, rel=0.03)
    assert found.workload_hours == pytest.approx(played.workload_hours, rel=0.005)
    assert found.busy == pytest.approx(played.busy, abs=0.03)
    for name, figures in played.priorities.items():
        assert found.priorities[name].wait_minutes == pytest.approx(figures.wait_minutes, rel=0.12)
        assert found.share_within(10, name) == pytest.approx(
            played.share_within(10, name), abs=0.03
        )
    rough = estimate_queue(zone, found.travel_minutes)
    assert rough.wait_minutes == pytest.approx(found.wait_minutes, rel=0.15)
    assert rough.utilization == pytest.approx(found.utilization) == pytest.approx(found.busy.mean())


def test_the_simulator_agrees_with_a_plain_one():
    city, rates = grid_city(2, 2), [0.5, 0.3, 0.6, 0.4]
    table = play(city, [0] * 4, rates, 900, handling=2, held=0.3, away=0.1, teams=1.2)
    patrol = zf.Patrol(handling_minutes=2, held_share=0.3, out_of_service=0.1, units_per_call=1.2)
    zone = zf.Zone(
        calls_per_hour=rates, on_scene_minutes=30, travel_minutes=city.travel_minutes, patrol=patrol
    )
    found = evaluate(zone, "simulation", own_trips=True, calls=200_000)
    assert found.wait_minutes == pytest.approx(table[:, 2].mean(), rel=0.06)
    assert found.wait_probability == pytest.approx((table[:, 2] > 2.001).mean(), abs=0.015)


def test_a_held_call_waits_though_a_unit_is_free():
    patrol = zf.Patrol(held_share={"routine": 1}, handling_minutes=1)
    zone = zf.Zone(
        calls_per_hour=[0.1, 0.1],
        travel_minutes=[[1, 5], [4, 2]],
        priorities=PRIORITIES,
        patrol=patrol,
    )
    simulator = zf.plugin("evaluator", "simulation")
    sent, waits, trips = simulator.play(zone, [0, 2, 3], [0, 0, 0], [1, 1, 0], [10, 10, 10])
    assert (sent.tolist(), waits.tolist(), trips.tolist()) == ([0, 0, 1], [1, 10, 1], [1, 1, 4])


@pytest.mark.parametrize("name", ["hypercube", "larson", "simulation"])
def test_a_post_with_too_much_held_work_is_overloaded_unless_there_is_a_ceiling(name):
    zone = random_zone(4, 0.5, mix=[6, 1, 1, 1])
    options = {"calls": 20_000} if name == "simulation" else {}
    found = evaluate(patrolled(zone, held_share=1), name, service_minutes=35, **options)
    assert (found.overload, found.wait_minutes) == (pytest.approx(1 / 3), None)
    assert evaluate(patrolled(zone, held_share=1, held_ceiling=0.8), name, **options).wait_minutes


def test_a_pace_of_travel_is_applied_once():
    zone = patrolled(random_zone(3), travel_factor=2, turnout_minutes=1)
    expected = 2 * random_zone(3).travel_minutes + 1
    assert attrs.evolve(zone, units=2).travel_minutes == pytest.approx(expected)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.lists(st.integers(0, 3), min_size=1, max_size=5).filter(any),
    st.floats(0.01, 1.3),
    st.sampled_from([0, 0.3, 1]),
    st.sampled_from([0, 0.4]),
    st.sampled_from([1, 2.5]),
)
def test_one_more_unit_at_a_post_never_lengthens_the_wait(units, load, held, away, teams):
    zone = random_zone(len(units), load / teams, units=units, priorities=PRIORITIES)
    zone = patrolled(zone, held_share=held, out_of_service=away, units_per_call=teams)
    more = attrs.evolve(zone, units=np.add(units, np.eye(len(units))[np.argmax(units)]))
    for solve in (evaluate, lambda each: estimate_queue(each, 4)):
        before, after = solve(zone), solve(more)
        assert (before.wait_minutes is None) == before.overloaded
        assert 0 < after.workload_hours + 1 < np.inf
        assert before.overloaded or 0 <= after.wait_minutes <= before.wait_minutes + 1e-9
