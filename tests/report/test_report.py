import math
import re

import attrs
import numpy as np
import pytest
import shapely

import zoneframe as zf
from results import Exhaustive, full_result, full_study, page, small_study, squares
from zoneframe.api.saving import FIGURE_FILE
from zoneframe.outputs import palette
from zoneframe.report.charts import trends
from zoneframe.report.charts.marks import Label
from zoneframe.report.maps.lettering import lettering
from zoneframe.report.maps.positions import graph_positions
from zoneframe.report.maps.sheet import Sheet
from zoneframe.report.pages.report import charts_of
from zoneframe.report.text import confidence, decision, losers, moves
from zoneframe.report.text.opening.figures import main_table
from zoneframe.report.text.proof import what_was_proved


@pytest.fixture(scope="module")
def result():
    return full_result()


def test_the_opening_states_the_decision(result):
    before, after = (
        np.ptp([zone.workload_hours for zone in plan.zones.values()])
        for plan in (result.current, result.plans[0])
    )
    assert decision.headline(result) == "Move 2 of the 12 beats"
    assert f"falls from {before:,.0f} to {after:,.0f} hours" in decision.lead(result)
    assert moves.routes(result.plans[0]) == ["Beats b0 and b1 move from zone A to zone B."]


def test_a_full_result_fills_every_section(result):
    sections, words = page(attrs.evolve(result, warnings=("Beat 9 has no rows.",)))
    assert sections == [
        "units", "workload", "response", "demand", "alternatives", "street", "checks",
        "assumptions", "data", "provenance", "detail",
    ]  # fmt: skip
    assert all(FIGURE_FILE.fullmatch(f"{name}.svg") for name in charts_of(result))
    assert all(chart.title in words for chart in charts_of(result).values())
    for text in ("Beat 9 has no rows.", "Priority 1", "night", "limit = 2", "2024 forecast", "R²"):
        assert text in words


def test_both_workload_maps_share_a_scale_that_holds_every_zone(result):
    charts = charts_of(result)
    scale = charts["workload-today"].scale
    assert scale == charts["workload-proposed"].scale
    for plan in (result.current, result.plans[0]):
        assert all(scale.low <= z.workload_hours <= scale.high for z in plan.zones.values())


def test_a_candidate_says_how_it_differs_from_the_best(result):
    best, second = (plan.assignment for plan in result.plans)
    different = sum(best[beat] != second[beat] for beat in best)
    charts = charts_of(result)
    assert f"It differs from Plan 1 in {different} beat" in charts["plan-2"].note
    assert charts["plan-1"].note == "It moves b0 and b1 to zone B."


def test_the_losers_are_the_beats_whose_response_is_slower(result):
    today, best = result.current, result.plans[0]
    delay = {
        b: best.beats[b].response_minutes - today.beats[b].response_minutes for b in best.beats
    }
    slower = sorted((beat for beat in delay if delay[beat] > 1 / 60), key=delay.get, reverse=True)
    assert slower and [row[0] for row in losers.loser_tables(best)[0].rows] == slower
    assert f"Beat {slower[0]} loses most" in losers.who_loses(best)


def test_table_one_measures_change_from_the_last_observed_period(result):
    rows = {tuple(row[:2]): row for row in trends.timeline_table(result).rows}
    base = np.var(list(result.timeline[2].current.values()))
    best = result.plans[0].objective
    assert rows["Today's plan", "2023"][-2:] == [f"{base:,.0f}", "–"]
    assert rows["Proposed", "2024 forecast"][-2:] == [f"{best:,.0f}", f"−{1 - best / base:.1%}"]


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({"status": "optimal"}, "It is proved best"),
        ({"status": "optimal_on_surrogate"}, "proved best only on a fast approximation"),
        ({"status": "feasible"}, "is not proved best"),
        ({"status": "not_found", "plans": ()}, "Nothing was proved"),
    ],
)
def test_no_more_is_claimed_than_was_proved(result, changes, text):
    assert text in what_was_proved(attrs.evolve(result, **changes))


def test_a_bound_and_a_stop_are_stated(result):
    bound = 0.75 * result.plans[0].objective
    cut = attrs.evolve(result, status="feasible", bound=bound, stopped="time_limit")
    assert "at most 25.0% of its score is left" in what_was_proved(cut)
    assert "reached its time limit" in decision.notices(cut)[0]


def test_the_chance_of_beating_today_is_given_as_a_count(result):
    trial = attrs.evolve(result.plans[0].robustness, scenarios=40, chance_better=0.6)
    doubtful = attrs.evolve(result, plans=(attrs.evolve(result.plans[0], robustness=trial),))
    assert "better than today's in 24 of 40 " in confidence.how_sure(doubtful)[1]


def test_sections_without_data_are_left_out():
    study = small_study(evaluator=zf.plugin("evaluator", "additive"), city={"geometry": None})
    sections, words = page(study.run())
    assert sections[1:] == ["workload", "demand", "checks", "assumptions", "provenance", "detail"]
    assert "each disc is a beat" in words and "with no forecast" in words
    assert "Who loses" not in words


@pytest.mark.parametrize(
    ("load", "text"), [(3.35, "This ends the overload of zone A"), (9, "does not end the overload")]
)
def test_an_overload_is_named_and_its_penalty_is_not_shown(load, text):
    study = full_study(
        history=None,
        predictor=None,
        demand=small_study(load=load).demand,
        objective=zf.plugin("objective", "response-time"),
    )
    _, words = page(study.run())
    assert text in words and "overloaded" in words


def test_an_impossible_study_names_the_conflict(result):
    conflict = {"status": "infeasible", "conflict": ("max-moves", "pin")}
    _, words = page(attrs.evolve(small_study().run(), plans=(), **conflict))
    assert "These rules cannot hold together: max-moves and pin." in words
    assert "roposed" not in words


def test_a_study_with_neither_a_current_nor_a_new_plan_has_a_page():
    study = small_study(current=None, constraints=[], options=zf.RunOptions(zones=2))
    sections, words = page(zf.Result(status="not_found", current=None, plans=(), study=study))
    assert "No plan was found" in words and "workload" not in sections


@pytest.mark.parametrize(
    ("fields", "headline"),
    [
        ({"search": Exhaustive(0)}, "Keep today's zones"),
        ({"load": 0}, "Keep today's zones"),
        ({"zones": "AAA"}, "Keep today's zones"),
        ({"current": None, "options": zf.RunOptions(zones=2)}, "Group the 12 beats into 2 zones"),
        ({"options": zf.RunOptions(zones=2)}, "Move "),
        ({"options": zf.RunOptions(zones=4)}, "Move "),
    ],
)
def test_other_kinds_of_answer(fields, headline):
    @attrs.frozen
    class Idle:
        def search(self, problem, rng):
            return zf.Candidates([problem.start])

    _, words = page(small_study(**{"search": Idle(), "constraints": []} | fields).run())
    assert headline in words


def test_a_notebook_shows_a_map_and_tables(result):
    for shown in (result, result.plans[0], result.plans[0].current):
        fragment = shown._repr_html_()
        assert fragment.count("<svg") == 1 and "<table" in fragment
        assert "<style" not in fragment and "<html" not in fragment


def test_neighbouring_zones_differ_in_colour():
    city = small_study().city
    plan = small_study(current={beat: beat for beat in city.beats}).evaluate()
    colours = np.array(palette.zone_colours(plan))[plan.labels]
    assert all(colours[first] != colours[second] for first, second in city.edges)


def test_a_graph_drawing_keeps_neighbours_nearest():
    city = small_study(city={"geometry": None, "centroids_km": None}).city
    points = graph_positions(city)
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    linked = np.eye(12, dtype=bool)
    linked[tuple(city.edges.T)] = linked[tuple(city.edges.T[::-1])] = True
    assert distance[linked].max() < distance[~linked].min()


@pytest.mark.parametrize("beats", [1, 2, 5])
def test_beats_without_neighbours_are_drawn_apart(beats):
    sheet = Sheet.of(zf.City(beats=range(beats), edges=[]))
    assert shapely.union_all(sheet.shapes).area == pytest.approx(shapely.area(sheet.shapes).sum())


def test_a_map_keeps_its_proportions_and_survives_a_missing_shape():
    shapes = squares()
    shapes[0] = None
    study = small_study(city={"geometry": shapes})
    left, bottom, right, top = Sheet.of(study.city).shapes[5].bounds
    assert (right - left) / (top - bottom) == pytest.approx(np.cos(np.radians(33.7)), 1e-3)
    assert "<svg" in study.evaluate({**study.current, "b0": "B"})._repr_html_()


@pytest.mark.parametrize(
    ("today", "zones", "words"),
    [("ABC", 2, "This closes zone C, so the city has 2 zones."), ("AAC", 3, "This opens zone 1,")],
)
def test_another_number_of_zones_is_part_of_the_decision(today, zones, words):
    options = zf.RunOptions(plans=1, workers=1, zones=zones)
    study = small_study(zones=today, constraints=[], options=options, search=Exhaustive(0))
    assert words in decision.lead(study.run())


def test_one_zone_has_no_gap_to_speak_of():
    result = small_study(zones="AAA").run()
    assert "quietest" not in decision.lead(result)
    assert [row[0] for row in main_table(result).rows] == [
        "Busy share per officer",
        "Mean response, minutes",
    ]


def test_a_zone_whose_beats_all_move_keeps_its_name_clear_of_theirs():
    study = small_study()
    today, moved = study.evaluate(), study.evaluate().members("C").tolist()
    marks = lettering(Sheet.of(study.city), today, moved)
    spots = {mark.text: (mark.x, mark.y) for mark in marks if isinstance(mark, Label)}
    assert min(math.dist(spots["Zone C"], spots[f"b{beat}"]) for beat in moved) > 10


def test_an_overload_in_every_future_is_not_called_occasional():
    options = zf.RunOptions(plans=1, workers=1)
    objective = zf.plugin("objective", "response-time")
    history = zf.History(periods=[zf.Period(2023)], rates=[[40_000] * 12])
    forecast = {"history": history, "predictor": zf.plugin("predictor", "last-period")}
    result = small_study(objective=objective, options=options, **forecast).run()
    assert "In nearly all of" in " ".join(confidence.how_sure(result))


def test_a_plan_for_response_leads_with_it_and_is_not_tested_on_evenness():
    objective = zf.plugin("objective", "response-time")
    calls = np.array([12_000, 12_000, 2_000, 2_000] * 3)  # more units shorten zone A's queue
    history = zf.History(periods=map(zf.Period, (2022, 2023)), rates=[calls, calls])
    demand = zf.Demand(calls=calls, period="2023")
    result = small_study(objective=objective, demand=demand, history=history).run()
    assert re.match("Mean response falls .* quietest rises", decision.lead(result))
    assert "more even" not in " ".join(confidence.how_sure(result))


@pytest.mark.parametrize(
    ("worse", "words"),
    [
        ((), "each of the 3 periods on record."),
        (("2021",), "2 of the 3 periods on record: 2022 and 2023."),
        (("2021", "2022", "2023"), "none of the 3 periods on record."),
    ],
)
def test_the_periods_in_which_the_plan_would_have_helped_are_named(result, worse, words):
    timeline = [
        attrs.evolve(row, current=row.proposed, proposed=row.current)
        if row.period in worse
        else row
        for row in result.timeline
    ]
    assert words in " ".join(confidence.how_sure(attrs.evolve(result, timeline=timeline)))


def test_moves_along_many_routes_are_listed_by_the_zone_that_gains():
    beats = small_study().city.beats
    study = small_study(current=dict(zip(beats, "ABCDEFGHIJKL", strict=True)))
    plan = study.evaluate(dict(zip(beats, "AAAAAAGGGGGL", strict=True)))
    assert moves.routes(plan) == [
        "Beats b1, b2, b3, b4 and b5 move to zone A.",
        "Beats b7, b8, b9 and b10 move to zone G.",
    ]


def test_a_graph_drawing_names_every_beat_of_a_small_town():
    names = [f"Old Town {letter}" for letter in "ABCDEFGHIJKL"]
    study = small_study(names, city={"geometry": None})
    marks = lettering(Sheet.of(study.city), study.evaluate(), [1])
    texts = [mark.text for mark in marks if isinstance(mark, Label)]
    assert texts == [*names, "Zone A", "Zone B", "Zone C"]
