"""The exact searches on the p-median, against brute force."""

import attrs
import pytest

import zoneframe as zf
from towns import brute_force, grid_city, rule, town
from zoneframe_plugins.searches.solvers.programs import centres


@attrs.frozen
class OddFirstZone:
    """A constraint with no linear form, to which names matter."""

    def violations(self, evaluation):
        return [] if (evaluation.labels == 0).sum() % 2 else ["it is even"]


RULES = {
    "none": [],
    "balance": [rule("balance", tolerance=0.15)],
    "pins": [rule("pin", beats=["b0", "b1"], zone="B"), rule("balance", tolerance=0.4)],
    "move limit": [rule("max-moves", limit=2), rule("balance", tolerance=0.3)],
    "no form": [OddFirstZone()],
    "impossible": [rule("balance", tolerance=1e-4)],
}


def study_of(rules, search="milp", seed=1, **options):
    # Travel has nothing to do with the neighbours, so the nearest centre is often out of reach.
    minutes = grid_city(2, 4, seed).travel_minutes[[5, 2, 7, 0, 3, 6, 1, 4]][
        :, [5, 2, 7, 0, 3, 6, 1, 4]
    ]
    return town(
        seed,
        rows=2,
        city=grid_city(2, 4, seed, travel_minutes=minutes),
        evaluator=zf.plugin("evaluator", "additive"),
        objective=zf.plugin("objective", "beat-travel"),
        search=zf.plugin("search", search, **{"warm_start": False} | options),
        constraints=RULES[rules],
        options=zf.RunOptions(plans=1),
    )


@pytest.mark.parametrize(
    ("rules", "search", "options"),
    [
        *((rules, "milp", {}) for rules in RULES),
        ("balance", "milp", {"modeller": "pyomo"}),
        ("move limit", "cp-sat", {"rounds": 400}),
        ("move limit", "branch-and-bound", {}),
    ],
)
def test_the_best_groups_are_proved(rules, search, options):
    study = study_of(rules, search, **options)
    result, scores = study.run(), brute_force(study, 2 if rules == "move limit" else 8)
    assert result.status == ("optimal" if scores else "infeasible")
    assert bool(scores) == (rules != "impossible")
    assert [plan.objective for plan in result.plans] == pytest.approx(scores[:1], rel=1e-9)


def test_a_program_that_is_too_large_leaves_the_head_start_and_its_bound(monkeypatch):
    monkeypatch.setattr(centres, "_MOST_ROWS", 25)
    study = study_of("balance", warm_start=True)
    result, least = study.run(), brute_force(study, 8)[0]
    assert result.plans[0].objective == pytest.approx(least)
    assert 0 < result.bound <= least * (1 + 1e-9)
    assert any("no solver was run" in warning for warning in result.warnings)
