"""The Lagrangian bound against the linear program that it stands for."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import linprog

import zoneframe as zf
from districts import balance, districts
from towns import grid_city
from zoneframe_plugins.searches.medians.bound import lower_bound
from zoneframe_plugins.searches.medians.ground import Ground
from zoneframe_plugins.searches.medians.limits import limits_of
from zoneframe_plugins.searches.medians.search import draw_groups


def linear_program(cost, groups, loads, tolerance):
    """Over x[centre, area], where x[centre, centre] opens the centre."""
    size = len(cost)
    each, ones = sparse.eye_array(size), np.ones((1, size))
    opens = sparse.eye_array(size * size, format="csr")[:: size + 1]
    at_most = [sparse.eye_array(size * size) - sparse.kron(opens, ones.T)]
    for amounts in loads:
        share = sparse.kron(each, amounts[None] * groups / amounts.sum())
        at_most += [share - (1 + tolerance) * opens, (1 - tolerance) * opens - share]
    upper = sparse.vstack(at_most)
    exactly = sparse.vstack([sparse.kron(ones, each), sparse.csr_array(ones) @ opens])
    return linprog(cost.ravel(), upper, np.zeros(upper.shape[0]), exactly, [*ones[0], groups]).fun


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.integers(2, 6), st.integers(0, 2), st.sampled_from([0.02, 0.2]))
def test_it_is_just_below_the_linear_program(seed, groups, count, tolerance):
    problem, rules = districts(seed, 4, 6, groups), zf.Rules()
    loads = [problem.demand.calls, np.ones(24)][:count]
    for amounts in loads:
        rules &= balance(amounts, groups, tolerance)
    ground = Ground.of(problem.medians, problem.city.edges, limits_of(rules, None, 24, groups))
    bound = lower_bound(ground, problem.start, lambda: False)
    cost = problem.city.travel_minutes * problem.medians.weights
    exact = linear_program(cost, groups, loads, tolerance)
    assert (0.98 if count == 2 else 0.998) * exact <= bound.value <= exact * (1 + 1e-7)
    assert bound.openness.sum() == pytest.approx(groups)


@pytest.mark.parametrize("groups", [3, 4, 6])
def test_whole_numbers_are_proved_on_a_line(groups):
    """With equal groups of m places a step apart, each costs ⌊m²/4⌋."""
    steps = np.abs(np.arange(24.0)[:, None] - np.arange(24))
    city = grid_city(1, 24, travel_minutes=steps)
    problem = districts(0, 1, 24, groups, city=city, demand=zf.Demand(calls=np.full(24, 7)))
    found = draw_groups(problem, np.random.default_rng(0))
    assert found.proved
    assert found.bound == pytest.approx(groups * ((24 // groups) ** 2 // 4) / 24)
