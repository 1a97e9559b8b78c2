import itertools
import os
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import zoneframe as zf
from zoneframe.testing import SearchSuite
from zoneframe_recom import Recom


class TestConformance(SearchSuite):
    plugin = Recom


def grid(rows, columns, zones, *, current=None, calls=None, constraints=(), edges=None):
    size = rows * columns
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns))
    beats = [f"b{number}" for number in range(size)]
    hours = np.random.default_rng(0).uniform(500, 5000, size)
    return zf.Study(
        city=zf.City(beats=beats, edges=list(graph.edges) if edges is None else edges),
        demand=zf.Demand(calls=hours if calls is None else calls),
        current=current and dict(zip(beats, current, strict=True)),
        evaluator=zf.plugin("evaluator", "additive"),
        search=Recom(steps=300),
        constraints=constraints,
        options=zf.RunOptions(zones=zones, plans=1),
    )


def search(study):
    return study.search.search(study.problem, np.random.default_rng(0)).plans


def brute_force(problem):
    every = map(np.array, itertools.product(range(2), repeat=len(problem.city.beats)))
    return min(map(problem.score, filter(problem.is_legal, every)))


def test_from_scratch_it_finds_the_optimum_of_a_small_city():
    study = grid(3, 3, 2)
    assert study.run().plans[0].objective == pytest.approx(brute_force(study.problem))


def test_under_constraints_it_finds_the_optimum_too():
    rules = [
        zf.plugin("constraint", "max-moves", limit=2),
        zf.plugin("constraint", "pin", beats=["b3"]),
    ]
    study = grid(3, 3, 2, current="AAABBBBBB", constraints=rules)
    best = search(study)[0]
    assert study.problem.is_legal(best)
    assert study.problem.score(best) == pytest.approx(brute_force(study.problem))


def test_it_balances_a_larger_city():
    hours = [zone.workload_hours for zone in grid(8, 8, 5).run().plans[0].zones.values()]
    assert np.ptp(hours) < 0.05 * np.mean(hours)


@pytest.mark.parametrize(
    "study",
    [
        grid(1, 6, 2, current="ABAABB"),
        grid(2, 3, 3, calls=[0, 0, 0, 0, 0, 0]),
        grid(2, 3, 2, calls=[1e6, 1, 1, 1, 1, 1]),
        grid(2, 2, 4),
        grid(2, 2, 1),
        grid(1, 4, 2, edges=[(0, 1), (2, 3)]),
    ],
    ids=["zones in pieces", "no calls", "no even cut", "a zone a beat", "one zone", "two islands"],
)
def test_awkward_cities_end_with_a_legal_plan(study):
    assert study.problem.is_legal(search(study)[0])


def test_it_ends_without_a_plan_where_none_is_legal():
    assert search(grid(1, 6, 2, edges=[(0, 1), (2, 3), (4, 5)])) == []


def test_the_hash_seed_does_not_matter():
    code = "from test_recom import grid, search; print(search(grid(5, 5, 3)))"
    here = Path(__file__).parent
    path = os.pathsep.join([str(here), str(here.parent / "src")])
    for seed in ("1", "2"):
        environment = os.environ | {"PYTHONHASHSEED": seed, "PYTHONPATH": path}
        printed = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
        assert printed.strip() == str(search(grid(5, 5, 3)))
