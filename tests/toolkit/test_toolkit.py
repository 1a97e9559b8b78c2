import math

import attrs
import numpy as np
import pytest

import zoneframe as zf
from towns import plans_within, town
from zoneframe import toolkit


@pytest.mark.parametrize(("load", "units"), [(0.5, 1), (7 / 6, 3), (9.0, 13), (140.0, 150)])
def test_erlang_c_is_the_textbook_sum(load, units):
    terms = [math.exp(k * math.log(load) - math.lgamma(k + 1)) for k in range(units + 1)]
    waiting = terms[-1] * units / (units - load)
    assert toolkit.erlang_c(load, units) == pytest.approx(waiting / (sum(terms[:-1]) + waiting))


def test_one_unit_waits_as_in_the_mm1_queue():
    assert toolkit.queue_wait(0.75, 1, 20) == pytest.approx(60)
    assert toolkit.queue_wait(1.0, 1, 20) is None
    assert toolkit.queue_wait(0.0, 0, 20) == 0


def test_priorities_share_out_the_wait_without_changing_its_mean():
    shares = [0.2, 0.5, 0.3]
    waits = toolkit.priority_waits(4.0, 0.8, shares)
    assert waits == sorted(waits)
    assert np.dot(waits, shares) == pytest.approx(4.0)


def test_the_neighbouring_plans_are_those_of_brute_force():
    problem = town().problem
    found = {plan.tobytes() for plan in toolkit.neighbouring_plans(problem.city, problem.start)}
    assert found == {plan.tobytes() for plan in plans_within(problem, 1)} - {
        problem.start.tobytes()
    }


def test_best_plans_keeps_the_best_legal_ones():
    problem = attrs.evolve(town(evaluator=zf.plugin("evaluator", "additive")).problem, wanted=4)
    plans, best = list(plans_within(problem, 2)), toolkit.BestPlans(problem)
    for plan in plans:
        best.offer(plan)
    assert best.offer(np.zeros(12, dtype=int)) is None
    assert list(map(problem.score, best.plans)) == sorted(map(problem.score, plans))[:4]
