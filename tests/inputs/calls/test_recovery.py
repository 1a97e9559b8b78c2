"""Logs from the simulator, whose parameters are known."""

import attrs
import numpy as np
import polars as pl
import pytest

import dispatches
import zoneframe as zf
from dispatches import calls, counts, left_out, load, minutes, on_day, town, warned, weeks
from zoneframe.apps.demo.dispatch import as_log
from zoneframe.apps.demo.export import FLAWS, TIME_STYLES, export
from zoneframe.inputs.calls.estimates.travel import travel_from_origins

FLAWED = {"lon": "Longitude", "lat": "Latitude", "drop": {"Disposition": "cancelled"}}


@pytest.fixture(scope="module")
def year(tmp_path_factory):
    return load(tmp_path_factory.mktemp("year"), export(calls(), FLAWS, "12-hour"), **FLAWED)


def test_calls_are_exact_despite_every_flaw(year):
    assert year.demand.period == "2023"
    assert (year.demand.calls == counts(calls())).all()
    [account] = [file for file in year.audit.files if file.role == "calls"]
    assert (account.read, account.used) == (len(export(calls(), FLAWS)), len(calls()))
    assert len(account.left_out) == 6
    assert all(group.examples for group in account.left_out)


def test_time_on_scene_and_priorities(year):
    assert year.demand.on_scene_minutes == pytest.approx(town().on_scene_minutes, rel=0.06)
    assert list(year.demand.priorities) == ["1", "2", "3"]
    for name, shares in town().priorities.items():
        assert year.demand.priorities[name] == pytest.approx(shares, abs=0.03)


def test_travel_between_beats(year):
    zones = np.array(list(town().current.values()))
    errors = np.abs(year.city.travel_minutes / town().city.travel_minutes - 1)
    seen = zones[:, None] == zones
    assert errors[seen].mean() < 0.02
    assert errors[~seen].mean() < 0.1


def test_the_model_reproduces_the_logs_workload_and_travel(year):
    for zone, figures in year.evaluate().zones.items():
        rows = calls().filter(pl.col("Beat").replace_strict(town().current) == zone)
        hours = minutes(rows, "Dispatched", "Cleared").sum() / 60
        assert figures.workload_hours == pytest.approx(hours, rel=0.01)
        travel = minutes(rows, "Dispatched", "Arrived").mean()
        assert figures.travel_minutes == pytest.approx(travel, rel=0.03)
    observed = minutes(calls(), "Dispatched", "Cleared").sum() / 60
    assert year.history.hours.sum() == pytest.approx(observed, rel=0.005)


@pytest.mark.parametrize("style", TIME_STYLES)
def test_every_style_of_time_gives_the_true_log(tmp_path, style):
    found, true = load(tmp_path, export(weeks(), times=style)).log, as_log(town(), weeks())
    assert (np.sort(true.received) == found.received).all()
    # On a bare local clock, a call that spans the repeated hour has two readings.
    spanning = weeks().filter(on_day("2023-11-05"), pl.col("Received").dt.hour() <= 1)
    spanning = (minutes(spanning, "Received", "Cleared") > 60).sum()
    slack = 0 if style in ("offset", "utc", "epoch") else 60 * spanning
    for name in ("wait_minutes", "travel_minutes", "on_scene_minutes"):
        assert getattr(found, name).sum() == pytest.approx(
            getattr(true, name).sum(), abs=slack + 1e-6
        )


@pytest.mark.parametrize(
    ("name", "style"),
    [("a.csv.gz", "iso"), ("a.parquet", "typed"), ("a.parquet", "epoch"), ("a.xlsx", "typed"),
     ("a.xlsx", "excel")],
)  # fmt: skip
def test_every_format_gives_the_same_log(tmp_path, name, style):
    rows = calls("2023-05-01", "2023-05-08")
    found, true = load(tmp_path, {name: export(rows, times=style)}).log, as_log(town(), rows)
    assert (found.received == true.received).all()
    assert np.sort(found.on_scene_minutes) == pytest.approx(np.sort(true.on_scene_minutes))


def test_row_order_changes_nothing(tmp_path):
    rows = export(weeks(), FLAWS)
    first = load(tmp_path, rows, **FLAWED)
    second = load(tmp_path, rows.sample(fraction=1, shuffle=True, seed=0), **FLAWED)
    np.testing.assert_equal(attrs.asdict(first.log), attrs.asdict(second.log))
    assert (first.city.travel_minutes == second.city.travel_minutes).all()


def test_without_units_travel_is_scaled_to_the_logs(tmp_path):
    study = load(tmp_path, export(weeks()), unit=None)
    assert warned(study, "where most trips began")
    zones = study.evaluate().zones.values()
    modelled = np.average([z.travel_minutes for z in zones], weights=[z.calls for z in zones])
    assert modelled == pytest.approx(minutes(weeks(), "Dispatched", "Arrived").mean(), rel=0.02)


def test_homes_are_found_whatever_units_are_called(tmp_path):
    rows = export(weeks())
    shifted = dict(zip(town().city.beats, np.roll(town().city.beats, 5), strict=True))
    misleading = rows.with_columns(pl.col("Unit").str.slice(1).replace_strict(shifted))
    assert load(tmp_path, misleading).city.travel_minutes == pytest.approx(
        load(tmp_path, rows).city.travel_minutes
    )


def test_an_origin_column_stands_in_for_homes(tmp_path):
    rows = export(weeks()).with_columns(From=pl.col("Unit").str.slice(1))
    travel = load(tmp_path, rows, unit=None, origin="From").city.travel_minutes
    assert np.diag(travel) == pytest.approx(np.diag(town().city.travel_minutes), rel=0.15)


def test_instant_arrivals_are_no_trips(tmp_path):
    came_upon = pl.when(pl.int_range(pl.len()) % 3 == 0).then("Dispatched").otherwise("Arrived")
    study = load(tmp_path, export(weeks().with_columns(Arrived=came_upon)))
    assert warned(study, "no time at all")
    ratio = np.diag(study.city.travel_minutes) / np.diag(town().city.travel_minutes)
    assert ratio.mean() == pytest.approx(1, abs=0.03)


def test_shift_shares_and_units(tmp_path):
    hour = pl.col("Received").dt.hour()
    by_day = hour.is_between(6, 17)
    # Two cars a beat by day, under other names than the night's one.
    car = pl.when(by_day).then(pl.format("D{}-", pl.int_range(pl.len()) % 2)).otherwise(pl.lit("N"))
    rows = calls().filter(by_day | (pl.int_range(pl.len()) % 2 == 0))
    rows = rows.with_columns(Unit=car + pl.col("Unit").str.slice(1))
    shifts = [{"name": "day", "hours": [6, 18]}, {"name": "night"}]
    day, night = load(tmp_path, export(rows), tables={"shift": shifts}).demand.shifts
    assert day.call_share == pytest.approx(np.full(12, 2 / 3), abs=0.04)
    assert (day.units.tolist(), night.units.tolist()) == ([2] * 12, [1] * 12)


def test_the_least_keys_give_calls_and_state_the_assumption(tmp_path):
    study = load(tmp_path, export(weeks()), dispatches.LEAST_KEYS)
    assert study.demand.calls == pytest.approx(counts(weeks()) * 365 / 28)
    assert (study.demand.on_scene_minutes == 31.2).all()
    assert warned(study, "31.2")
    assert study.demand.hours is None
    assert not left_out(study)


def test_without_arrival_the_trip_comes_off_the_service_time(tmp_path):
    study = load(tmp_path, export(weeks()), arrived=None)
    assert warned(study, "no time of arrival")
    hours = sum(zone.workload_hours for zone in study.evaluate().zones.values())
    observed = minutes(weeks(), "Dispatched", "Cleared").sum() / 60 * 365 / 28
    assert hours == pytest.approx(observed, rel=0.04)


def test_trips_inside_a_beat_do_not_bend_the_times_between_beats():
    city = town().city
    true = np.array(city.travel_minutes)
    np.fill_diagonal(true, 8)
    origin, beat = np.repeat(np.vstack([city.edges, np.c_[range(12), range(12)]]), 100, axis=0).T
    found = travel_from_origins(true[origin, beat], origin, beat, city)
    assert found == pytest.approx(true, rel=0.01)


def test_units_that_roam_their_zone_say_nothing_of_pairs(tmp_path):
    car = pl.Series(np.random.default_rng(0).choice(list("abcd"), len(weeks())))
    rows = export(weeks()).with_columns(Unit=pl.col("Beat").replace_strict(town().current) + car)
    without = load(tmp_path, rows, unit=None).city.travel_minutes
    assert load(tmp_path, rows).city.travel_minutes == pytest.approx(without)


def test_a_small_town_without_a_map_where_all_beats_touch():
    city = zf.City(beats="abc", edges=[(0, 1), (1, 2), (0, 2)])
    beat = np.arange(30) % 3
    assert np.diag(travel_from_origins(np.full(30, 5.0), beat, beat, city)) == pytest.approx(5)
