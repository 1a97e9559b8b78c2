"""A search's work is counted alike on any number of workers."""

import math
from functools import partial
from itertools import pairwise

import attrs
import numpy as np
import pytest

import zoneframe as zf
from towns import rule, town
from zoneframe.optimise.metering import MeteredProblem
from zoneframe.runtime.workers import Workers
from zoneframe.toolkit import neighbouring_plans

ADDITIVE = zf.plugin("evaluator", "additive")


def wander(problem, seed):
    """Twenty scores, if the budget allows."""
    rng, walk = np.random.default_rng(seed), [(math.inf, problem.start)]
    while len(walk) <= 20 and not problem.should_stop():
        near = list(filter(problem.is_legal, neighbouring_plans(problem.city, walk[-1][1])))
        plan = near[rng.integers(len(near))]
        walk.append((problem.score(plan), plan))
    return min(walk, key=lambda step: step[0])[1]


class Wanderers:
    def search(self, problem, rng):
        return zf.Candidates(problem.map(partial(wander, problem), rng.integers(99, size=3)))


@pytest.mark.parametrize(("budget", "spent"), [(math.inf, 60), (31, 31), (2, 2)])
def test_tasks_share_the_budget_and_count_in_order(budget, spent):
    found = []
    for threads in (1, 3):
        problem = attrs.evolve(town(evaluator=ADDITIVE).problem, workers=Workers(threads))
        metered = MeteredProblem.of(problem, budget)
        Wanderers().search(metered, np.random.default_rng(0))
        assert metered.tally.evaluations == spent
        found.append([(at, score, plan.tolist()) for at, score, plan in metered.improvements()])
    assert found[0] == found[1] != []


def test_only_legal_plans_are_improvements():
    problem = town(evaluator=ADDITIVE, constraints=[rule("max-moves", limit=0)]).problem
    better = min(neighbouring_plans(problem.city, problem.start), key=problem.score)
    assert problem.score(better) < problem.score(problem.start)
    metered = MeteredProblem.of(problem)
    metered.score(better)
    metered.record(10, better)
    metered.record(5, np.full_like(better, 7))
    metered.restricted(zf.Rules()).score(problem.start)
    assert [step[:2] for step in metered.improvements()] == [(17, problem.score(problem.start))]


@pytest.mark.parametrize("when", ["never", "always"])
def test_a_run_traces_true_scores_down_to_its_best_plan(when):
    study = town(search=Wanderers(), sampling=zf.Sampling(when=when, samples=10, refits=0))
    alone, shared = (
        attrs.evolve(study, options=zf.RunOptions(plans=1, workers=workers)).run().to_dict()
        for workers in (1, 3)
    )
    assert alone["evaluations"] == shared["evaluations"] == 60
    assert alone["trace"] == shared["trace"]
    assert alone["trace"][0]["evaluations"] == 0
    assert alone["trace"][-1]["objective"] == pytest.approx(alone["plans"][0]["objective"])
    for first, then in pairwise(alone["trace"]):
        assert first["evaluations"] <= then["evaluations"]
        assert first["objective"] > then["objective"]
