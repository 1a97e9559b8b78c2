"""A zone of one beat and one unit is an M/M/1 queue, whose response has a closed form."""

import attrs
import numpy as np
import pytest

import zoneframe as zf
from zoneframe.testing import ConstraintSuite, ObjectiveSuite
from zoneframe_equity import MaxWorsening, ResponseGap

CALLS = np.array([2000.0, 4000.0, 9000.0, 6000.0])
COLUMNS = {
    "District": ("west", "west", "east", "east"),
    "young": (10, 0, 0, 30),
    "old": (5, 5, 10, 0),
    "gappy": (1, None, 2, 3),
    "nobody": (0, 0, 0, 0),
}
ALONE = {"a": "1", "b": "2", "c": "3", "d": "4"}
HALVES = {"a": "1", "b": "1", "c": "2", "d": "2"}
SHIFTED = {"a": "1", "b": "1", "c": "1", "d": "2"}


class TestGap(ObjectiveSuite):
    plugin = ResponseGap


class TestWorsening(ConstraintSuite):
    plugin = MaxWorsening


def street(current, calls=CALLS, **fields):
    places = np.arange(4)
    city = zf.City(
        beats="abcd",
        edges=[(0, 1), (1, 2), (2, 3)],
        travel_minutes=2 + 3 * abs(places[:, None] - places),
        attributes=COLUMNS,
    )
    demand = zf.Demand(calls=calls, on_scene_minutes=28)
    return zf.Study(city=city, demand=demand, current=current, **fields)


def lone_response(calls):
    utilization = calls / zf.HOURS_PER_YEAR / 2
    return 2 + 30 * utilization / (1 - utilization)


MINUTES = lone_response(CALLS)
WEST, EAST = (np.average(MINUTES[half], weights=CALLS[half]) for half in ([0, 1], [2, 3]))
YOUNG, OLD = (np.average(MINUTES, weights=COLUMNS[group]) for group in ("young", "old"))


@pytest.mark.parametrize(
    ("options", "gap"),
    [
        ({}, MINUTES[2] - MINUTES[0]),
        ({"by": "district"}, EAST - WEST),
        ({"groups": ("young", "old")}, abs(OLD - YOUNG)),
    ],
)
def test_the_gap_matches_the_closed_form(options, gap):
    study = street(ALONE, objective=ResponseGap(**options))
    assert study.evaluate().objective == pytest.approx(gap)


def test_a_beat_without_calls_is_no_group():
    study = street(ALONE, CALLS * [0, 1, 1, 1], objective=ResponseGap())
    assert study.evaluate().objective == pytest.approx(MINUTES[2] - MINUTES[1])


def test_an_overloaded_plan_gets_the_penalty():
    plan = street(ALONE, 3 * CALLS, objective=ResponseGap()).evaluate()
    assert plan.objective == plan.overload_penalty


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"by": "ward"}, 'no column "ward". It has: District'),
        ({"by": "gappy"}, 'beat b has no "gappy"'),
        ({"groups": ("old", "gappy")}, '"gappy" of beat b is empty'),
        ({"groups": ("old", "District")}, "expected a column of counts"),
        ({"groups": ("old", "nobody")}, "0 in every beat"),
        ({"groups": ("old",)}, "two groups or more"),
        ({"by": "District", "groups": ("old", "young")}, "Remove one"),
    ],
)
def test_bad_groups_are_explained(options, message):
    with pytest.raises(zf.InputError, match=message):
        street(ALONE, objective=ResponseGap(**options)).evaluate()


@pytest.mark.parametrize(
    "fields", [{"objective": ResponseGap()}, {"constraints": [MaxWorsening(minutes=1)]}]
)
def test_an_evaluator_without_a_queue_is_explained(fields):
    with pytest.raises(zf.InputError, match="needs response times"):
        street(ALONE, evaluator=zf.plugin("evaluator", "additive"), **fields).evaluate()


@pytest.mark.parametrize("unit", ["minutes", "percent"])
def test_the_limit_bites_exactly_at_the_worst_rise(unit):
    study = street(HALVES)
    before, after = study.evaluate().beats["d"].response_minutes, MINUTES[3]
    rise = after - before if unit == "minutes" else 100 * (after / before - 1)

    def about_d(limit):
        texts = MaxWorsening(**{unit: limit}).violations(study.evaluate(SHIFTED))
        return [text for text in texts if text.startswith("beat d")]

    assert about_d(1.001 * rise) == []
    assert f"rises from {before:.2f} to {after:.2f} minutes" in about_d(0.999 * rise)[0]


def test_a_beat_may_leave_an_overload_and_may_not_enter_one():
    calls, rule = [100, 100, 100, 20000], MaxWorsening(minutes=1000)
    entering = street(HALVES, calls).evaluate(SHIFTED)
    assert list(rule.violations(entering)) == ["beat d would be in an overloaded zone"]
    assert list(rule.violations(street(SHIFTED, calls).evaluate(HALVES))) == []


@pytest.mark.parametrize("when", ["never", "always"])
def test_a_run_narrows_the_gap_only_as_far_as_the_limit_allows(when):
    sampling = zf.Sampling(when=when, samples=10)
    free = street(HALVES, objective=ResponseGap(by="District"), sampling=sampling)
    assert free.run().plans[0].objective < free.evaluate().objective
    held = attrs.evolve(free, constraints=[MaxWorsening(minutes=0)])
    assert held.run().plans[0].moves == ()
