import json

import attrs
import networkx as nx
import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import zoneframe as zf
from towns import grid_city, is_contiguous, plans_within, rule


def area_town(seed=0, rows=3, columns=4, objective="beat-travel", options=None, **fields):
    """Today's beats are the columns, and the first half of them is zone W."""
    boxes = [
        shapely.box(c / 100, r / 100, (c + 1) / 100, (r + 1) / 100)
        for r in range(rows)
        for c in range(columns)
    ]
    people = {"people": [10] * len(boxes)}
    city = grid_city(rows, columns, seed, noun="area", geometry=np.array(boxes), attributes=people)
    beats = {area: f"B{place % columns}" for place, area in enumerate(city.beats)}
    given = {
        "city": city,
        "demand": zf.Demand(calls=np.random.default_rng(seed).uniform(300, 3000, len(boxes))),
        "areas": zf.Areas(beats=beats),
        "current": {f"B{c}": "W" if c < columns / 2 else "E" for c in range(columns)},
        "objective": zf.plugin("objective", objective) if isinstance(objective, str) else objective,
        "search": zf.plugin("search", "annealing", steps=300, restarts=1),
        "options": zf.RunOptions(**{"plans": 1, "workers": 1} | (options or {})),
    }
    return zf.Study(**given | fields)


def assert_nested_and_whole(study, plan, beats, zones):
    graph = nx.Graph([(study.city.beats[a], study.city.beats[b]) for a, b in study.city.edges])
    assert set(plan.areas) == set(study.city.beats)
    assert set(plan.areas.values()) == set(plan.assignment)
    assert (len(plan.assignment), len(set(plan.assignment.values()))) == (beats, zones)
    for groups in (plan.areas, {area: plan.assignment[beat] for area, beat in plan.areas.items()}):
        for name in set(groups.values()):
            assert nx.is_connected(graph.subgraph(a for a in groups if groups[a] == name))
    assert all(plan.areas[figures.centre] == beat for beat, figures in plan.beats.items())
    assert plan.violations == ()


@settings(max_examples=12)
@given(
    seed=st.integers(0, 99),
    beats=st.integers(3, 6),
    zones=st.integers(1, 3),
    objective=st.sampled_from(["beat-travel", "response-time", "workload-variance"]),
    staffing=st.sampled_from(["with-beats", "with-zones", "optimise"]),
    today=st.booleans(),
)
def test_every_beat_and_zone_is_in_one_piece_and_nested(
    seed, beats, zones, objective, staffing, today
):
    fields = {} if today else {"areas": zf.Areas(), "current": None}
    study = area_town(
        seed,
        objective=objective,
        options={"beats": beats, "zones": zones},
        staffing=zf.plugin("staffing", staffing),
        search=zf.plugin("search", "annealing", steps=40, restarts=1),
        **fields,
    )
    assert_nested_and_whole(study, study.run().plans[0], beats, zones)


def test_calls_arise_by_area_and_units_stand_in_the_centres():
    study = area_town(3)
    today, travel, calls = study.evaluate(), study.city.travel_minutes, study.demand.calls
    west = np.flatnonzero(np.arange(12) % 4 < 2)
    columns = [np.arange(column, 12, 4) for column in (0, 1)]
    centres = [each[(travel[np.ix_(each, each)] @ calls[each]).argmin()] for each in columns]
    zone = zf.Zone(
        calls_per_hour=calls[west] / 8760,
        travel_minutes=travel[np.ix_(west, west)],
        units=np.isin(west, centres).astype(int),
    )
    direct = zf.plugin("evaluator", "hypercube").evaluate(zone)
    assert [today.beats[beat].centre for beat in ("B0", "B1")] == [f"b{each}" for each in centres]
    assert today.zones["W"].response_minutes == pytest.approx(direct.response_minutes)
    by_centre = dict(zip(sorted(centres), direct.busy, strict=True))
    assert today.beats["B0"].busy == pytest.approx(by_centre[centres[0]])
    own = direct.beat_travel_minutes[::2]
    assert today.beats["B0"].travel_minutes == pytest.approx(
        np.average(own, weights=calls[columns[0]])
    )
    assert today.border_length == pytest.approx(3 * 1.106, rel=0.01)
    assert list(today.city.attributes["people"]) == [30] * 4


def test_a_limit_on_moved_areas_gives_the_best_of_brute_force():
    study = area_town(
        5, constraints=[rule("max-moves", limit=2, level="beat")], options={"zones": 1}
    )
    travel, calls = study.city.travel_minutes, study.demand.calls

    def minutes(labels):
        groups = (np.flatnonzero(labels == beat) for beat in range(4))
        return sum((travel[np.ix_(g, g)] @ calls[g]).min() for g in groups) / calls.sum()

    flat = zf.Study(city=study.city, demand=study.demand, current=study.areas.beats)
    best = attrs.evolve(study, search=zf.plugin("search", "annealing")).run().plans[0]
    assert best.objective == pytest.approx(min(map(minutes, plans_within(flat.problem, 2))))
    assert sum(best.areas[area] != beat for area, beat in study.areas.beats.items()) <= 2


def test_rules_hold_at_both_levels_for_an_objective_that_knows_nothing_of_areas():
    @attrs.frozen
    class BusiestBeat:
        def score(self, evaluation):
            assert set(evaluation.beats) == set(evaluation.city.beats) == {"B0", "B1", "B2", "B3"}
            return max(beat.busy for beat in evaluation.beats.values())

    constraints = [
        rule("pin", areas=["b0"], beat="B1"),
        rule("together", areas=["b3", "b6"]),
        rule("apart", areas=["b8", "b9"]),
        rule("max-moves", calls_share=0.6, level="beat"),
        rule("zone-size", min_beats=2),
    ]
    study = area_town(1, objective=BusiestBeat(), constraints=constraints)
    result = study.run()
    best = result.plans[0]
    assert_nested_and_whole(study, best, 4, 2)
    assert best.areas["b0"] == "B1"
    assert best.areas["b3"] == best.areas["b6"]
    assert best.areas["b8"] != best.areas["b9"]
    assert [len(best.members(zone)) for zone in best.zones] == [2, 2]
    assert best.objective <= result.two_steps.objective
    assert [text.split(":")[0] for text in result.current.violations] == ["pin", "together"]


def test_new_beats_take_the_names_of_those_that_they_overlap_most():
    study = area_town(2, columns=5, options={"beats": 3})
    best = study.run().plans[0]
    assert is_contiguous(study.city, best.drawing.labels, 3)
    old = np.arange(15) % 5
    overlap = [np.bincount(old[best.drawing.labels == beat], minlength=5) for beat in range(3)]
    namings = [
        (a, b, c) for a in range(5) for b in range(5) for c in range(5) if len({a, b, c}) == 3
    ]
    most = max(
        sum(row[name] for row, name in zip(overlap, names, strict=True)) for names in namings
    )
    assert sum(best.areas[area] == beat for area, beat in study.areas.beats.items()) == most


def test_every_file_of_a_plan_reads_back(tmp_path):
    study = area_town(4, options={"beats": 5}, staffing=zf.plugin("staffing", "with-zones"))
    result = study.run()
    result.save(tmp_path, "gpkg", "xlsx")
    best = result.plans[0]
    assert (tmp_path / "plan.csv").read_text().startswith("area,beat,zone")
    for name in ("plan.csv", "result.json", "plan.geojson"):
        again = study.evaluate(tmp_path / name)
        assert (again.areas, again.assignment) == (best.areas, best.assignment)
        assert again.response_minutes() == pytest.approx(best.response_minutes())
    for name, count in (("plan", 12), ("plan-beats", 5), ("plan-zones", 2)):
        features = json.loads((tmp_path / f"{name}.geojson").read_text())["features"]
        shapes = [shapely.geometry.shape(feature["geometry"]) for feature in features]
        assert [shape.geom_type for shape in shapes] == ["Polygon"] * count
        assert sum(shape.area for shape in shapes) == pytest.approx(12e-4)


def test_a_forecast_by_area_is_tried_on_the_beats():
    study = area_town(6)
    periods = tuple(zf.Period(year, 0, "year") for year in range(2018, 2023))
    noise = np.random.default_rng(0).uniform(0.9, 1.1, (5, 12))
    history = zf.History(periods=periods, rates=study.demand.calls * noise, measure="calls")
    result = attrs.evolve(
        study, history=history, predictor=zf.plugin("predictor", "last-period")
    ).run()
    best, latest = result.plans[0], result.timeline[-1]
    assert best.robustness.low < best.objective < best.robustness.high
    assert latest.proposed == pytest.approx(
        {z: m.workload_hours for z, m in best.zones.items()}, rel=1e-3
    )
    today = result.current.zones
    assert latest.current == pytest.approx(
        {z: m.workload_hours for z, m in today.items()}, rel=1e-3
    )


def test_an_area_that_outweighs_a_balanced_beat_is_named():
    demand = zf.Demand(calls=[100] * 5 + [900] + [100] * 6)
    result = area_town(demand=demand, constraints=[rule("balance", level="beat")]).run()
    assert (result.status, result.conflict) == ("infeasible", ("balance",))
    assert "area b5 alone has 900 calls, and each of 4 beats may have 525" in result.warnings[0]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"options": {"beats": 13}}, r"\[run\] beats is 13, but there are only 12 areas"),
        ({"options": {"zones": 5}}, r"\[run\] zones is 5, but there are only 4 beats"),
        ({"areas": zf.Areas(), "current": None}, "ask for a number of beats"),
        ({"areas": None, "constraints": [rule("balance", level="beat")]}, "has no areas"),
    ],
)
def test_what_cannot_be_drawn_is_explained(fields, message):
    with pytest.raises(zf.InputError, match=message):
        area_town(**fields).run()
