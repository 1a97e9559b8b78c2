"""Maps of small areas, and outlines, become studies that draw beats."""

import json
from collections import Counter
from functools import cache

import numpy as np
import pytest
import shapely

import zoneframe as zf
from dispatches import town, weeks
from proposals import BEATS, CALLS, guess, write_map, write_table
from zoneframe.apps.demo.areas import area_files
from zoneframe.apps.demo.export import export


@cache
def areas():
    """Their shapes, and their columns."""
    features = json.loads(area_files(town())[0])["features"]
    columns = {name: [f["properties"][name] for f in features] for name in ("area", "beat", "zone")}
    return [shapely.geometry.shape(each["geometry"]) for each in features], columns


def write_areas(folder, *names):
    shapes, columns = areas()
    write_map(folder / "m.geojson", shapes, **{name: columns[name] for name in names})
    (folder / "t.csv").write_text(area_files(town())[1], encoding="utf-8")
    return dict(zip(columns["area"], columns["beat"], strict=True))


def write_points(folder):
    export(weeks()).select("Received", "Beat", "Longitude", "Latitude").write_csv(folder / "x.csv")


def test_small_areas_get_balanced_beats(tmp_path):
    today = write_areas(tmp_path, "area", "beat", "zone")
    tables, _, study = guess(tmp_path)
    assert (study.areas.beats, study.current) == (today, town().current)
    assert (tables["objective"]["use"], tables["demand"]["area"]) == ("beat-travel", "area")
    quick = {"search.steps": 20_000, "search.restarts": 1, "run.plans": 1, "run.workers": 1}
    plan = zf.load(tmp_path / "study.toml", overrides=quick).run().plans[0]
    beats = np.unique([plan.areas[area] for area in study.city.beats], return_inverse=True)[1]
    calls = np.bincount(beats, study.demand.calls)
    assert len(calls) == 12
    sizes = [Counter(each.values()).values() for each in (plan.assignment, study.current)]
    assert min(sizes[1]) <= min(sizes[0]) <= max(sizes[0]) <= max(sizes[1])
    assert np.abs(calls / calls.mean() - 1).max() <= tables["constraint"][0]["tolerance"]


def test_todays_beats_and_zones_from_another_file(tmp_path):
    today = write_areas(tmp_path, "area")
    write_table(tmp_path / "plan.csv", **areas()[1])
    study = guess(tmp_path)[2]
    assert (study.areas.beats, study.current) == (today, town().current)


def test_without_beats_today_their_number_follows_the_work(tmp_path):
    write_areas(tmp_path, "area")
    tables, draft, study = guess(tmp_path)
    assert study.areas.beats is None
    on_calls = CALLS.sum() * 31.2 / 60 / 8760
    assert on_calls / tables["run"]["beats"] == pytest.approx(0.35, abs=0.05)
    assert "No file shows today's beats" in draft.doubts[-1]


@pytest.mark.parametrize("said", [{"draws_beats": False}, {"beats__zone": "beat"}])
def test_the_user_may_call_them_beats(tmp_path, said):
    write_areas(tmp_path, "area", "beat")
    assert guess(tmp_path, **said)[0]["beats"]["zone"] == "beat"


def test_a_key_of_areas_asks_for_new_beats(mapped):
    write_table(mapped / "t.csv", beat=BEATS, calls=CALLS)
    assert guess(mapped, areas__beat="zone")[2].areas.beats == town().current


def test_an_outline_becomes_cells(tmp_path):
    write_map(tmp_path / "city.geojson", [shapely.union_all(town().city.geometry)], name=["Town"])
    write_table(tmp_path / "t.csv", beat=BEATS, calls=CALLS)
    with pytest.raises(zf.InputError, match="only an outline"):
        guess(tmp_path)
    write_points(tmp_path)
    tables, _, study = guess(tmp_path)
    assert (tables["areas"]["cells"], len(study.log)) == ("hexagon", len(weeks()))
    assert 400 < len(study.city.beats) < 650


def test_cells_over_a_map_of_beats_know_their_beat(mapped):
    write_points(mapped)
    write_table(mapped / "calls.csv", beat=BEATS, calls=CALLS)
    study = guess(mapped, draws_beats=True, areas__cell_metres=600)[2]
    assert (set(study.areas.beats.values()), study.current) == (set(BEATS), town().current)
