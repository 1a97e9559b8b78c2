from functools import cache

import attrs
import numpy as np
import pytest

import zoneframe as zf
from street import Street, play, zone_waits
from towns import town

STREET = Street()


@cache
def logs(zones=STREET.today, **rules):
    if rules.pop("varied", False):
        rules["handling"] = lambda rng, mean=rules["handling"]: rng.exponential(mean)
    return play(STREET.city, zones, STREET.calls_per_hour, 140, **rules)


def tabled(study, waits, travel=None, **fields):
    rows = [
        zf.ObservedMeans(zone=zone, wait_minutes=wait, travel_minutes=travel)
        for zone, wait in waits.items()
    ]
    return attrs.evolve(study, observations=zf.Observations(rows=rows, **fields))


def with_patrol(study, **rules):
    return attrs.evolve(study, demand=attrs.evolve(study.demand, patrol=zf.Patrol(**rules)))


@pytest.mark.parametrize(
    "rules",
    [
        {"handling": 2.5, "held": 0.4},
        {"handling": 4, "varied": True, "away": 0.2},
        {"handling": 3, "held": 0.2, "teams": 1.3},
    ],
)
def test_a_fit_recovers_the_rules_of_a_log_and_predicts_a_redesign(rules):
    before, after = logs(**rules), logs(STREET.redesign, **rules)
    study = STREET.study(before)
    found = study.calibration
    for name, rule, error in (
        ("handling_minutes", "handling", 0.5),
        ("out_of_service", "away", 0.04),
        ("held_share", "held", 0.07),
    ):
        assert getattr(found.patrol, name) == pytest.approx(rules.get(rule, 0), abs=error)
    assert found.patrol.units_per_call == pytest.approx(rules.get("teams", 1), abs=0.02)
    assert found.later.city.error("share_within_target") == pytest.approx(0, abs=0.04)
    changes = study.evaluate(STREET.plan(STREET.redesign)).changes.zones
    actual = zone_waits(after, STREET.redesign) - zone_waits(before, STREET.today)
    for zone in (0, 1):
        change = changes[str(zone)]["wait_minutes"]
        assert change.predicted == pytest.approx(actual[zone], rel=0.35)
        assert change.low <= change.predicted <= change.high


def test_later_weeks_test_the_fit_and_do_not_enter_it():
    table = logs(handling=2.5, held=0.4)
    slower = table.copy()
    slower[table[:, 0] > 105 * 1440, 2] += 5
    usual, found = (STREET.study(each).calibration for each in (table, slower))
    assert found.patrol.held_share == usual.patrol.held_share
    assert found.origins["handling_minutes"] == "measured"
    errors = [each.later.city.error("wait_minutes") for each in (usual, found)]
    assert errors[1] == pytest.approx(errors[0] - 5, abs=0.01)


def test_an_unfitted_model_that_is_far_from_the_log_says_what_to_add():
    far = STREET.study(logs(handling=2.5, held=0.4), observations=None).calibration
    assert "[calibration]" in far.warnings[0]
    assert far.agreement.city.observed.wait_minutes > 5 > far.agreement.city.modelled.wait_minutes
    assert STREET.study(logs(), observations=None).calibration.warnings == ()


@pytest.mark.parametrize("in_hours", [False, True])
def test_a_table_is_matched_and_what_is_given_stays(in_hours):
    truth = with_patrol(town(), handling_minutes=2, held_share=0.4, turnout_minutes=3).evaluate()
    study = with_patrol(town(), handling_minutes=2)
    if in_hours:
        hours = [beat.calls * (31.2 + beat.travel_minutes) / 60 for beat in truth.beats.values()]
        study = attrs.evolve(study, demand=attrs.evolve(study.demand, calls=None, hours=hours))
    rows = [
        zf.ObservedMeans(zone=zone, wait_minutes=z.wait_minutes, travel_minutes=z.travel_minutes)
        for zone, z in truth.zones.items()
    ]
    fixed = frozenset(["out_of_service", "travel_factor"])
    study = attrs.evolve(study, observations=zf.Observations(rows=rows, fixed=fixed))
    patrol = study.calibration.patrol
    assert (patrol.handling_minutes, patrol.out_of_service, patrol.travel_factor) == (2, 0, 1)
    assert (patrol.held_share, patrol.turnout_minutes) == pytest.approx((0.4, 3), rel=0.02)
    assert study.evaluate().response_minutes() == pytest.approx(truth.response_minutes(), rel=0.01)


def test_urgent_calls_that_hardly_wait_are_not_held():
    study = town()
    study = attrs.evolve(study, demand=attrs.evolve(study.demand, priorities={"1": 0.2, "2": 0.8}))
    truth = with_patrol(study, handling_minutes=1, held_share={"2": 0.6}).evaluate()
    rows = [
        zf.ObservedMeans(zone=zone, priority=name, wait_minutes=each.wait_minutes)
        for zone, figures in truth.zones.items()
        for name, each in figures.priorities.items()
    ]
    found = attrs.evolve(study, observations=zf.Observations(rows=rows)).calibration
    assert found.patrol.held_share["1"] < 0.15 < 0.45 < found.patrol.held_share["2"]
    for beside in found.agreement.priorities.values():
        assert beside.modelled.wait_minutes == pytest.approx(beside.observed.wait_minutes, rel=0.05)


def test_one_mean_cannot_tell_the_causes_apart_so_a_change_has_a_wide_range():
    study = tabled(town(), {None: 12})
    assert study.calibration.ranges["held_share"][0] == 0
    assert study.calibration.ranges["handling_minutes"][0] == 0
    change = study.evaluate({**study.current, "b1": "B"}).changes.zones["A"]["wait_minutes"]
    assert change.high - change.low > 2


def test_a_table_is_fitted_under_its_own_periods_demand():
    study = town()
    rates = [0.7 * study.demand.calls, study.demand.calls]
    history = zf.History(periods=[zf.Period(2020), zf.Period(2021)], rates=rates)
    study = attrs.evolve(study, history=history)
    waits = {"fixed": frozenset(["handling_minutes"])}
    early = tabled(study, {None: 8}, period="2020", **waits)
    assert early.calibration.agreement.city.modelled.wait_minutes == pytest.approx(8, rel=0.02)
    assert np.mean([zone.wait_minutes for zone in early.evaluate().zones.values()]) > 11
    assert tabled(study, {None: 8}, source="times_2020.csv").calibration.agreement.period == "2020"
    with pytest.raises(zf.InputError, match="Choose from 2021, 2020"):
        tabled(study, {None: 8}, period="2019").evaluate()


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (lambda: tabled(town(load=4), {None: 9}), "unit counts are likely too low"),
        (lambda: tabled(with_patrol(town(), handling_minutes=5), {"A": 3}), "below the handling"),
        (lambda: town(observations=zf.Observations()), "no dispatch log"),
        (lambda: tabled(town(current=None, options=zf.RunOptions(zones=2)), {None: 3}), "has none"),
    ],
)
def test_what_cannot_be_fitted_is_an_error_that_names_the_cause(study, words):
    with pytest.raises(zf.InputError, match=words):
        study().problem  # noqa: B018


def test_a_wait_below_the_bare_queues_and_one_overloaded_zone_are_warned_of():
    assert "likely too low" in tabled(town(load=1.6), {None: 0.5}).calibration.warnings[0]
    study = town()
    calls = np.where(np.arange(12) == 3, 20_000, 6000)
    study = attrs.evolve(
        study, demand=zf.Demand(calls=calls, on_scene_minutes=np.where(calls > 6000, 120, 30))
    )
    found = tabled(study, dict.fromkeys("ABC", 9)).calibration
    assert "Zone C has more work" in found.warnings[0]
    assert found.agreement.zones["A"].modelled.wait_minutes == pytest.approx(9, rel=0.3)


def test_further_units_of_unknown_stay_count_only_as_far_as_the_waits_allow():
    table = logs(handling=2.5, held=0.4).copy()
    table[:, 5] = 3
    found = STREET.study(table).calibration
    assert 1 < found.patrol.units_per_call < 1.6
    assert "how long further units stay" in found.warnings[0]


def test_times_of_one_priority_are_set_beside_the_models_for_that_priority():
    study = town()
    study = attrs.evolve(study, demand=attrs.evolve(study.demand, priorities={"1": 0.2, "2": 0.8}))
    rows = [zf.ObservedMeans(zone=zone, priority="1", wait_minutes=3) for zone in "ABC"]
    found = attrs.evolve(study, observations=zf.Observations(rows=rows)).calibration
    assert found.agreement.city.modelled.wait_minutes == pytest.approx(3, rel=0.01)
