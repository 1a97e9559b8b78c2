import json

import attrs
import pytest

import zoneframe as zf
from results import Exhaustive, full_study
from serving import HOSTILE, Waits, mapped_town, serving
from towns import plans_within, rule, town
from zoneframe.apps.server import app
from zoneframe.inputs.plans.reader import read_plan
from zoneframe.outputs.result_json import plan_dict


@pytest.fixture(scope="module")
def study():
    return mapped_town(constraints=[rule("max-moves", limit=2)])


@pytest.fixture(scope="module")
def site(study, tmp_path_factory):
    with serving(study, tmp_path_factory.mktemp("plans")) as running:
        yield running


def test_the_overview_describes_the_study(site, study):
    overview = site.call("GET", "study")
    assert overview["beats"] == list(study.city.beats)
    assert overview["zones"] == ["A", "B", "C"]
    assert overview["start"] == study.current
    assert overview["current"] == plan_dict(study.evaluate(), brief=True)
    assert (overview["objective"], overview["max_moves"]) == ("workload-variance", 2)


def test_figures_are_those_of_evaluate(site, study):
    assignment = study.current | {"b1": "B"}
    answer = site.call("POST", "evaluate", assignment=assignment)
    afresh = attrs.evolve(study).evaluate(assignment)
    assert answer == {"plan": plan_dict(afresh, brief=True), "faults": []}


def test_a_plan_with_an_empty_zone_still_has_figures(site, study):
    assignment = {beat: zone.replace("C", "B") for beat, zone in study.current.items()}
    answer = site.call("POST", "evaluate", assignment=assignment)
    assert list(answer["plan"]["zones"]) == ["A", "B"]
    assert {"rule": "zones", "text": "zone C has no beats", "beats": []} in answer["faults"]


@pytest.mark.parametrize(
    ("changes", "pins", "message"),
    [
        ({"b0": "Z"}, [], "no zone Z"),
        ({"b99": "A"}, [], 'no beat "b99"'),
        ({"B0": "B"}, [], "a beat twice"),
        ({"b0": None}, [], "no zone for beat b0"),
        ({}, ["b99"], 'no beat "b99"'),
    ],
)
def test_a_plan_must_use_the_study_s_ids(site, study, changes, pins, message):
    assignment = {beat: zone for beat, zone in (study.current | changes).items() if zone}
    assert message in site.call("POST", "evaluate", 400, assignment=assignment, pins=pins)["error"]


def test_a_plugin_that_fails_on_one_plan_is_named_and_the_server_goes_on(tmp_path):
    class Fragile:
        def score(self, evaluation):
            return 1 / (len(evaluation.moves) - 1)

    study = mapped_town(objective=Fragile())
    with serving(study, tmp_path) as site:
        error = site.call("POST", "evaluate", 422, assignment=study.current | {"b1": "B"})["error"]
        assert "Fragile" in error
        assert "ZeroDivisionError" in error
        assert site.call("POST", "evaluate", assignment=study.current)["plan"]["objective"] == -1


def test_exports_read_back_exactly(tmp_path):
    study = mapped_town(HOSTILE)
    assignment = study.current | {"=1+1": "B"}
    with serving(study, tmp_path) as site:
        for kind in ("csv", "json", "geojson", "gpkg"):
            response = site.request(
                "POST", "export", json={"assignment": assignment, "format": kind}
            )
            path = tmp_path / f"plan.{kind}"
            path.write_bytes(response.content)
            if kind != "gpkg":
                assert read_plan(path, study).assignment == assignment
    assert "\n=1+1" not in (tmp_path / "plan.csv").read_text()
    assert json.loads((tmp_path / "plan.json").read_text()) == study.evaluate(assignment).to_dict()
    assert (tmp_path / "plan.gpkg").read_bytes().startswith(b"SQLite format 3")


def test_map_exports_need_a_map(tmp_path):
    study = town()
    with serving(study, tmp_path) as site:
        answer = site.call("POST", "export", 400, assignment=study.current, format="geojson")
    assert "needs a map" in answer["error"]


def test_suggestions_stop_at_their_time_limit(site, study, monkeypatch):
    complete = site.call("POST", "suggest", assignment=study.current)
    assert complete["tried"] == complete["possible"] > 1
    monkeypatch.setattr(app, "SUGGEST_SECONDS", -1)
    monkeypatch.setattr(app, "_TURN_SECONDS", -1)
    cut = site.call("POST", "suggest", assignment=study.current)
    assert (cut["tried"], cut["possible"]) == (1, complete["possible"])


def test_a_search_finds_the_best_plan_that_keeps_the_pins(site, study):
    problem = study.problem
    pinned = [labels for labels in plans_within(problem, 2) if (labels[1], labels[6]) == (1, 1)]
    least = min(map(problem.score, pinned))
    assert least > min(map(problem.score, plans_within(problem, 2)))
    start = study.current | {"b1": "B"}
    job = site.finished(site.call("POST", "searches", 202, assignment=start, pins=["b1", "b6"]))
    assert job["plans"][0]["objective"] == pytest.approx(least)
    assert all(plan["assignment"]["b1"] == plan["assignment"]["b6"] == "B" for plan in job["plans"])
    assert job["warnings"] == []


@pytest.mark.parametrize("scenarios", [0, 3])
def test_searches_use_the_forecast_and_the_solved_zones_again(tmp_path, monkeypatch, scenarios):
    options = zf.RunOptions(plans=1, workers=1, scenarios=scenarios)
    study = full_study(options=options, search=Exhaustive(1), sampling=zf.Sampling(when="never"))
    expected = attrs.evolve(study).run().plans[0]
    with serving(study, tmp_path) as site:
        first = site.finished(site.call("POST", "searches", 202, assignment=study.current))
        monkeypatch.setattr(type(study.predictor), "predict", lambda *_: 1 / 0)
        monkeypatch.setattr(type(study.evaluator), "evaluate", lambda *_: 1 / 0)
        second = site.finished(site.call("POST", "searches", 202, assignment=study.current))
    assert first["plans"][0]["assignment"] == expected.assignment
    assert first["plans"][0]["objective"] == pytest.approx(expected.objective)
    assert second.get("plans") == first["plans"], second.get("error")


def test_the_overview_has_the_forecast_s_warnings(tmp_path):
    class Doubtful:
        def predict(self, *arguments, **options):
            forecast = zf.plugin("predictor", "last-period").predict(*arguments, **options)
            return attrs.evolve(forecast, warnings=("Three years are few.",))

    with serving(full_study(predictor=Doubtful()), tmp_path) as site:
        assert site.call("GET", "study")["warnings"] == ["Three years are few."]


def test_impossible_pins_name_the_conflict(site, study):
    start = study.current | {"b1": "B", "b10": "B", "b8": "B"}
    job = site.call("POST", "searches", 202, assignment=start, pins=["b1", "b10", "b8"])
    job = site.finished(job)
    assert (job["status"], job["plans"]) == ("infeasible", [])
    assert set(job["conflict"]) == {"pin", "max-moves"}


def test_one_search_runs_at_a_time_and_can_be_cancelled(tmp_path):
    study = mapped_town(search=Waits())
    with serving(study, tmp_path) as site:
        job = site.call("POST", "searches", 202, assignment=study.current)
        path = f"searches/{job['id']}"
        while job["stage"] != "Waiting":
            job = site.call("GET", path)
            assert job["state"] == "running"
        assert (job["done"], job["total"]) == (1, 4)
        assert site.call("POST", "searches", 409, assignment=study.current)["id"] == job["id"]
        assert site.call("POST", "evaluate", assignment=study.current)["faults"] == []
        job = site.finished(site.call("DELETE", path))
        assert (job["state"], job["stopped"]) == ("done", "interrupted")
        assert job["plans"][0]["violations"] == []
        site.call("POST", "searches", 202, assignment=study.current)
        site.call("GET", "searches/other", 404)


def test_a_search_that_fails_says_why(tmp_path):
    class Broken:
        def search(self, problem, rng):
            raise RuntimeError("out of luck")

    study = mapped_town(search=Broken())
    with serving(study, tmp_path) as site:
        job = site.finished(site.call("POST", "searches", 202, assignment=study.current))
    assert job["state"] == "failed"
    assert "out of luck" in job["error"]


def test_a_study_that_dissolves_a_zone_starts_from_a_plan_without_it(tmp_path):
    study = mapped_town(options=zf.RunOptions(zones=2))
    with serving(study, tmp_path) as site:
        overview = site.call("GET", "study")
        assert len(overview["current"]["zones"]) == 3
        assert set(overview["start"].values()) == set(overview["zones"]) == {"A", "B"}
        advice = site.call("POST", "suggest", assignment=overview["start"])
        assert advice["tried"] == advice["possible"] > 0
