import json

import attrs
import numpy as np
import pytest

import zoneframe as zf
from results import full_result, full_study, small_study
from zoneframe.formats.json_text import plain_values
from zoneframe.outputs.result_json import plan_dict


def strict(value):
    return json.loads(json.dumps(value, allow_nan=False))


@pytest.fixture(scope="module")
def result():
    return full_result()


def test_a_plan_has_the_figures_of_the_worked_example():
    travel = [[2, 6, 10], [6, 3, 5], [10, 5, 2.5]]
    study = zf.Study(
        city=zf.City(beats="abc", edges=[(0, 1), (1, 2)], travel_minutes=travel),
        demand=zf.Demand(calls=8760 * np.array([0.6, 0.9, 0.5]), on_scene_minutes=30),
        current=dict.fromkeys("abc", "1"),
    )
    plan = strict(study.evaluate().to_dict())
    expected = {
        "workload_hours": 9872.872,
        "calls": 17520,
        "units": 3,
        "utilization": 9872.872 / 3 / 8760,
        "travel_minutes": 3.811204,
        "wait_minutes": 2.194142,
        "response_minutes": 6.005346,
        "wait_probability": 0.121544,
    }
    assert {name: plan["zones"]["1"][name] for name in expected} == pytest.approx(expected, 1e-5)
    assert plan["citywide"]["response_minutes"] == pytest.approx(6.005346)
    assert set(plan["beats"]["a"]) == {
        "calls",
        "busy",
        "travel_minutes",
        "response_minutes",
        "units",
    }
    assert plan["beats"]["b"]["busy"] == pytest.approx(0.428212, 1e-5)
    assert (plan["objective"], plan["moves"], plan["violations"]) == (0, [], [])


def test_everything_in_a_result_is_written(result):
    content = result.to_dict()
    assert strict(content) == content
    assert content["format"] == 1
    assert set(attrs.fields_dict(zf.Result)) - {"about"} | {"gap", "period"} <= set(content)
    assert content["period"] == "2024"
    assert [len(plan["moves"]) for plan in content["frontier"]] == [1, 2]
    assert [row["forecast"] for row in content["timeline"]] == [False, False, False, True]
    assert content["surrogate"]["exact"] == result.surrogate.exact.tolist()
    assert content["forecast"]["beats"]["b3"]["high"] == result.forecast.high[-1, 3]

    best, plan = result.plans[0], content["plans"][0]
    move = best.moves[0]
    assert plan["moves"][0] == {"beat": move.beat, "from": move.from_zone, "to": move.to_zone}
    assert plan["robustness"]["chance_better"] == best.robustness.chance_better
    zone = plan["zones"]["A"]
    for parts in (zone["shifts"], zone["priorities"]):
        assert len(parts) == 2
        assert sum(part["calls"] for part in parts.values()) == pytest.approx(zone["calls"])
    assert best.zones["A"].share_within(zone["response_p90_minutes"]) >= 0.9 - 1e-9
    assert zone["share_within_target"] == best.zones["A"].share_within(10)


def test_a_brief_plan_lacks_only_the_slow_figures(result):
    full = result.plans[0].to_dict()
    for figures in (full["citywide"], *full["zones"].values()):
        del figures["response_p90_minutes"], figures["priorities"]
        figures.pop("shifts", None)
    assert plan_dict(result.plans[0], brief=True) == full


def test_one_seed_gives_one_file_but_for_timings(result):
    first, second = result.to_dict(), full_study().run().to_dict()
    del first["provenance"]["timings"], second["provenance"]["timings"]
    assert json.dumps(first) == json.dumps(second)


def test_an_overloaded_zone_has_null_and_no_nan():
    plan = strict(small_study(load=3.7).evaluate().to_dict())
    zone = plan["zones"]["A"]
    assert plan["overloaded"] and zone["overloaded"] and zone["utilization"] > 1
    assert zone["wait_minutes"] is zone["response_minutes"] is None
    assert plan["citywide"]["response_minutes"] is plan["beats"]["b0"]["response_minutes"] is None
    assert plan["zones"]["C"]["wait_minutes"] > 0


def test_an_evaluator_without_a_queue_gives_null():
    demand = full_study().demand
    study = small_study(evaluator=zf.plugin("evaluator", "additive"), demand=demand)
    plan = strict(study.evaluate().to_dict())
    assert plan["zones"]["A"]["share_within_target"] is plan["beats"]["b0"]["busy"] is None


def test_numbers_that_json_lacks_become_null():
    given = {1: np.array([1.5, np.nan]), "a": (np.int64(2), float("inf"), np.True_)}
    assert json.dumps(plain_values(given)) == '{"1": [1.5, null], "a": [2, null, true]}'
