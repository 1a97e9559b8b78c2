"""For each check of the kit, a plugin with the one fault that the check is there to find."""

import itertools
import math

import attrs
import numpy as np
import pytest

import zoneframe as zf
from zoneframe import testing
from zoneframe.testing.partitions import legal_plans

TICKS = itertools.count()


def unlocked(array):
    array.flags.writeable = True
    return array


def busiest(evaluation):
    return max(zone.workload_hours for zone in evaluation.zones.values())


def objective(score, **more):
    return testing.ObjectiveSuite, {"score": score, **more}


def constraint(violations, **more):
    return testing.ConstraintSuite, {"violations": violations, **more}


def search(function, **more):
    return testing.SearchSuite, {"search": function, **more}


def staffing(staff, **more):
    return testing.StaffingSuite, {"staff": staff, **more}


def one_each(shift):
    return np.ones_like(shift.labels)


def cuts(plan, weight=1):
    return zf.Cuts(plan.city.edges, np.full(len(plan.city.edges), weight))


def moved(evaluation):
    return ["moved"] * (len(evaluation.moves) > 1)


def blind_to_cuts(problem, rng):
    """It proves the best plan by the terms alone."""
    form = attrs.evolve(problem.form, cuts=None)
    return zf.Candidates([min(legal_plans(problem), key=form.value)], proved=True)


def evaluator(changes, **more):
    def evaluate(zone):
        return attrs.evolve(zf.plugin("evaluator", "additive").evaluate(zone), **changes(zone))

    return testing.EvaluatorSuite, {"evaluate": evaluate, **more}


def predictor(answer):
    """`answer` turns the latest rates and the history into a mean and one scenario."""

    def predict(history, city, *, ahead, draws, rng):
        mean, scenario = answer(np.tile(history.rates[-1], (ahead, 1)), history)
        return zf.Forecast(mean=mean, scenarios=[scenario] * draws)

    return testing.PredictorSuite, {"predict": predict}


def surrogate(hours, workload=lambda demand: None, meddle=lambda samples: None):
    def estimate(zone, members, demand):
        return zf.ZoneMetrics(workload_hours=hours(demand.calls[members].sum()), calls=1, units=1)

    def fit(samples, weights):
        meddle(samples)
        return made_of({"estimate": estimate, "workload": workload})()

    return testing.SurrogateSuite, {"fit": fit}


def made_of(members):
    return type(
        "Broken", (), {k: staticmethod(v) if callable(v) else v for k, v in members.items()}
    )


def start_only(problem, **claims):
    return zf.Candidates(list(filter(problem.is_legal, [problem.start])), **claims)


def slopes(demand, zones):
    return zf.Linear(np.zeros(zones), np.zeros((len(demand.calls), zones)))


def two_or_three_zones():
    """A surrogate whose linear form has the right shape and the wrong values."""
    zones = []
    return surrogate(
        lambda calls: calls,
        lambda demand: slopes(demand, zones[-1]),
        lambda samples: zones.append(len(samples[0].zone_ids)),
    )


def waits(evaluation):
    return [zone.wait_minutes for zone in evaluation.zones.values()]


def reverse(array):
    unlocked(array)[:] = array[::-1] + 0


BROKEN = [
    ("every_zone_gets_units", staffing(lambda s: 1 * (s.labels == 0)), "leaves zone B without"),
    ("every_zone_gets_units", staffing(lambda s: one_each(s)[1:]), "expected an array of"),
    ("every_zone_gets_units", staffing(lambda s: -one_each(s)), "posted -1 units"),
    ("every_zone_gets_units", staffing(lambda s: 1.5 * one_each(s)), "whole numbers"),
    (
        "its_posts_meet_its_own_rules",
        staffing(one_each, violations=lambda shift, units: ["too few"]),
        "rejects its own posts: .*too few",
    ),
    (
        "its_posts_meet_its_own_rules",
        staffing(
            one_each,
            fallbacks=lambda shift: [2 * one_each(shift)],
            violations=lambda shift, units: ["too many"] * int(units.max() - 1),
        ),
        "rejects its own posts: .*too many",
    ),
    (
        "copes_with_overloaded_zones",
        staffing(lambda s: one_each(s) * math.ceil(math.sqrt(1e5 - s.demand.calls.sum()))),
        "ValueError",
    ),
    ("copes_without_a_current_plan", staffing(lambda s: s.zone_ids.index("A")), "ValueError"),
    ("posts_repeat", staffing(lambda s: one_each(s) + next(TICKS)), r"differ in posts\[0\]"),
    (
        "inputs_are_unchanged",
        staffing(lambda s: unlocked(s.labels).fill(0) or one_each(s)),
        "changed labels",
    ),
    (
        "terms_agree_with_score",
        objective(lambda e: cuts(e).value(e.labels), terms=lambda plan: [cuts(plan, 2)]),
        "its terms give",
    ),
    ("terms_agree_with_score", objective(busiest, terms=lambda e: [cuts(e, -1)]), "0 or more"),
    (
        "terms_agree_with_score",
        objective(busiest, terms=lambda e: [zf.Term("sum", slopes(e.demand, 9))]),
        "beats by zones",
    ),
    (
        "medians_agree_with_score",
        objective(busiest, medians=lambda e: zf.Medians(e.demand.calls, e.city.travel)),
        "its medians give",
    ),
    ("works_at_its_level", objective(busiest, level="beat"), "score evaluation.drawing"),
    ("works_at_its_level", constraint(moved, level="area"), 'its level is "area"'),
    (
        "works_at_its_level",
        constraint(lambda e: ["slow"] * (max(waits(e)) > 5), level="beat"),
        "NoneType",
    ),
    ("excess_agrees_with_violations", constraint(moved, excess=lambda e: 0.5), "a number for each"),
    ("excess_agrees_with_violations", constraint(moved, excess=lambda e: [1]), "excess is 1 for"),
    (
        "excess_agrees_with_violations",
        constraint(moved, excess=lambda e: [1] * len(moved(e))),
        "more numbers for some plans",
    ),
    ("what_is_impossible_has_no_plan", constraint(moved, impossible=lambda p: "no"), "meets it"),
    ("what_is_impossible_has_no_plan", constraint(moved, impossible=lambda p: True), "a sentence"),
    ("reads_cuts_as_it_says", search(blind_to_cuts, reads_cuts=True), "proved = True"),
    ("scores_are_finite", objective(lambda e: math.nan), "returned nan; expected a finite"),
    ("scores_are_finite", objective(lambda e: np.ones(2)), "expected a finite number"),
    ("scores_are_finite", objective(lambda e: 1 / 0), r"ZeroDivisionError.*test_broken_plugins"),
    (
        "terms_agree_with_score",
        objective(busiest, terms=lambda reference: [zf.Term("sum")]),
        r"its terms give .* whose score is",
    ),
    (
        "copes_with_overloaded_zones",
        objective(lambda e: max(wait for wait in waits(e) if wait is not None)),
        "ValueError",
    ),
    ("copes_without_a_current_plan", objective(lambda e: busiest(e.current)), "AttributeError"),
    ("scores_repeat", objective(lambda e: next(TICKS)), r"differ in scores\[0\]"),
    ("inputs_are_unchanged", objective(lambda e: e.zones.pop("A")), r"evaluation.zones\['A'\]"),
    ("inputs_are_unchanged", objective(lambda e: e.labels.sort()), "read-only"),
    ("violations_are_sentences", constraint(lambda e: "too large"), "expected a list of text"),
    ("violations_are_sentences", constraint(lambda e: [True]), "gave True; expected a sentence"),
    (
        "rules_agree_with_violations",
        constraint(lambda e: ["moved"] * (len(e.moves) > 1), rules=lambda p: zf.Rules(max_moves=2)),
        r"its rules allow the plan .* \['moved'\]",
    ),
    (
        "rules_agree_with_violations",
        constraint(
            lambda e: [], rules=lambda p: p.linear("workload_hours") and zf.Rules(max_moves=0)
        ),
        "its rules forbid the plan",
    ),
    ("copes_with_overloaded_zones", constraint(lambda e: ["x"] * (max(waits(e)) > 5)), "NoneType"),
    ("copes_without_a_current_plan", constraint(lambda e: e.current.moves), "AttributeError"),
    ("violations_repeat", constraint(lambda e: [str(next(TICKS))]), "differ in violations"),
    (
        "inputs_are_unchanged",
        constraint(lambda e: e.city.attributes.pop("owners")),
        r"changed evaluation.city.attributes\['owners'\]",
    ),
    ("figures_are_finite", evaluator(lambda z: {"wait_minutes": math.nan}), "wait_minutes = nan"),
    ("figures_are_finite", evaluator(lambda z: {"busy": np.zeros(99)}), r"busy of shape \(99,\)"),
    ("totals_are_yearly", evaluator(lambda z: {"calls": z.calls_per_hour.sum()}), "a whole year"),
    (
        "probabilities_sum_to_1",
        evaluator(lambda z: {"states": lambda: np.array([0.5, 0.4])}),
        "state_probabilities sum to 0.9",
    ),
    (
        "probabilities_sum_to_1",
        evaluator(lambda z: {"dispatch_fractions": np.array([[1.5, -0.5]])}),
        r"dispatch_fractions holds \[1.5, -0.5\]",
    ),
    ("shares_lie_between_0_and_1", evaluator(lambda z: {"wait_probability": 12}), r"holds \[12"),
    (
        "shares_lie_between_0_and_1",
        evaluator(lambda z: {"response_cdf": lambda minutes, priority: math.exp(-minutes)}),
        "must never fall",
    ),
    ("an_overloaded_zone_has_no_wait", evaluator(lambda z: {"wait_minutes": 9}), "no steady state"),
    (
        "copes_without_calls_or_units",
        evaluator(lambda z: {"travel_minutes": 1 / float(z.calls_per_hour.sum())}),
        "ZeroDivisionError",
    ),
    (
        "copes_without_calls_or_units",
        evaluator(lambda z: {"utilization": 1 / int(z.units.sum())}),
        "ZeroDivisionError",
    ),
    (
        "an_additive_workload_adds_up",
        evaluator(lambda z: {"workload_hours": z.calls_per_hour.max()}, additive=True),
        "it says additive = True, but",
    ),
    (
        "figures_repeat_across_threads",
        evaluator(lambda z: {"travel_minutes": next(TICKS)}),
        "differ in metrics.travel_minutes",
    ),
    (
        "inputs_are_unchanged",
        evaluator(lambda z: unlocked(z.on_scene_minutes).fill(1) or {}),
        "changed zone.on_scene_minutes",
    ),
    ("forecasts_are_finite_and_whole", predictor(lambda r, h: (r * np.nan, r)), "holds nan"),
    ("forecasts_are_finite_and_whole", predictor(lambda r, h: (r[:, 1:],) * 2), "of shape"),
    ("forecasts_are_ordered", predictor(lambda r, h: (r, r / 2)), "outside the middle 90%"),
    (
        "forecasts_are_yearly_rates",
        predictor(lambda r, h: (r * h.periods[0].years,) * 2),
        "Give rates a year",
    ),
    ("copes_with_thin_histories", predictor(lambda r, h: (r + h.rates[-2],) * 2), "IndexError"),
    (
        "copes_with_thin_histories",
        predictor(lambda r, h: (np.where(r, r, np.nan),) * 2),
        "holds nan",
    ),
    (
        "a_seed_repeats",
        predictor(lambda r, h: (r, r + np.random.default_rng().random())),
        "differ in forecast.scenarios. Draw all randomness from rng",
    ),
    (
        "inputs_are_unchanged",
        predictor(lambda r, h: reverse(h.rates) or (r, r)),
        "changed history.rates",
    ),
    ("estimates_are_finite", surrogate(lambda calls: math.inf), "workload_hours = inf"),
    ("estimates_are_near_the_centre", surrogate(lambda calls: 30 * calls), "in hours a year"),
    ("estimates_follow_demand", surrogate(lambda calls: 5000), "read the demand argument"),
    ("linear_form_agrees_with_estimates", two_or_three_zones(), r"workload\(\) gives \[0.0"),
    (
        "linear_form_agrees_with_estimates",
        surrogate(lambda calls: calls, lambda demand: slopes(demand, 9)),
        "beats by zones",
    ),
    ("fits_repeat", surrogate(lambda calls: next(TICKS)), "differ in estimates"),
    (
        "inputs_are_unchanged",
        surrogate(lambda calls: calls, meddle=lambda samples: samples[0].zones.clear()),
        r"changed samples\[0\].zones",
    ),
    (
        "plans_are_contiguous_and_legal",
        search(lambda p, rng: zf.Candidates([p.start])),
        "illegal plan .*no beat moves",
    ),
    (
        "plans_are_contiguous_and_legal",
        search(lambda p, rng: zf.Candidates([np.resize([0, 1, 1, 0], len(p.start))])),
        "contiguity: zone",
    ),
    (
        "plans_are_contiguous_and_legal",
        search(lambda p, rng: zf.Candidates([p.start[1:]])),
        "does not assign every beat",
    ),
    ("proofs_and_bounds_hold", search(lambda p, rng: start_only(p, proved=True)), "proved = True"),
    ("proofs_and_bounds_hold", search(lambda p, rng: start_only(p, bound=1e30)), r"bound = 1e\+30"),
    ("finds_a_plan_without_a_current_one", search(lambda p, rng: zf.Candidates([])), "no plan"),
    (
        "finds_a_plan_without_a_current_one",
        search(lambda p, rng: zf.Candidates([p.current.copy()])),
        "AttributeError",
    ),
    (
        "stops_when_told",
        search(lambda p, rng: zf.Candidates([min([p.start] * 600, key=p.score)])),
        "scored 600 plans after it was told to stop",
    ),
    (
        "a_seed_repeats",
        search(
            lambda p, rng: zf.Candidates(np.random.default_rng().integers(0, 2, (9, len(p.start))))
        ),
        "differ in candidates.plans",
    ),
    (
        "inputs_are_unchanged",
        search(lambda p, rng: unlocked(p.start).fill(0) or zf.Candidates([])),
        "changed problem.start",
    ),
]


@pytest.mark.parametrize(
    ("check", "broken", "message"),
    BROKEN,
    ids=[f"{suite.kind}-{check}" for check, (suite, _), _ in BROKEN],
)
def test_the_check_fires_and_names_the_plugin_and_the_fault(check, broken, message):
    suite = broken[0]()
    suite.plugin = made_of(broken[1])
    with pytest.raises(AssertionError, match=rf'^{suite.kind} "Broken" from .*{message}'):
        getattr(suite, f"test_{check}")()


def test_every_check_has_a_broken_plugin():
    suites = [getattr(testing, name) for name in testing.__all__ if name.endswith("Suite")]
    checks = {(s, name) for s in suites for name in dir(s) if name.startswith("test_")}
    assert checks == {(suite, f"test_{check}") for check, (suite, _), _ in BROKEN}
