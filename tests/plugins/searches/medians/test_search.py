"""The search for the p-median against brute force."""

import itertools
import pickle
import threading

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import zoneframe as zf
from districts import balance, districts, legal_costs, under
from towns import grid_city, is_contiguous, rule
from zoneframe.optimise.metering import MeteredProblem
from zoneframe.runtime.stopping import Stop
from zoneframe.runtime.workers import Workers
from zoneframe_plugins.searches.medians import boroughs, ground
from zoneframe_plugins.searches.medians.search import draw_groups


def draw(problem, seed=0, **options):
    return draw_groups(problem, np.random.default_rng(seed), **options)


def some_rules(kind, problem, rng):
    size, groups, city = len(problem.start), len(problem.zone_ids), problem.city
    calls, pair = problem.demand.calls, [city.beats[a] for a in rng.permutation(size)[:2]]
    cells = list(itertools.product(range(size), range(groups)))
    match kind:
        case "balance":
            return balance(calls, groups, rng.choice([0.05, 0.15, 0.4]))
        case "sizes":
            return zf.Rules(rows=[zf.Row(zf.ZoneTotal(np.ones(size), 1), 2, rng.integers(2, 5))])
        case "allowed":
            return zf.Rules(allowed=rng.random((size, groups)) < 0.8)
        case "pins":
            return rule("pin", beats=pair, zone="A").rules(problem)
        case "moves":
            return zf.Rules(max_moves=rng.integers(4))
        case "calls moved":
            moved = {(a, g): calls[a] for a, g in cells if g != problem.current[a]}
            return zf.Rules(rows=[zf.Row(moved, high=0.3 * calls.sum())])
        case "dense row":
            return zf.Rules(rows=[zf.Row({cell: rng.normal() for cell in cells}, high=-1)])
        case "together" | "apart":
            return rule(kind, beats=pair).rules(problem)
        case "span":
            return zf.Rules(spans=[zf.SpanLimit(city.distance_km, 2.2, rng.uniform(0, 0.5, size))])
        case "cuts":
            weights = rng.uniform(1, 3, len(city.edges))
            return zf.Rules(cuts=[zf.Cuts(city.edges, weights, 0.18 * groups * weights.sum() - 4)])


KINDS = ["balance", "sizes", "allowed", "pins", "moves", "calls moved", "dense row"]
KINDS += ["together", "apart", "span", "cuts"]


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.integers(2, 3), st.lists(st.sampled_from(KINDS), max_size=2))
def test_it_finds_the_optimum_and_bounds_it(seed, groups, kinds):
    problem, rng = (
        attrs.evolve(districts(seed, groups=groups), with_cuts=True),
        np.random.default_rng(seed),
    )
    for kind in kinds:
        problem = under(problem, some_rules(kind, problem, rng))
    assert problem.rules_are_complete
    least, found = next(legal_costs(problem), None), draw(problem, seed)
    if least is None:
        assert not found.plans
        return
    assert problem.is_legal(found.plans[0])
    assert problem.score(found.plans[0]) == pytest.approx(least)
    assert found.bound <= least * (1 + 1e-12)
    assert found.proved == (found.bound >= least * (1 - 1e-9))


@attrs.frozen
class NotTogether:
    """A constraint with no linear form."""

    first: int
    second: int

    def violations(self, evaluation):
        same = evaluation.labels[self.first] == evaluation.labels[self.second]
        return ["they are together"] if same else []


@pytest.mark.parametrize("seed", range(2))
def test_a_constraint_without_a_form_is_obeyed(seed):
    free = draw(districts(seed)).plans[0]
    pair = np.flatnonzero(free == np.bincount(free).argmax())[:2].tolist()
    problem = districts(seed, constraints=[NotTogether(*pair)])
    assert problem.score(draw(problem).plans[0]) == pytest.approx(next(legal_costs(problem)))


def test_further_plans_are_not_the_best_one_renamed():
    problem = districts(3, 4, 5, wanted=3)
    plans = draw(under(problem, balance(problem.demand.calls, 3, 0.1)), steps=50_000).plans
    shapes = {frozenset(tuple(np.flatnonzero(plan == g)) for g in range(3)) for plan in plans}
    assert len(plans) == len(shapes) == 3


def test_distant_areas_are_joined_where_the_rules_ask():
    ties = [rule("together", beats=["b0", "b99"]), rule("pin", beats=["b9", "b59"], zone="B")]
    problem = districts(1, 10, 10, 5, constraints=ties)
    assert problem.is_legal(draw(problem, steps=100_000, restarts=1).plans[0])


def test_an_area_without_calls_joins_its_nearest_centre():
    city = grid_city(1, 12)
    problem = districts(0, 1, 12, 2, city=city, demand=zf.Demand(calls=[5] + [0] * 10 + [9]))
    plan = draw(problem).plans[0]
    assert np.array_equal(plan == plan[0], city.travel_minutes[0] < city.travel_minutes[11])


@pytest.mark.parametrize(("groups", "possible"), [(2, False), (3, True), (4, True)])
def test_each_island_needs_a_group(groups, possible):
    edges = [(a, a + 1) for a in range(8) if a not in (0, 4)]
    problem = districts(groups=groups, city=grid_city(3, 3, edges=edges))
    found = draw(problem)
    assert [problem.is_legal(plan) for plan in found.plans] == [True] * possible
    assert possible or found.proved


@pytest.mark.parametrize("groups", [1, 9])
def test_a_city_with_one_plan_has_it_proved(groups):
    found = draw(districts(groups=groups))
    assert found.proved
    assert len(set(found.plans[0])) == groups


def test_an_area_to_a_group_may_break_the_balance():
    problem = districts(groups=9)
    assert not draw(under(problem, balance(problem.demand.calls, 9, 0.01))).plans


def test_carrollton_gets_the_published_plan(data):
    study = zf.load(data / "carrollton/beats.toml", overrides={"search.steps": 8_000_000})
    result, calls = study.run(), study.demand.calls.sum()
    assert result.plans[0].objective * calls == pytest.approx(198_757, rel=1e-4)
    assert result.bound * calls > 195_000


@pytest.fixture
def large(monkeypatch):
    """144 areas in 12 groups, searched as if they did not fit in memory."""
    monkeypatch.setattr(ground, "CELLS", 8000)
    monkeypatch.setattr(boroughs, "_AREAS", 0)
    monkeypatch.setattr(boroughs, "_GROUPS", 5)
    problem = districts(2, 12, 12, 12)
    return under(problem, balance(problem.demand.calls, 12, 0.1))


def test_boroughs_come_close_to_the_search_of_the_whole(large, monkeypatch):
    found = draw(large, steps=1_000_000)
    monkeypatch.undo()
    best = large.score(draw(large, steps=1_000_000).plans[0])
    assert is_contiguous(large.city, found.plans[0], 12)
    assert 0.9 * best < found.bound <= best
    assert large.score(found.plans[0]) < 1.02 * best


def test_a_large_city_keeps_a_limit_on_moves(large):
    problem = under(districts(2, 12, 12, 12), zf.Rules(max_moves=20))
    plan = draw(problem, steps=100_000).plans[0]
    assert 15 <= np.count_nonzero(plan != problem.current) <= 20


class Elsewhere(Workers):
    """Runs each task on copies, as a cluster does."""

    def map(self, function, tasks, stage):
        return [pickle.loads(pickle.dumps(function))(task) for task in tasks]


@pytest.mark.parametrize("in_boroughs", [True, False])
def test_the_workers_do_not_change_the_answer(large, monkeypatch, in_boroughs):
    if not in_boroughs:
        monkeypatch.undo()
    alone, *others = (
        draw(attrs.evolve(large, workers=workers), steps=50_000)
        for workers in (Workers(1), Workers(3), Elsewhere())
    )
    for other in others:
        assert np.array_equal(other.plans, alone.plans)
        assert other.bound == alone.bound


def test_a_stop_leaves_the_start():
    cancel = threading.Event()
    cancel.set()
    problem = attrs.evolve(districts(), workers=Workers(stop=Stop.after(60, cancel)))
    found = draw(problem, steps=10**12)
    assert np.array_equal(found.plans, [problem.start])
    assert not found.proved


def test_it_keeps_to_a_budget_of_work(large, monkeypatch):
    monkeypatch.undo()
    problem = MeteredProblem.of(large, 2_000_000)
    assert draw(problem, steps=10**12).plans
    assert 2_000_000 <= problem.tally.evaluations < 3_000_000
