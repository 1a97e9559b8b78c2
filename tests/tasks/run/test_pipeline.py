"""The core trusts no search, and says only what was proved."""

import itertools
import json

import attrs
import numpy as np
import pytest

import zoneframe as zf
from towns import brute_force, is_contiguous, rule, town

ADDITIVE = zf.plugin("evaluator", "additive")
EXACT = zf.plugin("search", "branch-and-bound")


@attrs.frozen
class Returns:
    """A search that hands back today's plan with some labels changed."""

    changes: tuple
    proved: bool = False

    def search(self, problem, rng):
        plans = [problem.current.copy() for _ in self.changes]
        for plan, change in zip(plans, self.changes, strict=True):
            plan[list(change)] = list(change.values())
        return zf.Candidates(plans, self.proved)


@pytest.mark.parametrize(
    ("change", "broken"),
    [
        ({8: 2}, "contiguity: zone C is in 2 pieces; detached: b8"),
        ({3: 1, 7: 1, 10: 1, 11: 1}, "zones: zone C has no beats"),
        ({3: 1, 7: 1}, "max-moves"),
    ],
)
def test_illegal_plans_are_dropped_with_their_proof(change, broken):
    study = town(search=Returns((change,), True), constraints=[rule("max-moves", limit=1)])
    result = study.run()
    assert (result.status, [plan.moves for plan in result.plans]) == ("feasible", [()])
    assert any(broken in warning for warning in result.warnings)


@pytest.mark.parametrize("changes", [(), ({3: 1, 7: 1},)])
def test_a_proof_that_the_current_plan_refutes_is_not_reported(changes):
    result = town(search=Returns(changes, proved=True)).run()
    assert (result.status, result.bound, result.plans[0].moves) == ("feasible", None, ())
    assert any("refutes" in warning for warning in result.warnings)


def test_a_plan_with_unknown_zones_blames_the_search():
    with pytest.raises(zf.PluginError, match=r'search "Returns".*each from 0 to 2'):
        town(search=Returns(({0: 7},))).run()


def test_a_plugin_that_exits_is_named():
    class Quitter:
        def score(self, evaluation):
            raise SystemExit(0)

    with pytest.raises(zf.PluginError, match=r"Quitter.*SystemExit"):
        town(objective=Quitter()).run()


def test_terms_that_disagree_with_the_score_are_refused():
    class Mismatched:
        def score(self, evaluation):
            return 1.0

        def terms(self, reference):
            return [zf.Term("variance")]

    with pytest.raises(zf.PluginError, match=r"Mismatched.*agree with score"):
        town(objective=Mismatched(), evaluator=ADDITIVE).run()


@pytest.mark.parametrize("search", ["annealing", "branch-and-bound", "milp", "cp-sat"])
def test_an_impossible_study_names_a_minimal_conflict(search):
    constraints = [
        rule("zone-size", max_beats=9),
        rule("pin", beats=["b5", "b9", "b2"], zone="A"),
        rule("forbid-transfer", from_zone="C", to_zone="B"),
        rule("max-moves", limit=2),
    ]
    result = town(search=zf.plugin("search", search), constraints=constraints).run()
    assert (result.status, result.conflict, result.plans) == (
        "infeasible",
        ("pin", "max-moves"),
        (),
    )
    assert len(result.current.violations) == 3


def test_constraints_of_one_name_are_told_apart():
    pins = [
        rule("pin", beats=[beat], zone=zone)
        for beat, zone in zip(["b1", "b0", "b1"], "AAB", strict=True)
    ]
    assert town(constraints=pins).run().conflict == ("pin (constraint 1)", "pin (constraint 3)")


def test_more_islands_than_zones_end_quickly():
    study = town()
    result = attrs.evolve(study, city=attrs.evolve(study.city, edges=[])).run()
    assert (result.status, result.conflict) == ("infeasible", ("contiguity",))


def test_no_plan_and_no_proof_is_not_found():
    class Never:
        def violations(self, evaluation):
            return ["never"]

    study = town(rows=5, columns=6, evaluator=ADDITIVE, constraints=[Never()])
    result = attrs.evolve(study, search=zf.plugin("search", "annealing", steps=20)).run()
    assert (result.status, result.conflict, result.plans) == ("not_found", (), ())


def test_a_current_plan_in_pieces_is_evaluated_and_repaired():
    study = town(constraints=[rule("max-moves", limit=2)])
    study = attrs.evolve(study, current=study.current | {"b0": "C"})
    result = study.run()
    assert result.current.violations[0].startswith("contiguity")
    assert result.plans[0].objective == pytest.approx(brute_force(study, 2)[0])


def test_the_frontier_has_the_best_plan_for_each_number_of_moves():
    options = zf.RunOptions(frontier=True)
    study = town(seed=3, search=EXACT, constraints=[rule("max-moves", limit=3)], options=options)
    frontier = {moves: plan.objective for moves, plan in study.run().frontier.items()}
    assert frontier == pytest.approx({k: brute_force(study, k)[0] for k in (1, 2, 3)})
    with pytest.raises(zf.InputError, match="needs a move limit"):
        town(options=options).run()


def test_candidates_differ_by_as_much_as_asked():
    options = zf.RunOptions(plans=4, min_difference=4)
    study = town(search=EXACT, constraints=[rule("max-moves", limit=3)], options=options)
    plans = study.run().plans
    assert len(plans) == 4
    assert plans[0].objective == pytest.approx(brute_force(study, 3)[0])
    assert min((a.labels != b.labels).sum() for a, b in itertools.combinations(plans, 2)) >= 4


@pytest.mark.parametrize("search", ["annealing", "branch-and-bound", "cp-sat"])
@pytest.mark.parametrize("zones", [2, 4])
def test_another_number_of_zones(search, zones):
    study = town(
        rows=2,
        evaluator=ADDITIVE,
        search=zf.plugin("search", search),
        constraints=[rule("max-moves", limit=3)],
        options=zf.RunOptions(zones=zones),
    )
    result = study.run()
    best = result.plans[0]
    assert (len(best.zones), list(result.current.zones)) == (zones, ["A", "B", "C"])
    assert is_contiguous(study.city, best.labels, zones)
    assert best.objective == pytest.approx(brute_force(study, 3)[0])
    assert {m.beat for m in best.moves} == {
        beat for beat, zone in best.assignment.items() if zone != study.current[beat]
    }


def test_a_search_far_from_its_samples_still_balances():
    options, sampling = zf.RunOptions(zones=4), zf.Sampling(samples=100)
    result = town(rows=5, columns=6, current=None, options=options, sampling=sampling).run()
    hours = [zone.workload_hours for zone in result.plans[0].zones.values()]
    assert np.std(hours) < 0.005 * np.mean(hours)


def test_an_objective_beyond_the_surrogate_is_searched_exactly():
    class LateShare:
        def score(self, evaluation):
            return 1 - evaluation.share_within(6)

    sampling = zf.Sampling(samples=10, when="always")
    study = town(objective=LateShare(), constraints=[rule("max-moves", limit=2)], sampling=sampling)
    result = study.run()
    assert result.plans[0].objective == pytest.approx(brute_force(study, 2)[0])
    assert result.surrogate is None


@attrs.frozen
class TenPercentNoise:
    def predict(self, history, city, *, ahead, draws, rng):
        mean = history.rates[-1] * 1.1 ** np.arange(1, ahead + 1)[:, None]
        return zf.Forecast(mean=mean, scenarios=mean * rng.lognormal(0, 0.1, (draws, *mean.shape)))


def forecast_town(**options):
    study = town(evaluator=ADDITIVE, constraints=[rule("max-moves", limit=2)])
    rates = [0.5 * study.demand.calls, study.demand.calls]
    return attrs.evolve(
        study,
        history=zf.History(periods=[zf.Period(2019), zf.Period(2020)], rates=rates),
        predictor=TenPercentNoise(),
        ahead=2,
        options=zf.RunOptions(**options),
    )


def variances(scenarios, labels):
    return np.array([np.var(np.bincount(labels, calls * 31.2 / 60)) for calls in scenarios[:, -1]])


@pytest.mark.parametrize(("risk", "counted"), [("mean", 20), ("tail", 5)])
def test_robust_scores_and_outlooks_match_a_direct_computation(risk, counted):
    result = forecast_town(scenarios=20, risk=risk, tail=0.25).run()
    best, draws = result.plans[0], result.forecast.scenarios
    assert best.objective == pytest.approx(
        np.sort(variances(draws[:20], best.labels))[-counted:].mean()
    )
    fresh, today = (variances(draws[-100:], plan.labels) for plan in (best, result.current))
    assert best.robustness.chance_better == pytest.approx((fresh < today).mean())
    assert [best.robustness.low, best.robustness.high] == pytest.approx(
        np.quantile(fresh, [0.05, 0.95])
    )
    assert set(best.robustness.recurrence) == {move.beat for move in best.moves}


def test_the_timeline_covers_past_and_future_under_both_plans():
    result = forecast_town().run()
    assert [(row.period, row.forecast) for row in result.timeline] == [
        ("2019", False), ("2020", False), ("2021", True), ("2022", True),
    ]  # fmt: skip
    for row, growth in zip(result.timeline, [0.5, 1, 1.1, 1.21], strict=True):
        for hours, plan in ((row.current, result.current), (row.proposed, result.plans[0])):
            designed = {zone: figures.workload_hours for zone, figures in plan.zones.items()}
            assert hours == pytest.approx({z: h * growth / 1.21 for z, h in designed.items()})
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["format"] == 1


def test_scenarios_need_a_predictor():
    with pytest.raises(zf.InputError, match="needs a predictor"):
        town(options=zf.RunOptions(scenarios=5)).run()


def test_a_plan_with_other_zones_is_still_scored():
    study = town()
    renamed = study.evaluate({beat: zone.replace("C", "D") for beat, zone in study.current.items()})
    assert renamed.objective == study.evaluate().objective
    assert renamed.violations == ("zones: zone C has no beats",)
    with pytest.raises(zf.InputError, match="no zone for beat b1, b2"):
        study.evaluate({"b0": "A"})


def test_a_given_plan_is_held_to_the_number_of_zones_and_not_to_their_names():
    today = town().current
    scratch = town(current=None, options=zf.RunOptions(zones=3))
    assert scratch.evaluate(today).violations == ()
    assert list(scratch.evaluate(today).zones) == ["A", "B", "C"]
    assert town(options=zf.RunOptions(zones=2)).evaluate(today).violations == (
        "zones: the plan has 3 zones, and the study asks for 2",
    )
