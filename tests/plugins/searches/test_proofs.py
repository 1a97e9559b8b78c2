"""Proofs where floating point is at its worst: near ties, and very different magnitudes."""

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import zoneframe as zf
from towns import brute_force, rule, town

ROUTES = {
    "branch-and-bound": ({}, 40),
    "cp-sat": ({}, 25),
    "milp": ({}, 6),
    "milp paper": ({"formulation": "paper"}, 4),
    "milp pyomo": ({"modeller": "pyomo"}, 2),
}


@attrs.frozen
class OfHours:
    statistic: str

    def terms(self, reference):
        return [zf.Term(self.statistic)]

    def score(self, evaluation):
        hours = [zone.workload_hours for zone in evaluation.zones.values()]
        return zf.Term(self.statistic).value(np.array(hours))


def study_of(hours, route, statistic="variance", zones=3, extra=(), **fields):
    options = ROUTES[route][0] | {"warm_start": False}
    defaults = {
        "demand": zf.Demand(hours=hours),
        "evaluator": zf.plugin("evaluator", "additive"),
        "objective": OfHours(statistic),
        "search": zf.plugin("search", route.split()[0], **options),
        "constraints": [rule("max-moves", limit=3), *extra],
        "options": zf.RunOptions(plans=1),
    }
    return town(rows=2, columns=len(hours) // 2, zones=zones, **defaults | fields)


def awkward_hours(seed, kind, power):
    rng = np.random.default_rng(seed)
    small = rng.integers(0, 9, 8)
    return {
        "nearly equal": 10.0**power + small,
        "tiny": (10.0**power + small) * 1e-12,
        "two giants": np.where(rng.permutation(8) < 2, 10.0**power, 0) + small + 1,
        "all sizes": 10 ** rng.uniform(0, power, 8),
    }[kind]


KINDS = ["nearly equal", "tiny", "two giants", "all sizes"]


def check_claims(study):
    """Returns the status, once the search's own proof and bound are found to be true."""
    problem = study.problem.for_search(study.search)
    found = study.search.search(attrs.evolve(problem, wanted=1), np.random.default_rng(0))
    least, best = brute_force(study, 3)[0], problem.score(found.plans[0])
    rounding = 1e-15 * study.demand.hours.sum()
    claimed = best if found.proved else found.bound
    assert claimed <= least * (1 + 1e-9) + rounding * (rounding + 2 * least**0.5)
    return found.proved


@pytest.mark.parametrize("route", ROUTES)
def test_no_plan_beats_a_proof_or_a_bound(route):
    proofs = []

    @settings(max_examples=ROUTES[route][1])
    @given(
        st.integers(0, 999),
        st.sampled_from(KINDS),
        st.integers(3, 9),
        st.sampled_from(["variance", "max"]),
    )
    def check(seed, kind, power, statistic):
        hours = awkward_hours(seed, kind, power)
        proofs.append(check_claims(study_of(hours, route, statistic, 2 + seed % 2)))

    check()
    assert np.mean(proofs) > 0.7


@pytest.mark.parametrize("modeller", ["pulp", "pyomo"])
def test_the_bound_of_a_coarse_round_proves_nothing_in_a_fine_one(modeller):
    search = zf.plugin("search", "milp", formulation="paper", modeller=modeller, warm_start=False)
    current = {"b0": "A", "b1": "B", "b2": "B", "b3": "B"}
    study = study_of([7001, 7003, 7002, 7000], "milp", current=current, search=search)
    result = attrs.evolve(
        study, city=attrs.evolve(study.city, edges=[(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)])
    ).run()
    assert (result.status, result.plans[0].objective) == ("optimal", 0)


@pytest.mark.parametrize("route", ["branch-and-bound", "cp-sat", "milp"])
@pytest.mark.parametrize("statistic", ["variance", "max"])
def test_countless_exact_ties_do_not_prevent_a_proof(route, statistic):
    result = study_of([100.0] * 8, route, statistic, constraints=[]).run()
    assert result.status == "optimal"
    assert result.plans[0].objective == pytest.approx(300 if statistic == "max" else 20000 / 9)


@pytest.mark.parametrize("route", ["branch-and-bound", "cp-sat", "milp"])
def test_a_limit_that_is_met_only_within_rounding_is_met(route):
    floor = rule("zone-size", min_workload_hours=4e6 * (1 + 5e-10))
    current = {f"b{beat}": "AB"[beat % 4 > 0] for beat in range(8)}
    result = study_of([1e6] * 8, route, extra=[floor], current=current).run()
    assert (result.status, result.plans[0].objective) == ("optimal", 0)


def test_annealing_sees_small_differences_beside_giants():
    hours = awkward_hours(3, "two giants", 11)
    study = study_of(hours, "milp", zones=2, search=zf.plugin("search", "annealing"))
    assert study.run().plans[0].objective == pytest.approx(brute_force(study, 3)[0])
