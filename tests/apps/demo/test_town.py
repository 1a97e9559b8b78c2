import datetime as dt

import numpy as np
import polars as pl
import pytest
import shapely

import zoneframe as zf
from dispatches import calls, counts, minutes, town
from towns import is_contiguous
from zoneframe.apps.demo.dispatch import Change, simulate_calls
from zoneframe.apps.demo.town import make_town


@pytest.mark.parametrize(
    ("beats", "zones", "seed"), [(4, 2, 0), (30, 5, 1), (30, 5, 2), (200, 17, 3)]
)
def test_beats_tile_the_city_and_zones_are_contiguous(beats, zones, seed):
    made = make_town(beats, zones, seed=seed)
    assert len(made.city.beats) == beats
    assert shapely.is_valid(made.city.geometry).all()
    assert shapely.coverage_is_valid(made.city.geometry)
    assert is_contiguous(made.city, [int(zone) - 1 for zone in made.current.values()], zones)


def test_a_town_reads_back_from_its_files(tmp_path):
    town().write_map(tmp_path / "beats.geojson")
    town().write_totals(tmp_path / "totals.csv")
    (tmp_path / "study.toml").write_text(
        '[beats]\npath = "beats.geojson"\nid = "beat"\nzone = "zone"\n'
        '[demand]\npath = "totals.csv"\nperiod = "year"\ncalls = "calls"\n'
    )
    study = zf.load(tmp_path / "study.toml")
    assert study.current == town().current
    assert study.history.rates == pytest.approx(town().history.rates, abs=0.5)
    assert study.city.area_km2 == pytest.approx(town().city.area_km2, rel=0.01)


def test_calls_come_at_the_towns_rates():
    expected = town().history.rates[1]
    assert (np.abs(counts(calls()) - expected) < 4 * np.sqrt(expected)).all()


def test_units_stay_in_their_zone_and_serve_urgent_calls_first():
    zone_of = town().current
    rows = calls().with_columns(wait=minutes(calls(), "Received", "Dispatched"))
    assert (rows["Unit"].str.slice(1).replace(zone_of) == rows["Beat"].replace(zone_of)).all()
    waits = rows.group_by("Priority").agg(pl.col("wait").mean()).sort("Priority")["wait"]
    assert 0 < waits[0] < waits[1] < waits[2]


def test_a_planted_change():
    day = dt.date(2023, 3, 1)
    plan = dict.fromkeys(town().current, "all")
    rows = simulate_calls(
        town(), dt.date(2023, 1, 1), dt.date(2023, 4, 29), change=Change(day, plan, 1.5, 0.5)
    )
    before, after = rows.with_columns(late=pl.col("Received").dt.date() >= day).partition_by("late")
    assert len(after) / len(before) == pytest.approx(1.5, rel=0.05)
    on_scene = [minutes(part, "Arrived", "Cleared").mean() for part in (before, after)]
    assert on_scene[1] / on_scene[0] == pytest.approx(0.5, rel=0.05)
    assert (after["Unit"].str.slice(1, 1) != after["Beat"].str.slice(0, 1)).any()
