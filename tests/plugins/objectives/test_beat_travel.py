"""The objective `beat-travel`."""

import pytest

import zoneframe as zf

MINUTES = [[1, 2, 9], [7, 1, 9], [9, 9, 3]]


def study(minutes=MINUTES, calls=(10, 30, 60)):
    return zf.Study(
        city=zf.City(beats="abc", edges=[(0, 1), (1, 2)], travel_minutes=minutes),
        demand=zf.Demand(calls=calls),
        current={"a": "1", "b": "1", "c": "2"},
        evaluator=zf.plugin("evaluator", "additive"),
        objective=zf.plugin("objective", "beat-travel"),
    )


def test_travel_runs_from_the_centre_to_the_call():
    problem = study().problem
    from_a_and_c = (10 * 1 + 30 * 2 + 60 * 3) / 100
    assert problem.score(problem.start) == pytest.approx(from_a_and_c)
    assert problem.medians.value(problem.start) == problem.score(problem.start)


def test_it_says_that_it_needs_travel():
    with pytest.raises(zf.InputError, match=r"needs travel times.*\[travel\]"):
        study(minutes=None).evaluate()
