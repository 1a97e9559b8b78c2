"""One town, in the many shapes that departments' files take."""

import itertools

import numpy as np
import polars as pl
import pytest
import shapely

import zoneframe as zf
from dispatches import counts, minutes, town, weeks
from proposals import BEATS, CALLS, NAMES, TO_UTM, ZONES, guess, write_map, write_table, zones_of
from zoneframe.apps.demo.export import FLAWS, export


@pytest.fixture(autouse=True)
def _without_the_fit(monkeypatch):
    """It takes longer than all the guessing, and has its own tests."""
    monkeypatch.setattr("zoneframe.apps.init.proposal.choose_calibration", lambda *_: None)


@pytest.mark.parametrize("times", ["iso", "12-hour", "day-first", "excel", "epoch", "offset"])
def test_a_full_log_with_every_flaw(mapped, times):
    export(weeks(), FLAWS, times).write_csv(mapped / "export.csv")
    tables, draft, study = guess(mapped)
    assert tables["calls"] == {
        "path": "export.csv", "beat": "Beat", "lon": "Longitude", "lat": "Latitude",
        "received": "Received", "dispatched": "Dispatched", "arrived": "Arrived",
        "cleared": "Cleared", "id": "Incident", "priority": "Priority", "unit": "Unit",
        "drop": {"Disposition": ["Cancelled"]},
    }  # fmt: skip
    assert (tables["evaluator"]["use"], draft.doubts) == ("hypercube", [])
    assert (np.bincount(study.log.beat) == counts(weeks())).all()


def test_columns_whose_names_say_nothing(tmp_path):
    write_map(
        tmp_path / "m.gpkg", c1=list(range(1, 13)), c2=["a", "b", "c"] * 4, c3=ZONES, c4=NAMES
    )
    rows = export(weeks(), ["backup-units"]).with_columns(
        pl.col("Beat").replace(BEATS, NAMES), month=pl.int_range(pl.len()) % 12 + 1
    )
    order = ["Cleared", "month", "Received", "Beat", "Arrived", "Incident", "Dispatched"]
    rows.select(order).rename(dict(zip(order, "abcdefg", strict=True))).write_csv(
        tmp_path / "x.csv"
    )
    tables, _, _ = guess(tmp_path)
    assert (tables["beats"]["id"], tables["beats"]["zone"]) == ("c4", "c3")
    stages = ("received", "dispatched", "arrived", "cleared", "beat", "id")
    assert [tables["calls"][key] for key in stages] == list("cgeadf")


def test_dates_and_times_in_separate_columns(mapped):
    weeks().select(
        "Beat",
        CallDate=pl.col("Received").dt.strftime("%m/%d/%Y"),
        CallTime=pl.col("Received").dt.strftime("%H%M"),
        DispTime=pl.col("Dispatched").dt.strftime("%H:%M"),
        OnScene=pl.col("Arrived").dt.strftime("%H:%M"),
        CallClosed=pl.col("Cleared").dt.strftime("%I:%M %p"),
        Zip=pl.lit(30305),
    ).write_csv(mapped / "cad.csv")
    tables, _, study = guess(mapped)
    assert tables["calls"]["received"] == ["CallDate", "CallTime"]
    assert np.nanmean(study.log.on_scene_minutes) == pytest.approx(40, rel=0.15)


def test_many_exports_become_a_pattern(mapped):
    for number, part in enumerate(export(weeks()).iter_slices(500)):
        part.write_csv(mapped / f"cad_{number}.csv")
    tables, _, study = guess(mapped)
    assert (tables["calls"]["path"], len(study.log)) == ("cad_*.csv", len(weeks()))


def test_a_shapefile_with_its_parts_and_a_log_in_its_coordinates(tmp_path):
    write_map(
        tmp_path / "b.shp", crs="EPSG:32616", OBJECTID=list(range(12)), NAME=NAMES, DIST=ZONES
    )
    x, y = TO_UTM(weeks()["Longitude"].to_numpy(), weeks()["Latitude"].to_numpy())
    export(weeks()).select("Received", X=x.round(), Y=y.round()).write_csv(tmp_path / "log.csv")
    tables, draft, study = guess(tmp_path)
    assert (tables["calls"]["crs"], tables["beats"]["id"], draft.unused) == (
        "EPSG:32616",
        "NAME",
        [],
    )
    assert len(study.log) == len(weeks())


def test_a_map_without_its_system_asks(totalled):
    write_map(totalled / "b.shp", crs="EPSG:32616", beat=NAMES, zone=ZONES)
    (totalled / "b.prj").unlink()
    with pytest.raises(zf.InputError, match=r"--set beats\.crs="):
        guess(totalled)
    assert guess(totalled, lambda *_: "EPSG:32616")[0]["beats"]["crs"] == "EPSG:32616"


def test_dates_that_could_go_either_way_ask(mapped):
    rows = weeks().filter(pl.col("Received").dt.day() <= 12)
    export(rows, times="day-first").write_csv(mapped / "log.csv")
    with pytest.raises(zf.InputError, match=r"--set calls\.day_first=true"):
        guess(mapped)
    assert guess(mapped, lambda *_: "day first")[2].demand.period == "2023-11-01 to 2023-11-12"


def test_a_close_call_is_asked_or_stated(totalled):
    other = ["9" if beat == BEATS[0] else zone for beat, zone in zip(BEATS, ZONES, strict=True)]
    write_map(totalled / "m.geojson", beat=NAMES, zone_a=ZONES, zone_b=other[:4] + ["2"] * 8)
    _, draft, _ = guess(totalled)
    assert "zone_a" in draft.doubts[0] and "zone_b" in draft.doubts[0]
    for name in ("zone_a", "zone_b"):
        tables, draft, _ = guess(totalled, lambda *_, answer=name: answer)
        assert (tables["beats"]["zone"], draft.doubts) == (name, [])
        assert guess(totalled, beats__zone=name)[0]["beats"]["zone"] == name


def test_zones_from_a_plan_file(totalled):
    write_map(totalled / "m.geojson", id=NAMES)
    write_table(totalled / "p.csv", area=NAMES, team=ZONES)
    tables, _, study = guess(totalled)
    assert (tables["beats"]["plan"], zones_of(study)) == ("p.csv", ZONES)


def test_zones_from_a_map_of_zones(totalled):
    write_map(totalled / "m.geojson", id=NAMES)
    shapes = [shapely.union_all(town().city.geometry[np.equal(ZONES, z)]) for z in "123"]
    write_map(totalled / "precincts.gpkg", shapes, "EPSG:32616", name=list("123"))
    assert zones_of(guess(totalled)[2]) == ZONES


def test_zones_from_the_log(tmp_path):
    write_map(tmp_path / "m.geojson", id=NAMES)
    beat = pl.col("Beat")
    rows = export(weeks()).select(
        "Received", beat.replace(BEATS, NAMES), Pct=beat.replace(BEATS, ZONES)
    )
    rows.write_csv(tmp_path / "log.csv")
    assert zones_of(guess(tmp_path)[2]) == ZONES


def test_zones_from_the_start_of_ids_are_stated(tmp_path):
    write_map(tmp_path / "m.geojson", id=BEATS)
    town().write_totals(tmp_path / "t.csv")
    tables, draft, study = guess(tmp_path)
    assert zones_of(study, BEATS) == ZONES
    assert "101 is in zone 1" in draft.doubts[0]
    assert tables["predictor"] == {"use": "spatial-lag"}


def test_without_zones_they_are_drawn_afresh(totalled):
    write_map(totalled / "m.geojson", id=NAMES, colour=["red", "green", "blue"] * 4)
    tables, _, study = guess(totalled)
    assert (tables["run"], study.current, "constraint" in tables) == ({"zones": 2}, None, False)


@pytest.mark.parametrize("as_matrix", [False, True])
def test_a_city_without_a_map(totalled, as_matrix):
    city = town().city
    write_table(totalled / "areas.csv", beat=NAMES, zone=ZONES, units=[2] * 12)
    if as_matrix:
        linked = np.array([[b in near for b in range(12)] for near in city.neighbours], dtype=int)
        for name, matrix in (("g.csv", linked), ("h.csv", city.travel_minutes)):
            write_table(totalled / name, id=NAMES, **dict(zip(NAMES, matrix.T, strict=True)))
    else:
        write_table(
            totalled / "g.csv", **dict(zip("ab", np.array(NAMES)[city.edges.T], strict=True))
        )
        start, end = zip(*itertools.product(NAMES, NAMES), strict=True)
        write_table(
            totalled / "h.csv", **{"from": start, "to": end, "minutes": city.travel_minutes.ravel()}
        )
    tables, draft, study = guess(totalled)
    assert tables["beats"] == {
        "path": "areas.csv",
        "id": "beat",
        "zone": "zone",
        "adjacency": "g.csv",
        "units": "units",
    }
    assert (tables["travel"], tables["demand"]["path"]) == ({"path": "h.csv"}, "t.csv")
    assert (len(study.city.edges), draft.doubts) == (len(city.edges), [])


@pytest.mark.parametrize(
    "period",
    [
        {"Month": pl.format("2023-{}", pl.col("m").cast(pl.String).str.zfill(2))},
        {"When": pl.format("{}/28/2023", "m")},
        {"Yr": pl.lit(2023), "Month": pl.col("m")},
    ],
)
def test_monthly_totals_add_up_to_years(mapped, period):
    rows = pl.DataFrame({"Beat": BEATS * 12, "m": np.repeat(range(1, 13), 12)})
    rows.select("Beat", **period, Total=pl.lit(250)).write_csv(mapped / "stats.csv")
    assert guess(mapped)[2].demand.calls == pytest.approx([3000] * 12)


def test_years_are_no_counts_in_any_language(mapped):
    write_table(mapped / "stats.csv", Revier=BEATS, Jahr=[2023] * 12, Einsätze=CALLS)
    assert guess(mapped)[0]["demand"]["calls"] == "Einsätze"


def test_one_negative_count_is_named(mapped):
    write_table(mapped / "stats.csv", beat=BEATS[:8], calls=[-3.0, *CALLS[1:8]])
    with pytest.raises(zf.InputError, match=r"stats\.csv, row 2: calls"):
        guess(mapped)


def test_a_column_for_each_year(mapped):
    write_table(mapped / "t.csv", beat=BEATS, **{"2022": CALLS - 100, "2023": CALLS})
    assert guess(mapped)[2].demand.calls == pytest.approx(CALLS)


def test_the_unit_of_work_is_told_by_its_size(mapped):
    write_table(mapped / "t.csv", beat=BEATS, workload=CALLS * 45)
    assert guess(mapped)[2].demand.hours == pytest.approx(CALLS * 0.75)


def test_calls_among_the_maps_own_columns(tmp_path):
    write_map(tmp_path / "m.gpkg", beat=NAMES, zone=ZONES, calls=CALLS, pop=CALLS * 3)
    assert guess(tmp_path)[2].demand.calls.sum() == CALLS.sum()


@pytest.mark.parametrize(
    ("factor", "evaluator"), [(0.05, "additive"), (1, "hypercube"), (5, "additive")]
)
def test_a_queue_only_where_the_load_makes_sense(mapped, factor, evaluator):
    write_table(mapped / "t.csv", beat=BEATS, calls=(CALLS * factor).round())
    assert guess(mapped)[0]["evaluator"]["use"] == evaluator


@pytest.mark.parametrize("bridge", ["beats", "rows", "polygons"])
def test_covariates(mapped, bridge):
    town().write_totals(mapped / "t.csv")
    areas = BEATS if bridge == "beats" else [f"1312100{number:02}" for number in range(12)]
    write_table(mapped / "acs.csv", key=areas, population=CALLS * 2, median_rent=CALLS // 3)
    if bridge == "rows":
        write_table(mapped / "x.csv", tract=areas, beat=BEATS, share=[1] * 12)
    elif bridge == "polygons":
        write_map(mapped / "x.geojson", GEOID=areas)
    tables, draft, study = guess(mapped)
    assert (tables["covariates"]["averages"], draft.unused) == (["median_rent"], [])
    assert study.history.covariates["population"][0] == pytest.approx(CALLS * 2, rel=1e-3)


def test_beats_and_streets_in_one_package(totalled):
    write_map(totalled / "city.gpkg", layer="beats", beat=NAMES, zone=ZONES)
    centres = shapely.get_coordinates(shapely.centroid(town().city.geometry))
    roads = shapely.linestrings(centres[town().city.edges])
    write_map(totalled / "city.gpkg", roads, layer="roads", MAX_MPH=[30] * len(roads))
    assert guess(totalled)[0]["travel"] == {"streets": "city.gpkg", "speed": "MAX_MPH"}


def test_an_option_of_the_predictor_can_be_given(mapped):
    town().write_totals(mapped / "t.csv")
    assert guess(mapped, predictor__ahead=2)[2].ahead == 2


def test_the_layer_can_be_given(totalled):
    write_map(totalled / "city.gpkg", layer="old", beat=NAMES, zone=["1"] * 6 + ["2"] * 6)
    write_map(totalled / "city.gpkg", layer="new", beat=NAMES, zone=ZONES)
    with pytest.raises(zf.InputError, match="several layers"):
        guess(totalled)
    assert zones_of(guess(totalled, beats__layer="new")[2]) == ZONES


def test_incidents_with_a_number_in_them_are_no_totals(mapped):
    rows = weeks().select("Beat", Date=pl.col("Received").dt.date(), Value=pl.int_range(pl.len()))
    rows.write_csv(mapped / "thefts.csv")
    assert len(guess(mapped)[2].log) == len(rows)


def test_names_stay_text(tmp_path):
    beat, calls = 'b"e\\at\n[run]\x7f', "calls\u202e\n# x = '''"
    write_map(tmp_path / "m #1 'é'.geojson", **{beat: NAMES, "zone": ZONES})
    write_table(tmp_path / "t [1].csv", **{beat: NAMES, calls: CALLS})
    tables, _, study = guess(tmp_path)
    assert (tables["beats"]["id"], tables["demand"]["calls"]) == (beat, calls)
    assert "run" not in tables
    assert study.demand.calls.sum() == CALLS.sum()


def test_what_is_missing_is_named(mapped):
    (mapped / "notes.bin").write_bytes(bytes(range(256)))
    with pytest.raises(zf.InputError, match=r"No file holds calls.*\nNot read: notes\.bin"):
        guess(mapped)


STAGES = {"received": "Rcvd", "dispatched": "DispTm", "arrived": "FIRSTARRV", "cleared": "Clr"}


@pytest.mark.parametrize("style", ["excel", "epoch"])
def test_numbers_as_times_under_short_names(mapped, style):
    names = {stage.title(): name for stage, name in STAGES.items()}
    export(weeks(), times=style).rename(names).write_csv(mapped / "x.csv")
    assert STAGES.items() <= guess(mapped)[0]["calls"].items()


@pytest.mark.parametrize("style", ["%-H%M%S", "12/30/1899 %H:%M:%S"])
def test_times_of_day_beside_one_date(mapped, style):
    times = {name: pl.col(stage.title()).dt.strftime(style) for stage, name in STAGES.items()}
    weeks().select("Beat", DATE=pl.col("Received").dt.date(), **times).write_csv(mapped / "x.csv")
    table = guess(mapped)[0]["calls"]
    assert {stage: table[stage][1] for stage in STAGES} == STAGES


def test_a_stage_with_many_placeholders_is_still_found(mapped):
    never = pl.when(pl.int_range(pl.len()) % 3 > 0).then(pl.lit("1900-01-01 00:00:00"))
    export(weeks()).with_columns(Arrived=never.otherwise("Arrived")).write_csv(mapped / "x.csv")
    assert guess(mapped)[0]["calls"]["arrived"] == "Arrived"


def test_columns_that_only_sound_like_stages_and_units(mapped):
    def lasted(stage):
        return (pl.datetime(2000, 1, 1) + (pl.col(stage) - pl.col("Received"))).dt.time()

    rows = weeks().select(
        "Beat", "Received", To_Dispatch=lasted("Dispatched"), Time_On_Scene=lasted("Cleared"),
        COMMUNITY="Priority", Radio_Code="Priority", Vehicle_Make="Priority",
    )  # fmt: skip
    rows.write_csv(mapped / "x.csv")
    keys = {"path", "beat", "received", "wait_minutes", "on_scene_minutes"}
    assert set(guess(mapped)[0]["calls"]) == keys


def test_a_row_per_unit_that_starts_at_dispatch(mapped):
    export(weeks(), ["backup-units"]).drop("Received").write_csv(mapped / "x.csv")
    log = guess(mapped)[2].log
    assert len(log) == len(weeks())
    assert np.isnan(log.wait_minutes).all()
    travel = minutes(weeks(), "Dispatched", "Arrived").mean()
    assert np.nanmean(log.travel_minutes) == pytest.approx(travel, rel=0.01)


@pytest.mark.parametrize(
    "point",
    [
        pl.format("POINT ({} {})", "Longitude", "Latitude"),
        pl.format("10 MAIN ST (REAR)\n({}, {})", "Latitude", "Longitude"),
    ],
)
def test_coordinates_in_one_column(mapped, point):
    export(weeks()).select("Received", Location=point).write_csv(mapped / "x.csv")
    assert (np.bincount(guess(mapped)[2].log.beat) == counts(weeks())).all()


def test_coordinates_overrule_a_column_that_shares_only_the_ids(mapped):
    rows = export(weeks()).with_columns(pl.col("Beat").replace(BEATS, np.roll(BEATS, 1)))
    rows.write_csv(mapped / "x.csv")
    _, draft, study = guess(mapped)
    assert (np.bincount(study.log.beat) == counts(weeks())).all()
    assert "agree with it in 0%" in draft.unused[0]


def test_coordinates_in_a_system_that_no_file_names(mapped):
    x, y = TO_UTM(weeks()["Longitude"].to_numpy(), weeks()["Latitude"].to_numpy())
    export(weeks()).select("Received", X=x, Y=y).write_csv(mapped / "x.csv")
    with pytest.raises(zf.InputError, match=r"--set calls\.crs="):
        guess(mapped)
    assert (
        np.bincount(guess(mapped, calls__crs="EPSG:32616")[2].log.beat) == counts(weeks())
    ).all()


def test_only_rows_that_are_no_work_are_dropped(mapped):
    ends = ["VOID", "CAN:CANCEL", "Test", "Cancelled on scene", "TEST FIRE ALARM", "Report"]
    rows = export(weeks()).with_columns(Disposition=pl.Series(np.resize(ends, len(weeks()))))
    rows.write_csv(mapped / "x.csv")
    assert guess(mapped)[0]["calls"]["drop"] == {"Disposition": sorted(ends[:3])}


def test_the_day_of_the_month_counts_no_calls(mapped):
    when = pl.col("Received").dt
    rows = weeks().select("Beat", Year=when.year(), Month=when.month(), Day=when.day())
    rows.write_csv(mapped / "x.csv")
    with pytest.raises(zf.InputError, match="needs a column of dates"):
        guess(mapped)


@pytest.mark.parametrize(
    "columns",
    [
        {"Priority 1 Calls": CALLS // 4, "Total Calls": CALLS},
        {"calls_2022": CALLS + 9, "calls_2023": CALLS},
        {"Year": 2023, "Calls": CALLS, "Last_Updated": "2024-02-03 10:11:12"},
        {"Calls": CALLS, "As_Of": [f"2024-02-03 10:{minute}" for minute in range(10, 22)]},
        {"Calls": CALLS, "Response_Minutes": 8 * CALLS},
    ],
)
def test_the_count_among_other_columns(mapped, columns):
    write_table(mapped / "t.csv", Beat=BEATS, **columns)
    demand = guess(mapped)[2].demand
    assert (demand.calls, demand.hours) == (pytest.approx(CALLS), None)


def test_daily_totals_are_no_log(mapped):
    days = pl.date_range(pl.date(2023, 1, 1), pl.date(2023, 12, 31), eager=True).to_frame("Date")
    days.join(pl.DataFrame({"Beat": BEATS, "Total": 7}), how="cross").write_csv(mapped / "t.csv")
    assert guess(mapped)[2].demand.calls == pytest.approx([7 * 365] * 12)


def test_a_year_and_a_quarter(mapped):
    rows = pl.DataFrame({"Year": [2022] * 4 + [2023] * 3, "Qtr": [1, 2, 3, 4, 1, 2, 3]})
    rows.join(pl.DataFrame({"Beat": BEATS, "Calls": 700}), how="cross").write_csv(mapped / "t.csv")
    demand = guess(mapped)[2].demand
    assert (demand.period, demand.calls[0]) == ("2022", pytest.approx(2800))


def test_a_design_for_one_month_is_pointed_out(mapped):
    write_table(mapped / "t.csv", Beat=BEATS * 2, Month=["2023-01"] * 12 + ["2023-02"] * 12, n=200)
    assert "2023-02 alone" in guess(mapped)[1].doubts[0]
