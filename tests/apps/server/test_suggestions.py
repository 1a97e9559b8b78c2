import math

import numpy as np
import pytest

import zoneframe as zf
from serving import mapped_town
from towns import plans_within, rule, town
from zoneframe.apps.server.drafting.suggestions import SHOWN, Adviser


def advised(study, assignment, pinned=()):
    adviser = Adviser(study.problem, study.evaluate(assignment).labels, pinned, [])
    adviser.work(math.inf)
    return adviser.advice()["moves"]


@pytest.mark.parametrize("objective", ["workload-variance", "response-time"])
@pytest.mark.parametrize("seed", range(3))
def test_the_best_single_moves_agree_with_brute_force(objective, seed):
    study = town(
        seed, objective=zf.plugin("objective", objective), constraints=[rule("pin", beats=["b5"])]
    )
    problem = study.problem
    free = [
        p for p in plans_within(problem, 1) if np.array_equal(p[[2, 5]], problem.current[[2, 5]])
    ]
    better = sorted(s for s in map(problem.score, free) if s < problem.score(problem.current))
    moves = advised(study, study.current, pinned=[2])
    assert [move["objective"] for move in moves] == better[:SHOWN] != []
    for move in moves:
        plan = study.evaluate(study.current | {move["beat"]: move["to"]})
        assert (plan.objective, plan.violations) == (move["objective"], ())
        assert move["from"] == study.current[move["beat"]]


@pytest.mark.parametrize(
    ("constraints", "changes"),
    [
        ([], {"b3": "A"}),
        ([], dict.fromkeys(["b3", "b7", "b10", "b11"], "B")),
        ([rule("max-moves", limit=1)], {"b1": "B", "b8": "B", "b10": "B"}),
        ([rule("zone-size", max_beats=5)], {"b1": "B", "b8": "B", "b10": "B"}),
    ],
)
def test_following_the_first_suggestion_mends_a_plan(constraints, changes):
    study = mapped_town(constraints=constraints)
    assignment = study.current | changes
    assert study.evaluate(assignment).violations
    for _ in range(2):
        move = advised(study, assignment)[0]
        assignment |= {move["beat"]: move["to"]}
        assert move["legal"] == (not study.evaluate(assignment).violations)
        if move["legal"]:
            break
    assert move["legal"]
