import itertools
import json

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import zoneframe as zf
from towns import grid_city, plans_within, rule, town
from zoneframe.testing import plans, studies


def policy(name, **options):
    return zf.plugin("staffing", name, **options)


def counts(plan):
    return np.array([np.bincount(plan.labels, posts) for posts in plan.units]).astype(int)


def response_town(seed, **fields):
    quickest = zf.plugin("objective", "response-time")
    return town(seed, 2, 4, objective=quickest, options=zf.RunOptions(plans=1), **fields)


@given(st.data(), studies(), st.sampled_from([None, 0, 1]))
def test_units_are_conserved_and_posted_by_the_one_rule(data, study, limit):
    labels = data.draw(plans(study.city, len(study.problem.zone_ids)))
    today = study.evaluate()
    kept = attrs.evolve(study, staffing=policy("with-zones")).problem.evaluate(labels)
    shared = attrs.evolve(study, staffing=policy("optimise", max_transfers=limit))
    moved = shared.problem.evaluate(labels)
    assert (counts(kept) == counts(today)).all()
    assert kept.transfers == ()
    assert (moved.units.sum(axis=1) == today.units.sum(axis=1)).all()
    lost = np.maximum(counts(today) - counts(moved), 0).sum(axis=1)
    assert sum(transfer.units for transfer in moved.transfers) == lost.sum()
    assert limit is None or lost.max() <= limit
    for plan, zone in itertools.product((kept, moved), set(labels.tolist())):
        for change in (plan.units - today.units)[:, labels == zone]:
            assert change.min() >= 0 or change.max() <= 0  # no unit is quietly reposted


def postings(units, count):
    """Every way to add units to a zone, or to take them away."""
    step = np.sign(count - units.sum())
    ways = itertools.combinations_with_replacement(range(len(units)), abs(count - units.sum()))
    found = (units + step * np.bincount(way, minlength=len(units)) for way in map(list, ways))
    return [each for each in found if each.min() >= 0] if step else [units]


@pytest.mark.parametrize(("seed", "total", "limit"), [(0, 8, 2), (1, 8, 1), (2, 10, 1), (3, 7, 2)])
def test_optimise_is_close_to_brute_force_over_allocations_and_posts(seed, total, limit):
    study = response_town(seed, load=0.8, constraints=[rule("max-moves", limit=0)])
    calls = study.demand.calls * np.repeat([[1.7, 1, 1, 0.3]], 2, axis=0).ravel()
    study = attrs.evolve(study, demand=zf.Demand(calls=calls))
    today = study.evaluate()

    def minutes(zone, count):
        members, best = today.members(zone), np.inf
        for posts in postings(today.units[0, members], count):
            units = today.units.copy()
            units[0, members] = posts
            figures = today.with_units(units).zones[zone]
            best = min(best, figures.calls * (figures.response_minutes or np.inf))
        return best

    curves = [{count: minutes(zone, count) for count in range(1, 7)} for zone in today.zone_ids]
    least = min(
        sum(curve[count] for curve, count in zip(curves, shares, strict=True))
        for shares in itertools.product(range(1, 7), repeat=3)
        if sum(shares) == total and np.maximum(counts(today)[0] - shares, 0).sum() <= limit
    )
    result = attrs.evolve(
        study, staffing=policy("optimise", total=total, max_transfers=limit)
    ).run()
    best = result.plans[0]
    assert (best.moves, best.found_by, best.units.sum()) == ((), "current", total)
    assert least / calls.sum() - 1e-9 <= best.objective <= 1.02 * least / calls.sum()


@pytest.mark.parametrize("search", ["annealing", "milp", "cp-sat", "branch-and-bound"])
@pytest.mark.parametrize("staffing", ["with-zones", "optimise"])
def test_every_search_works_with_every_policy_and_claims_no_more_than_it_proved(search, staffing):
    study = response_town(
        4,
        staffing=policy(staffing),
        search=zf.plugin("search", search),
        constraints=[rule("max-moves", limit=1)],
    )
    result = study.run()
    problem = study.problem
    assert result.plans[0].objective == pytest.approx(
        min(map(problem.score, plans_within(problem, 1)))
    )
    if staffing == "optimise":
        assert (result.status, result.bound) == ("feasible", None)


def test_a_transfer_is_given_up_where_it_would_break_a_guard():
    study = response_town(0, staffing=policy("optimise"), constraints=[rule("max-moves", limit=0)])
    calls = study.demand.calls * np.repeat([[1.7, 1, 1, 0.3]], 2, axis=0).ravel()
    study = attrs.evolve(study, demand=zf.Demand(calls=calls))
    assert study.run().plans[0].transfers
    guard = rule("no-worse", scope="every-zone")
    best = attrs.evolve(study, constraints=[*study.constraints, guard]).run().plans[0]
    assert (best.transfers, best.violations) == ((), ())


def test_today_stands_where_new_posts_would_score_worse():
    @attrs.frozen
    class FewTransfers:
        def score(self, evaluation):
            return float(len(evaluation.transfers))

    study = town(0, 2, 4, staffing=policy("optimise"), constraints=[rule("max-moves", limit=0)])
    calls = study.demand.calls * np.repeat([[1.7, 1, 1, 0.3]], 2, axis=0).ravel()
    study = attrs.evolve(study, demand=zf.Demand(calls=calls), objective=FewTransfers())
    assert study.evaluate(study.current).transfers
    best = study.run().plans[0]
    assert best.transfers == ()
    assert best.to_dict()["own_posts"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"total": 2}, "2 units cannot staff 3 zones"),
        ({"total": 8, "max_transfers": 1}, "takes 4 of today's 12 units"),
        ({"total": {"dusk": 12}}, 'the shift "dusk"'),
    ],
)
def test_an_impossible_total_is_explained(options, message):
    with pytest.raises(zf.InputError, match=message):
        town(staffing=policy("optimise", **options)).run()


@pytest.mark.parametrize("with_shifts", [False, True])
def test_posts_survive_every_file(tmp_path, with_shifts):
    day = np.arange(168) % 24 < 12
    shifts = [
        zf.Shift(name="day", hours=day, call_share=0.6, units=2),
        zf.Shift(name="night", hours=~day, call_share=0.4, units=1),
    ]
    study = town(1, 2, 4, staffing=policy("optimise"), constraints=[rule("max-moves", limit=1)])
    demand = zf.Demand(calls=study.demand.calls, shifts=shifts if with_shifts else ())
    result = attrs.evolve(study, demand=demand).run()
    result.save(tmp_path)
    best, plain = result.plans[0], town(1, 2, 4, demand=demand)
    assert (best.units != plain.evaluate().units).any()
    header = (tmp_path / "plan.csv").read_text().splitlines()[0]
    assert header == ("beat,zone,units_day,units_night" if with_shifts else "beat,zone,units")
    for name in ("plan.csv", "result.json"):
        again = plain.evaluate(tmp_path / name)
        assert (again.units == best.units).all()
        assert again.objective == pytest.approx(best.objective)
    stored = json.loads((tmp_path / "result.json").read_text())["plans"][0]
    assert sum(beat["units"] for beat in stored["beats"].values()) == (12 if with_shifts else 8)


def test_posts_that_break_the_policy_are_violations():
    study = town(staffing=policy("optimise", max_transfers=1))
    units = dict.fromkeys(study.city.beats, 1) | {"b0": 0, "b4": 0, "b3": 4}
    assert study.evaluate(zf.Plan(study.current, units)).violations == (
        "optimise: 13 units are on duty, and the total is 12",
        "optimise: 2 units change zone, and the limit is 1",
    )


@pytest.mark.parametrize(
    ("cell", "message"), [("1.5", "row 3: units is .1.5.; expected a whole"), ("", "is empty")]
)
def test_a_bad_number_of_units_names_its_row(tmp_path, cell, message):
    study = zf.Study(
        city=grid_city(1, 2), demand=zf.Demand(calls=[9, 9]), current={"b0": "A", "b1": "A"}
    )
    (tmp_path / "plan.csv").write_text(f"beat,zone,units\nb0,A,1\nb1,A,{cell}\n")
    with pytest.raises(zf.InputError, match=message):
        study.evaluate(tmp_path / "plan.csv")
