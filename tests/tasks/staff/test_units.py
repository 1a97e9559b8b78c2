"""The fewest units, against Erlang's formula and against trying every number."""

import math
from itertools import pairwise

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import zoneframe as zf
from queues import random_zone
from towns import town
from zoneframe.evaluation.staffed_zone import StaffedZone
from zoneframe.model.options.targets import Roster, Targets
from zoneframe.model.patrol import Patrol
from zoneframe.model.plan import Plan
from zoneframe.model.records.log import CallLog
from zoneframe.tasks.staff.hours import hourly_units, weekly_profiles
from zoneframe.tasks.staff.sizing import Sizing, first_true

HOURS = np.arange(168)
BY_DAY = (HOURS % 24 >= 7) & (HOURS % 24 < 19)


def sizing(zone, minutes=10.0, evaluator=None, **targets):
    evaluator = evaluator or zf.plugin("evaluator", "hypercube")
    return Sizing(StaffedZone(zone, evaluator.evaluate), "test", Targets(**targets), minutes)


def erlang_wait(calls_per_hour, minutes, units):
    load = calls_per_hour * minutes / 60
    if load >= units:
        return math.inf
    queued = load**units / math.factorial(units) * units / (units - load)
    free = sum(load**busy / math.factorial(busy) for busy in range(units))
    return queued / (queued + free) * minutes / (units - load)


def fixed(minutes=30):
    return zf.plugin("evaluator", "hypercube", service_minutes=minutes)


def log_of(hours, beats):
    unknown = np.full(len(hours), np.nan)
    return CallLog(
        received=np.datetime64("2024-01-01T00:30:00") + np.asarray(hours).astype("timedelta64[h]"),
        beat=np.asarray(beats),
        wait_minutes=unknown,
        travel_minutes=unknown,
        on_scene_minutes=unknown,
        priority=np.full(len(hours), -1),
    )


@given(st.integers(0, 12), st.integers(-3, 15))
def test_the_search_finds_the_first_number_from_any_guess(first, guess):
    expected = max(first, 1) if first <= 10 else None
    assert first_true(lambda number: number >= first, guess, 1, 10) == expected


def test_a_case_worked_by_hand():
    # Two units' worth of work: Erlang's C is 4/9 with three units, and 4/23 with four.
    zone = zf.Zone(calls_per_hour=[3.0, 1.0], travel_minutes=[[2, 5], [5, 2]])
    found = sizing(zone, evaluator=fixed(), wait_minutes=3)
    assert found.fewest == 4
    assert [point.wait_minutes for point in found.curve()[:4]] == [
        None,
        None,
        pytest.approx(30 * 4 / 9),
        pytest.approx(15 * 4 / 23),
    ]


@pytest.mark.parametrize("wait", [0.05, 2, 40])
def test_each_zone_and_shift_agrees_with_erlang(wait):
    shifts = [
        zf.Shift(name="day", hours=BY_DAY, call_share=0.8, units=2),
        zf.Shift(name="night", hours=~BY_DAY, call_share=0.2, units=1),
    ]
    study = town(evaluator=fixed(), targets=Targets(wait_minutes=wait))
    study = attrs.evolve(study, demand=attrs.evolve(study.demand, shifts=shifts))
    zones = study.staff().to_dict()["zones"]
    assert list(zones) == ["A", "B", "C"]
    for zone, metrics in study.evaluate().zones.items():
        for name, pace, today in (("day", 1.6, 8), ("night", 0.4, 4)):
            rate = pace * metrics.calls / 8760
            needed = next(n for n in range(1, 30) if erlang_wait(rate, 30, n) <= wait)
            assert zones[zone][name] == {"today": today, "needed": needed}


@given(st.integers(1, 5), st.floats(0.05, 1.6), st.integers(0, 999))
def test_one_more_unit_never_lengthens_the_wait(beats, utilization, seed):
    found = sizing(random_zone(beats, utilization, seed), wait_minutes=1)
    waits = [found.point(units).wait_minutes for units in range(1, beats + 7)]
    waits = [math.inf if wait is None else wait for wait in waits]
    assert all(later <= earlier for earlier, later in pairwise(waits))
    assert waits[-1] < math.inf


@pytest.mark.parametrize(
    "targets",
    [
        {"utilization": 0.3},
        {"share_within_target": 0.9},
        {"wait_minutes": 0.5, "priority": "urgent"},
        {"wait_minutes": 9, "utilization": 0.7, "share_within_target": 0.6, "priority": "other"},
    ],
)
def test_the_need_is_the_least_number_that_the_evaluator_passes(targets):
    zone = random_zone(4, 0.8, priorities={"urgent": 0.2, "other": 0.8})
    found, priority = sizing(zone, **targets), targets.get("priority")

    def passes(units):
        staffed = attrs.evolve(zone, units=found.staffed.posts(units))
        metrics = zf.plugin("evaluator", "hypercube").evaluate(staffed)
        return not metrics.overloaded and (
            metrics.priorities.get(priority, metrics).wait_minutes
            <= targets.get("wait_minutes", math.inf)
            and metrics.utilization <= targets.get("utilization", 1)
            and metrics.share_within(10, priority) >= targets.get("share_within_target", 0)
        )

    assert found.fewest == next(filter(passes, range(1, 30)))


def test_a_target_that_is_met_exactly_is_met():
    zone = zf.Zone(calls_per_hour=[6.0], travel_minutes=[[2.0]])
    assert sizing(zone, evaluator=fixed(), utilization=0.6).fewest == 5


def test_a_given_plan_is_staffed_and_its_units_count_as_todays():
    study = town(targets=Targets(utilization=0.4))
    plan = {**study.current, "b5": "A"}
    zones = study.staff(plan).zones
    for zone, metrics in study.evaluate(plan).zones.items():
        need = zones[zone]["all"]
        assert need.today == metrics.units
        assert need.at(need.today).wait_minutes == pytest.approx(metrics.wait_minutes)
        assert sum(need.posts.values()) == need.needed
    assert zones["A"]["all"].today == 5


def test_travel_alone_can_put_a_target_out_of_reach():
    zone = zf.Zone(calls_per_hour=[3.0, 1.0], travel_minutes=[[2, 9], [9, 6]])
    found = sizing(zone, minutes=5, share_within_target=0.8)
    assert found.fewest is None
    assert "Travel alone" in found.reason()
    assert "75%" in found.reason()
    assert sizing(zone, minutes=5, share_within_target=0.7).fewest


def test_a_wait_that_no_unit_shortens_is_out_of_reach():
    class Slow:
        def evaluate(self, zone):
            units = int(zone.units.sum())
            return zf.ZoneMetrics(
                workload_hours=1, calls=1, units=units, wait_minutes=3 + 1 / units
            )

    found = sizing(random_zone(3), evaluator=Slow(), wait_minutes=2)
    assert found.fewest is None
    assert "Relax wait_minutes" in found.reason()


def test_a_zone_without_calls_keeps_one_unit():
    zone = zf.Zone(calls_per_hour=[0.0, 0.0], travel_minutes=[[2, 5], [5, 2]], units=0)
    assert sizing(zone, wait_minutes=1, utilization=0.5).fewest == 1


def test_a_zone_beyond_the_exact_size_says_so():
    evaluator = zf.plugin("evaluator", "hypercube", max_exact_units=3)
    found = town(evaluator=evaluator, targets=Targets(utilization=0.3)).staff()
    assert sum("not solved exactly" in text for text in found.warnings) == 1
    assert found.zones["A"]["all"].curve[-1].method == "larson"


def test_an_evaluator_without_a_queue_can_still_meet_a_busy_share():
    study = town(evaluator=zf.plugin("evaluator", "additive"), targets=Targets(utilization=0.25))
    hours = study.evaluate().zones["B"].workload_hours
    assert study.staff().zones["B"]["all"].needed == math.ceil(hours / 8760 / 0.25)
    with pytest.raises(zf.InputError, match=r'wait_minutes needs queue figures.*"additive"'):
        attrs.evolve(study, targets=Targets(wait_minutes=2)).staff()


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({}, r"no targets.*\[targets\]"),
        ({"targets": Targets(priority="1")}, "no targets"),
        ({"targets": Targets(wait_minutes=1, priority="1")}, "no such priority"),
        ({"targets": Targets(wait_minutes=1), "roster": Roster(cover="hours")}, "dispatch log"),
    ],
)
def test_a_question_that_cannot_be_answered_is_refused(fields, message):
    with pytest.raises(zf.InputError, match=message):
        town(**fields).staff()


def test_each_hour_gets_the_units_of_its_own_rate():
    zone = zf.Zone(calls_per_hour=[4.0, 2.0], travel_minutes=[[2, 5], [5, 2]])
    pace = np.random.default_rng(0).uniform(0.1, 2.5, 56)
    expected = [next(n for n in range(1, 30) if erlang_wait(6 * p, 30, n) <= 2) for p in pace]
    assert hourly_units(sizing(zone, evaluator=fixed(), wait_minutes=2), pace).tolist() == expected


def test_the_weekly_profile_is_nearer_the_truth_than_the_counts():
    truth = 1 + 0.6 * np.sin(HOURS * np.pi / 12)
    counts = np.random.default_rng(0).poisson(np.tile(truth, 8))
    hours = np.repeat(np.arange(len(counts)), counts)
    profile = weekly_profiles(log_of(hours, 0 * hours), 0 * hours, 1)[0]
    raw = counts.reshape(8, 168).mean(axis=0)
    assert np.abs(profile - truth).mean() < 0.6 * np.abs(raw - truth).mean()


def test_a_weekday_that_the_log_holds_more_often_is_no_busier():
    hours = np.repeat(np.arange(15 * 24), 50)
    profile = weekly_profiles(log_of(hours, 0 * hours), 0 * hours, 1)
    assert profile == pytest.approx(np.full((1, 168), 50), rel=0.01)


@pytest.mark.parametrize("hours", [np.arange(72), 24 * np.arange(60)])
def test_a_short_log_or_one_of_dates_gives_no_hours(hours):
    found = town(targets=Targets(utilization=0.5), log=log_of(hours, hours % 12)).staff()
    assert (found.hours, found.cover) == ({}, "shifts")
    assert any("by hour of the week are left out" in text for text in found.warnings)


def test_the_roster_follows_the_hours_of_a_log():
    hours = np.repeat(np.arange(4 * 168), np.tile(np.where(BY_DAY, 36, 12), 4))
    log = log_of(hours, np.arange(len(hours)) % 12)
    study = town(evaluator=fixed(), targets=Targets(utilization=0.5), log=log)
    found, rate = study.staff(), study.evaluate().zones["A"].calls / 8760
    rates = rate * np.where(BY_DAY, 1.5, 0.5)
    assert found.hours["A"].calls_per_hour == pytest.approx(rates, rel=0.01)
    assert found.hours["A"].needed == found.rosters["A"].wanted == tuple(np.ceil(rates))
    flat = attrs.evolve(study, roster=Roster(cover="shifts")).staff()
    assert set(flat.rosters["A"].wanted) == {math.ceil(rate)}


def test_a_plans_own_units_count_as_todays():
    study = town(rows=1, zones=2, targets=Targets(utilization=0.6))
    zones = study.staff(Plan(study.current, {"b0": 3, "b1": 2, "b2": 0, "b3": 0})).zones
    assert [zones[zone]["all"].today for zone in "AB"] == [5, 0]
    assert zones["B"]["all"].needed > 0


@pytest.mark.parametrize(
    ("patrol", "targets", "words"),
    [
        ({"handling_minutes": 2.5}, {"wait_minutes": 2}, "handling alone takes 2.50"),
        ({"out_of_service": 0.3}, {"utilization": 0.25}, "out of service 30%"),
        ({"handling_minutes": 9}, {"share_within_target": 0.5}, "Handling and travel alone"),
    ],
)
def test_what_no_unit_changes_is_named(patrol, targets, words):
    study = town(rows=1, zones=1, targets=Targets(**targets))
    found = attrs.evolve(study, demand=attrs.evolve(study.demand, patrol=Patrol(**patrol))).staff()
    assert found.status == "unreachable"
    assert words in found.zones["A"]["all"].reason


def test_the_patrol_model_applies():
    study = town(rows=1, zones=1, evaluator=fixed(), targets=Targets(utilization=0.6))
    demand = attrs.evolve(study.demand, patrol=Patrol(out_of_service=0.4))
    load = demand.calls.sum() / 8760 / 2
    assert attrs.evolve(study, demand=demand).staff().zones["A"]["all"].needed == math.ceil(
        load / 0.2
    )
