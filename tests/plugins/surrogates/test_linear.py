import attrs
import numpy as np
import pytest

import zoneframe as zf
from towns import brute_force, plans_within, rule, town
from zoneframe.optimise.surrogate.approximation import surrogate_fit

ALWAYS = zf.Sampling(samples=300, when="always")


def fitted(study):
    problem = study.problem
    samples = [problem.evaluate(plan) for plan in plans_within(problem, 1)]
    return problem, zf.plugin("surrogate", "linear").fit(samples, [1.0] * len(samples))


def test_an_additive_workload_is_recovered_also_for_moves_never_sampled():
    problem, model = fitted(town(evaluator=zf.plugin("evaluator", "additive")))
    assert model.workload(problem.demand).slope == pytest.approx(
        problem.linear("workload_hours").slope
    )


def test_queue_figures_equal_the_evaluators_at_the_centre():
    study = town(load=1.5)
    demand = attrs.evolve(study.demand, priorities={"1": 0.3, "2": 0.7})
    problem, model = fitted(attrs.evolve(study, demand=demand))
    today = problem.evaluate(problem.current)
    for label, (name, exact) in enumerate(today.zones.items()):
        estimate = model.estimate(label, today.members(name), problem.demand)
        for figure in ("workload_hours", "travel_minutes", "wait_minutes", "wait_probability"):
            assert getattr(estimate, figure) == pytest.approx(getattr(exact, figure), rel=1e-6)
        assert estimate.priorities["1"].wait_minutes == pytest.approx(
            exact.priorities["1"].wait_minutes, rel=1e-6
        )
        assert estimate.busy == pytest.approx(exact.busy)


def test_the_linear_form_equals_the_estimates_under_other_demand():
    problem, model = fitted(town())
    demand = problem.demand.rescaled(problem.demand.calls * np.linspace(0.8, 1.2, 12), "calls")
    labels = list(plans_within(problem, 2))[-1]
    estimates = [model.estimate(z, np.flatnonzero(labels == z), demand) for z in range(3)]
    assert model.workload(demand).value(labels) == pytest.approx(
        [estimate.workload_hours for estimate in estimates]
    )


@pytest.mark.parametrize(
    ("objective", "least"),
    [("workload-variance", 0.99), ("response-time", 0.6), ("beat-variance", 0.95)],
)
def test_it_predicts_unseen_plans(objective, least):
    # In a quiet town response is nearly all travel, which depends on pairs of beats.
    study = town(rows=5, columns=6, objective=zf.plugin("objective", objective), sampling=ALWAYS)
    fit = surrogate_fit(study.problem, study)
    residual = np.sum((fit.exact - fit.approximate) ** 2)
    assert fit.r2 == pytest.approx(1 - residual / (len(fit.exact) * fit.exact.var()))
    assert least < fit.r2 < 1
    assert set(fit.moves) >= {2, 3, 4, 5}


@pytest.mark.parametrize("objective", ["workload-variance", "response-time", "beat-variance"])
def test_search_and_rescoring_reach_the_real_optimum(objective):
    study = town(
        rows=4,
        columns=5,
        objective=zf.plugin("objective", objective),
        search=zf.plugin("search", "branch-and-bound"),
        constraints=[rule("max-moves", limit=2)],
        sampling=zf.Sampling(samples=40, when="always"),
    )
    result = study.run()
    assert (result.status, result.bound) == ("optimal_on_surrogate", None)
    assert result.plans[0].objective == brute_force(study, 2)[0]
    assert {zone.method for zone in result.plans[0].zones.values()} == {"hypercube"}
