import attrs
import numpy as np
import pytest

import zoneframe as zf
from towns import rule, town

# A  A  B  B
# A  B  B  C   is one move (b3 to B) from today's plan,
# A  B  C  C   with the beats b0 to b11 read row by row.
MOVED = {"b1": "A", "b3": "B"}


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("max-moves", {"limit": 1}, None),
        ("max-moves", {"limit": 0}, "1 beats move, and the limit is 0"),
        ("pin", {"beats": ["b0"]}, None),
        ("pin", {"beats": [" B3"]}, "beat b3 is in zone B, and must be in zone C"),
        ("pin", {"beats": ["b3"], "zone": "b"}, None),
        ("forbid-transfer", {"from_zone": "B", "to_zone": "C"}, None),
        ("forbid-transfer", {"from_zone": "C", "to_zone": "B"}, "b3 moves from zone C to zone B"),
        ("zone-size", {"min_beats": 3, "max_units": 5}, None),
        ("zone-size", {"max_beats": 4}, "zone B has 5 beats, and the most allowed is 4"),
        ("zone-size", {"max_beats": 4, "zones": ["A", "C"]}, None),
        ("together", {"beats": ["b2", "b3"]}, None),
        ("together", {"beats": ["b3", "b7"]}, "not all in one zone"),
        ("apart", {"beats": ["b0", "b2", "b3"]}, "beats b2, b3 share zone B"),
    ],
)
def test_violations_name_what_is_wrong(name, options, expected):
    study = town(constraints=[rule(name, **options)])
    found = study.evaluate(study.current | MOVED).violations
    assert len(found) == (expected is not None)
    assert all(text.startswith(f"{name}: ") and expected in text for text in found)


def test_compactness_is_the_diameter_and_its_square_over_the_area():
    city = zf.City(
        beats="abc", edges=[(0, 1), (1, 2)], centroids_km=[(0, 0), (3, 4), (9, 12)], area_km2=5
    )

    def broken(name, plan="AAB", **options):
        study = zf.Study(
            city=city,
            demand=zf.Demand(calls=[1, 1, 1]),
            current=dict(zip("abc", "AAB", strict=True)),
            evaluator=zf.plugin("evaluator", "additive"),
            constraints=[rule(name, **options)],
        )
        return bool(study.evaluate(dict(zip("abc", plan, strict=True))).violations)

    assert [broken("distance-compactness", max_km=km) for km in (4.99, 5)] == [True, False]
    assert [broken("shape-compactness", max_ratio=r) for r in (2.49, 2.5)] == [True, False]
    for name in ("distance-compactness", "shape-compactness"):
        assert [broken(name, plan) for plan in ("AAB", "ABB")] == [False, True]


@pytest.mark.parametrize(
    "constraint",
    [
        rule("max-moves", limit=2),
        rule("pin", beats=["b1", "b5"]),
        rule("pin", beats=["b1"], zone="B"),
        rule("forbid-transfer", from_zone="A", to_zone="B"),
        rule("zone-size", min_beats=3, max_units=5),
        rule("zone-size", max_workload_hours=14000),
        rule("distance-compactness"),
        rule("shape-compactness"),
        rule("together", beats=["b0", "b1", "b4"]),
        rule("apart", beats=["b0", "b5", "b7"]),
    ],
    ids=repr,
)
def test_the_linear_form_holds_exactly_where_there_is_no_violation(constraint):
    problem = town(evaluator=zf.plugin("evaluator", "additive"), constraints=[constraint]).problem
    rng, verdicts = np.random.default_rng(0), set()
    for _ in range(300):
        labels = np.where(rng.random(12) < 0.25, rng.integers(3, size=12), problem.current)
        holds = problem.rules.holds(labels, problem.current)
        assert holds == (not list(constraint.violations(problem.evaluate(labels))))
        verdicts.add(holds)
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("constraint", "message"),
    [
        (rule("pin", beats=["b111"]), 'no beat "b111". Did you mean "b11"'),
        (rule("pin", beats=["b1"], zone="Z"), 'no zone "Z". Choose from: A, B, C'),
        (rule("forbid-transfer", from_zone="A", to_zone="a"), "Name two zones"),
    ],
)
def test_unknown_names_are_errors(constraint, message):
    with pytest.raises(zf.InputError, match=message):
        town(constraints=[constraint]).evaluate()


def test_what_a_constraint_lacks_is_named():
    scratch = town(current=None, options=zf.RunOptions(zones=2))
    with pytest.raises(zf.InputError, match=r"max-moves.*the study has none"):
        attrs.evolve(scratch, constraints=[rule("max-moves", limit=1)]).run()
    no_map = attrs.evolve(scratch.city, centroids_km=None)
    with pytest.raises(zf.InputError, match=r"Give \[beats\] a map"):
        town(city=no_map, constraints=[rule("distance-compactness")]).evaluate()
    with pytest.raises(zf.InputError, match="sets no limit"):
        rule("zone-size")
