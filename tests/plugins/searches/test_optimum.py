"""Every search against brute force."""

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import zoneframe as zf
from towns import brute_force, is_contiguous, rule, town

SEARCHES = ["annealing", "branch-and-bound", "milp", "cp-sat"]
COLD = {"warm_start": False}
EXACT = {
    "branch-and-bound": ("branch-and-bound", COLD),
    "cp-sat": ("cp-sat", COLD | {"rounds": 400}),
    "milp": ("milp", COLD | {"rounds": 400}),
}
ADDITIVE = zf.plugin("evaluator", "additive")
ONE_PLAN = zf.RunOptions(plans=1)


@attrs.frozen
class BusiestZone:
    def score(self, evaluation):
        return max(zone.workload_hours for zone in evaluation.zones.values())


@attrs.frozen
class Algebraic:
    parts: tuple

    def score(self, evaluation):
        zones = evaluation.zones.values()
        return sum(t.value(np.array([getattr(z, t.quantity) for z in zones])) for t in self.parts)

    def terms(self, reference):
        return self.parts


@attrs.frozen
class EvenFirstZone:
    """A constraint with no linear form."""

    def violations(self, evaluation):
        return ["it is odd"] if np.count_nonzero(evaluation.labels == 0) % 2 else []


OBJECTIVES = {
    "workload-variance": zf.plugin("objective", "workload-variance"),
    "response-time": zf.plugin("objective", "response-time"),
    "beat-variance": zf.plugin("objective", "beat-variance"),
    "weighted": zf.plugin(
        "objective", "weighted", weights={"workload-variance": 1, "response-time": 20}
    ),
    "score-only": BusiestZone(),
}


def search_named(key):
    name, options = EXACT[key]
    return zf.plugin("search", name, **options)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("search", SEARCHES)
def test_every_objective_reaches_the_optimum_with_every_search(search, objective):
    few_rounds = {"rounds": 5} if search in ("milp", "cp-sat") else {}
    study = town(
        seed=len(objective),
        objective=OBJECTIVES[objective],
        search=zf.plugin("search", search, **few_rounds),
        constraints=[rule("max-moves", limit=2)],
    )
    result = study.run()
    assert [plan.objective for plan in result.plans] == pytest.approx(brute_force(study, 2)[:3])
    assert result.status == ("optimal" if search == "branch-and-bound" else "feasible")


@pytest.mark.parametrize("seed", [29, 53])
@pytest.mark.parametrize("objective", ["workload-variance", "score-only"])
def test_annealing_tries_the_other_repairs_of_a_broken_plan(objective, seed):
    """Three zones are in pieces, and mending them takes all four moves."""
    study = town(
        seed,
        rows=6,
        zones=5,
        evaluator=ADDITIVE,
        objective=OBJECTIVES[objective],
        constraints=[rule("max-moves", limit=4)],
        options=ONE_PLAN,
    )
    proved = attrs.evolve(study, search=search_named("branch-and-bound")).run()
    assert proved.status == "optimal"
    assert study.run().plans[0].objective == pytest.approx(proved.plans[0].objective)


@pytest.mark.parametrize("search", EXACT)
def test_a_score_only_objective_is_proved_by_exhaustion(search):
    study = town(
        rows=2,
        objective=BusiestZone(),
        search=search_named(search),
        constraints=[rule("max-moves", limit=2), EvenFirstZone()],
        options=ONE_PLAN,
    )
    result = study.run()
    assert result.status == "optimal"
    assert result.plans[0].objective == pytest.approx(brute_force(study, 2)[0])


beats = st.integers(0, 11).map("b{}".format)
zones = st.sampled_from("ABC")
pairs = st.lists(beats, min_size=2, max_size=2, unique=True)
rules = st.one_of(
    st.builds(lambda b, z: rule("pin", beats=[b], zone=z), beats, st.none() | zones),
    st.permutations("ABC").map(lambda z: rule("forbid-transfer", from_zone=z[0], to_zone=z[1])),
    pairs.map(lambda pair: rule("together", beats=pair)),
    pairs.map(lambda pair: rule("apart", beats=pair)),
    st.integers(3, 6).map(lambda most: rule("zone-size", max_beats=most)),
    st.integers(6000, 11000).map(lambda least: rule("zone-size", min_workload_hours=least)),
    (st.none() | st.floats(3, 5)).map(lambda km: rule("distance-compactness", max_km=km)),
    (st.none() | st.floats(1, 2.5)).map(lambda r: rule("shape-compactness", max_ratio=r)),
    st.just(EvenFirstZone()),
)
forms = st.sampled_from(
    [
        (zf.Term("variance"),),
        (zf.Term("max"),),
        (zf.Term("variance", "units", 1e6), zf.Term("max", "calls", 3), zf.Term("sum")),
    ]
)


@pytest.mark.parametrize(
    ("search", "examples"), [("branch-and-bound", 60), ("cp-sat", 30), ("milp", 10), (None, 25)]
)
def test_searches_agree_with_brute_force_under_random_constraints(search, examples):
    @settings(max_examples=examples)
    @given(st.integers(0, 999), st.integers(0, 3), st.lists(rules, max_size=3), forms)
    def check(seed, limit, extra, form):
        study = town(
            seed,
            zones=3 + seed % 2,
            evaluator=ADDITIVE,
            objective=Algebraic(form),
            search=search_named(search) if search else zf.plugin("search", "annealing"),
            constraints=[rule("max-moves", limit=limit), *extra],
            options=ONE_PLAN,
        )
        scores, result = brute_force(study, limit), study.run()
        if not scores:
            assert (result.status, result.plans) == ("infeasible", ())
            return
        best = result.plans[0]
        assert result.status == ("optimal" if search else "feasible")
        assert best.objective == pytest.approx(scores[0], rel=1e-9)
        assert is_contiguous(study.city, best.labels, len(best.zone_ids))
        assert not [text for each in study.constraints for text in each.violations(best)]

    check()


@pytest.mark.parametrize("search", EXACT)
@pytest.mark.parametrize("risk", ["mean", "tail"])
def test_scenarios_are_solved_exactly(search, risk):
    base = town()
    rates = base.demand.calls * np.random.default_rng(0).lognormal(0, 0.3, (4, 12))
    study = attrs.evolve(
        base,
        history=zf.History(periods=[zf.Period(2020 + k) for k in range(4)], rates=rates),
        predictor=zf.plugin("predictor", "last-period"),
        evaluator=ADDITIVE,
        search=search_named(search),
        constraints=[rule("max-moves", limit=2)],
        options=zf.RunOptions(plans=1, scenarios=6, risk=risk, tail=0.3),
    )
    result = study.run()
    assert result.status == "optimal"
    assert result.plans[0].objective == pytest.approx(brute_force(study, 2)[0])


@pytest.mark.parametrize("search", [*EXACT, "annealing"])
def test_moves_that_are_legal_only_together_are_found(search):
    # A ring whose zones must keep their size can only turn as a whole.
    city = zf.City(beats=range(6), edges=[(k, (k + 1) % 6) for k in range(6)])
    study = zf.Study(
        city=city,
        demand=zf.Demand(hours=[9, 9, 1, 1, 9, 1]),
        current=dict(zip(city.beats, "AABBCC", strict=True)),
        evaluator=ADDITIVE,
        search=search_named(search) if search in EXACT else zf.plugin("search", search),
        constraints=[rule("max-moves", limit=3), rule("zone-size", min_beats=2)],
        options=ONE_PLAN,
    )
    best = study.run().plans[0]
    assert (best.objective, len(best.moves)) == (0, 3)


@pytest.mark.parametrize("search", EXACT)
def test_differences_below_the_integer_step_still_decide(search):
    # Either end beat evens the zones almost equally well; their scores differ by 0.004%.
    city = zf.City(beats=range(6), edges=[(k, (k + 1) % 6) for k in range(6)])
    study = zf.Study(
        city=city,
        demand=zf.Demand(hours=[1000.02, 5000, 1000, 1000, 1000, 1000]),
        current=dict(zip(city.beats, "AAABBB", strict=True)),
        evaluator=ADDITIVE,
        search=search_named(search),
        constraints=[rule("max-moves", limit=1)],
        options=ONE_PLAN,
    )
    result = study.run()
    assert (result.status, [move.beat for move in result.plans[0].moves]) == ("optimal", ["0"])


@pytest.mark.parametrize("search", SEARCHES)
def test_drawing_from_scratch_matches_brute_force(search):
    today = town(rows=2, zones=2, evaluator=ADDITIVE)
    scratch = attrs.evolve(
        today,
        current=None,
        search=zf.plugin("search", search),
        options=zf.RunOptions(zones=2, plans=2),
    )
    result = scratch.run()
    # Brute force meets each partition twice, once under each naming of its zones.
    assert [plan.objective for plan in result.plans][:1] == pytest.approx(brute_force(today, 8)[:1])
    assert result.plans[1].objective > result.plans[0].objective * (1 + 1e-9)
    assert result.current is None


@pytest.mark.parametrize(
    ("limit", "variance"),
    list(enumerate([13455673.9, 3499285.5, 1998466.9, 254591.0, 188384.5, 101431.5], start=1)),
)
def test_atlantas_known_optima_are_proved(data, limit, variance):
    overrides = {"search.use": "branch-and-bound", "search.warm_start": False}
    overrides["constraint.max-moves.limit"] = limit
    result = zf.load(data / "atlanta/observed.toml", overrides=overrides).run()
    assert (result.status, result.gap) == ("optimal", 0)
    assert result.plans[0].objective == pytest.approx(variance, abs=0.06)


def test_the_papers_study_cuts_the_variance(data):
    result = zf.load(data / "atlanta/study.toml").run()
    assert len({plan.moves for plan in result.plans}) == 3
    assert not any(plan.violations for plan in result.plans)
    assert result.plans[0].objective < 0.05 * result.current.objective
    assert result.surrogate.r2 > 0.99
