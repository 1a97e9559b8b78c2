import attrs
import numpy as np
import pytest

import zoneframe as zf
from towns import plans_within, rule, town
from zoneframe.optimise.trade_off import front
from zoneframe.optimise.trade_off.enumeration import every_plan
from zoneframe.tasks.run.ties import are_tied

TWO = ("workload-variance", "response-time")


def trading(names, moves, seed=0, rows=2, columns=4, **fields):
    options = zf.RunOptions(plans=1, trade_off=names, workers=1)
    return town(
        seed, rows, columns, options=options, constraints=[rule("max-moves", limit=moves)], **fields
    )


def brute_scores(study, moves):
    objectives = [zf.plugin("objective", name) for name in study.options.trade_off]
    plans = map(study.problem.evaluate, plans_within(study.problem, moves))
    return np.array([[objective.score(plan) for objective in objectives] for plan in plans])


def assert_is_on_the_front(result, everything):
    points = np.array([list(plan.scores.values()) for plan in result.trade_off])
    assert 2 <= len(points) <= 12
    assert points.min(axis=0) == pytest.approx(everything.min(axis=0))
    for point in points:
        as_good, better = everything <= point * (1 + 1e-9), everything < point * (1 - 1e-9)
        assert not (as_good.all(axis=1) & better.any(axis=1)).any()
    assert not any(plan.violations for plan in result.trade_off)


@pytest.mark.parametrize(
    ("names", "staffing"),
    [
        (TWO, "with-beats"),
        (("utilization-variance", "worst-response", "border-length"), "with-zones"),
    ],
)
def test_no_plan_of_a_small_town_beats_one_on_its_front(names, staffing):
    study = trading(names, 3, staffing=zf.plugin("staffing", staffing))
    assert_is_on_the_front(study.run(), brute_scores(study, 3))


@pytest.mark.parametrize("search", ["annealing", "branch-and-bound"])
def test_a_search_finds_the_front_where_plans_are_not_listed(search, monkeypatch):
    monkeypatch.setattr(front, "every_plan", lambda problem: None)
    study = trading(TWO, 2, 1, 3, search=zf.plugin("search", search))
    assert_is_on_the_front(study.run(), brute_scores(study, 2))


def test_on_a_surrogate_the_front_has_exact_scores():
    study = trading(TWO, 2, 2, 3, sampling=zf.Sampling(samples=40, when="always", refits=1))
    result, everything = study.run(), brute_scores(study, 2)
    assert result.surrogate is not None
    for plan in result.trade_off:
        assert np.isclose(everything, list(plan.scores.values())).all(axis=1).any()
    least = np.min([list(plan.scores.values()) for plan in result.trade_off], axis=0)
    assert least == pytest.approx(everything.min(axis=0), rel=0.02)


@pytest.mark.parametrize(("rows", "columns", "moves"), [(2, 3, 6), (3, 3, 2), (4, 5, 2)])
def test_every_whole_plan_is_listed_once(rows, columns, moves):
    problem = trading(TWO, moves, 0, rows, columns).problem
    listed = [plan.tolist() for plan in every_plan(problem) if problem.is_legal(plan)]
    assert sorted(listed) == sorted(plan.tolist() for plan in plans_within(problem, moves))


def test_plans_tie_only_if_every_difference_is_within_the_error():
    scores = np.array([[10, 5.0], [11, 4.9], [11.5, 4.0], [30, 3.9]])
    trials = scores + np.array([[[2, 0.2]], [[-2, -0.2]]])
    assert [np.flatnonzero(row).tolist() for row in are_tied(scores, trials)] == [
        [0, 1],
        [0, 1],
        [2],
        [3],
    ]


def test_of_tied_plans_the_one_with_the_fewest_moves_is_recommended(tmp_path):
    study = trading(TWO, 4, 3, 3, load=0.6)
    periods = tuple(zf.Period(year, 0, "year") for year in range(2018, 2023))
    noise = np.random.default_rng(0).lognormal(0, 0.25, (5, 12))
    history = zf.History(periods=periods, rates=study.demand.calls * noise, measure="calls")
    result = attrs.evolve(
        study, history=history, predictor=zf.plugin("predictor", "last-period")
    ).run()
    best, points = result.trade_off[0], result.trade_off
    [chosen] = [plan for plan in points if plan.recommended]
    tied = [best, *(points[place] for place in best.tied_with)]
    efforts = [len(plan.moves) + sum(each.units for each in plan.transfers) for plan in tied]
    assert len(set(efforts)) > 1
    assert efforts[tied.index(chosen)] == min(efforts)
    result.save(tmp_path)
    assert study.evaluate(tmp_path / "trade-off/plan-2.csv").assignment == points[1].assignment
    attrs.evolve(result, trade_off=()).save(tmp_path)
    assert not (tmp_path / "trade-off").exists()


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["response-time"], "two or three different"),
        (["response-tim", "border-length"], "response-time"),
    ],
)
def test_a_bad_trade_off_is_explained(names, message):
    with pytest.raises(zf.InputError, match=message):
        trading(names, 1).run()
