import attrs
import numpy as np
import pytest

import zoneframe as zf
from towns import brute_force, plans_within, rule, town


def by_hand(plan, figure, scope):
    zones = plan.zones.values()
    if scope == "every-beat":
        return np.array([getattr(beat, figure) for beat in plan.beats.values()])
    values = np.array([getattr(zone, figure) for zone in zones])
    if scope == "city":
        weights = [zone.units if figure == "utilization" else zone.calls for zone in zones]
        return np.average(values, weights=weights)
    return values.max() if scope == "worst-zone" else values


@pytest.mark.parametrize(
    ("figure", "scope", "slack"),
    [
        ("response_minutes", "city", 0),
        ("utilization", "city", 0),
        ("wait_minutes", "worst-zone", 0),
        ("workload_hours", "every-zone", 0.3),
        ("travel_minutes", "every-beat", 0.2),
    ],
)
def test_no_worse_compares_as_one_would_by_hand(figure, scope, slack):
    study = town(1, constraints=[rule("no-worse", figure=figure, scope=scope, slack=slack)])
    problem, limit = study.problem, (1 + slack) * by_hand(study.evaluate(), figure, scope)
    verdicts = set()
    for labels in plans_within(problem, 2):
        legal = bool(np.all(by_hand(problem.evaluate(labels), figure, scope) <= limit * (1 + 1e-9)))
        assert problem.is_legal(labels) == legal == (problem.excess(labels) == 0)
        verdicts.add(legal)
    assert verdicts == {True, False}


def test_without_a_map_a_border_is_its_parted_pairs():
    study = town(constraints=[rule("no-worse", figure="border_km")])
    today = study.evaluate()
    assert today.border_length == 8
    moved = study.evaluate({**today.assignment, "b4": "B"})
    assert moved.violations[-1] == "no-worse: border_km is 9 in the city, and the limit is 8"


@pytest.mark.parametrize("when", ["never", "always"])
@pytest.mark.parametrize("seed", range(2))
def test_a_search_finds_good_plans_inside_its_guards(seed, when):
    guards = [rule("no-worse"), rule("no-worse", scope="worst-zone"), rule("max-moves", limit=3)]
    study = town(
        seed,
        constraints=guards,
        staffing=zf.plugin("staffing", "with-zones"),
        sampling=zf.Sampling(samples=60, when=when),
        options=zf.RunOptions(plans=1),
    )
    result, scores = study.run(), brute_force(study, 3)
    assert result.plans[0].violations == ()
    assert result.plans[0].objective <= scores[0 if when == "never" else 1] * (1 + 1e-9)


def test_a_guard_on_the_queue_needs_one():
    study = town(constraints=[rule("no-worse")], evaluator=zf.plugin("evaluator", "additive"))
    with pytest.raises(zf.InputError, match="needs queue figures"):
        study.run()


@pytest.mark.parametrize("of", ["calls", "workload_hours"])
def test_balance_keeps_every_zone_near_the_mean(of):
    study = town(
        2, constraints=[rule("balance", of=of, tolerance=0.04), rule("max-moves", limit=4)]
    )
    assert study.evaluate().violations
    totals = np.array([getattr(zone, of) for zone in study.run().plans[0].zones.values()])
    assert np.abs(totals / totals.mean() - 1).max() <= 0.04


@pytest.mark.parametrize(
    ("constraint", "reason"),
    [
        (rule("zone-size", max_workload_hours=9000), "3 zones of 9,000 workload hours at most"),
        (rule("distance-compactness", max_km=1), "km across or more, and the limit is 1"),
        (rule("shape-compactness", max_ratio=0.05), "or more, and the limit is 0.05"),
        (rule("zone-size", min_beats=5), "need 15, and the city has 12 at most"),
        (rule("zone-size", max_units=3), "hold 9, and the city has 12 or more"),
        (rule("apart", beats=["b0", "b1", "b2", "b3"]), "keeps 4 beats apart, and there are 3"),
        (rule("together", beats=[f"b{n}" for n in range(11)]), "leaves 1 beats for the other 2"),
        (rule("pin", beats=[f"b{n}" for n in range(12)], zone="A"), "no beat for zone B, C"),
    ],
)
def test_a_sum_shows_what_is_impossible_before_any_search(constraint, reason, monkeypatch):
    monkeypatch.setattr("zoneframe.optimise.feasibility.ask", None)
    result = town(constraints=[constraint]).run()
    assert result.status == "infeasible"
    assert reason in result.warnings[0]


def test_a_plan_is_credited_to_whatever_found_it():
    @attrs.frozen
    class Idle:
        def search(self, problem, rng):
            return zf.Candidates([problem.start])

    study = town(search=Idle(), constraints=[rule("max-moves", limit=2)])
    assert study.run().plans[0].found_by == "current"
    sampled = attrs.evolve(study, sampling=zf.Sampling(samples=30, when="always"))
    assert sampled.run().plans[0].found_by == "sampling"
    pinned = attrs.evolve(study, constraints=[rule("pin", beats=["b8"], zone="B")])
    assert pinned.run().plans[0].found_by == "repair"
    assert town().run().plans[0].found_by == "search"
