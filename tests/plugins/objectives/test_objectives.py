import attrs
import numpy as np
import pytest

import zoneframe as zf
from towns import rule, town


def objective(name, **options):
    return zf.plugin("objective", name, **options)


def test_scores_follow_their_definitions():
    plan = town().evaluate()
    hours = [zone.workload_hours for zone in plan.zones.values()]
    beats = plan.beats.values()
    response = np.average([b.response_minutes for b in beats], weights=[b.calls for b in beats])
    assert objective("workload-variance").score(plan) == pytest.approx(np.var(hours))
    assert objective("response-time").score(plan) == pytest.approx(response)
    assert objective("beat-variance").score(plan) == pytest.approx(np.var([b.busy for b in beats]))


def test_response_time_by_priority_averages_to_the_whole():
    study = town(load=1.5)
    demand = attrs.evolve(study.demand, priorities={"High": 0.2, "Low": 0.8})
    plan = attrs.evolve(study, demand=demand).evaluate()
    high, low = (objective("response-time", priority=p).score(plan) for p in ("high", "Low"))
    assert high < low
    assert 0.2 * high + 0.8 * low == pytest.approx(objective("response-time").score(plan))
    with pytest.raises(zf.InputError, match="Choose from: High, Low"):
        objective("response-time", priority=1).score(plan)


def test_weighted_scales_each_part_by_the_current_plan():
    study = town()
    today, plan = study.evaluate(), study.evaluate(study.current | {"b3": "B"})
    variance, response = objective("workload-variance"), objective("response-time")
    blend = objective(
        "weighted", weights={"workload-variance": 2}, parts=[{"use": response, "weight": 3}]
    )
    ratios = [each.score(plan) / each.score(today) for each in (variance, response)]
    assert blend.score(today) == pytest.approx(5)
    assert blend.score(plan) == pytest.approx(2 * ratios[0] + 3 * ratios[1])
    assert blend.terms(today) is None
    assert objective("weighted", weights={"workload-variance": 2}).terms(today) == [
        zf.Term("variance", weight=2 / variance.score(today))
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "nothing to weigh"),
        ({"weights": {"respons-time": 1}}, 'Did you mean "response-time"'),
        ({"weights": {"response-time": -1}}, "0 or more"),
    ],
)
def test_weighted_explains_bad_options(options, message):
    with pytest.raises(zf.InputError, match=message):
        objective("weighted", **options)


@attrs.frozen
class SlowestZone:
    """It does not know that an overloaded zone has no response time."""

    def score(self, evaluation):
        return max(zone.response_minutes for zone in evaluation.zones.values())


QUEUE_OBJECTIVES = [
    objective("response-time"),
    objective("beat-variance"),
    objective("weighted", parts=[{"use": SlowestZone()}, {"use": "workload-variance"}]),
    SlowestZone(),
]


@pytest.mark.parametrize("chosen", QUEUE_OBJECTIVES, ids=lambda o: type(o).__name__)
def test_a_search_climbs_out_of_an_overloaded_plan(chosen):
    study = town(objective=chosen, constraints=[rule("max-moves", limit=3)])
    calls = np.where(study.problem.current == 1, 19000, 1500)
    result = attrs.evolve(study, demand=zf.Demand(calls=calls)).run()
    assert result.current.zones["B"].overloaded
    assert result.current.zones["B"].wait_minutes is None
    assert not any(zone.overloaded for zone in result.plans[0].zones.values())
    assert result.plans[0].objective < 1e6 < result.current.objective < np.inf


def test_overloaded_plans_rank_by_their_overload():
    worse, bad = (town(load=k, objective=objective("response-time")).evaluate() for k in (9, 8))
    assert worse.objective > bad.objective


@pytest.mark.parametrize("chosen", QUEUE_OBJECTIVES, ids=lambda o: type(o).__name__)
def test_a_need_for_queue_figures_is_explained_before_any_search(chosen):
    stages = []
    study = town(objective=chosen, evaluator=zf.plugin("evaluator", "additive"))
    with pytest.raises(zf.InputError, match='use = "hypercube"'):
        study.run(progress=lambda stage, *_: stages.append(stage))
    assert not stages
