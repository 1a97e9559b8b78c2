import pytest
from hypothesis import given
from hypothesis import strategies as st

import zoneframe as zf
from towns import is_contiguous, plans_within, town
from zoneframe import testing
from zoneframe.testing.partitions import legal_plans, varied_plans


@given(st.data(), testing.cities(1, 20))
def test_plans_are_contiguous(data, city):
    zones = data.draw(st.integers(1, len(city.beats)))
    assert is_contiguous(city, data.draw(testing.plans(city, zones)), zones)


@given(st.data())
def test_plans_refuse_a_city_in_pieces(data):
    with pytest.raises(zf.InputError, match="connected city"):
        data.draw(testing.plans(zf.City(beats="ab", edges=[]), 1))


@pytest.mark.parametrize("overloaded", [False, True])
@given(data=st.data())
def test_every_plan_of_a_study_is_steady_or_overloaded_as_asked(overloaded, data):
    study = data.draw(testing.studies(overloaded=overloaded))
    for labels in varied_plans(study):
        assert study.problem.is_legal(labels)
        assert {z.overloaded for z in study.problem.evaluate(labels).zones.values()} == {overloaded}


@given(testing.studies())
def test_the_ids_that_example_options_may_name_are_always_there(study):
    assert {"1", "2", "3", "4"} <= set(study.city.beats)
    assert {"A", "B"} <= set(study.problem.zone_ids)


def test_brute_force_finds_every_plan():
    problem = town(rows=2, columns=3).problem
    assert {tuple(p) for p in legal_plans(problem)} == {tuple(p) for p in plans_within(problem, 6)}
