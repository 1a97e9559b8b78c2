"""Units, durations, periods and packages, as departments' systems export them."""

import contextlib
from functools import partial

import numpy as np
import polars as pl
import pyogrio.raw
import pytest
import shapely

import proposals
from dispatches import minutes, town, weeks
from proposals import BEATS, CALLS, ZONES, write_map, write_table
from zoneframe.apps.init.writing import toml_value

guess = partial(proposals.guess, evaluator__use="additive")  # so that no time goes on a fit
ROW = pl.int_range(pl.len())


def each_in_turn(*values):
    return pl.Series(np.resize(values, len(weeks())))


def test_a_call_that_passes_midnight_keeps_its_later_stages(mapped):
    stages = ("Received", "Dispatched", "Arrived", "Cleared")
    assert (weeks()["Received"].dt.day() != weeks()["Cleared"].dt.day()).any()
    date = pl.col("Received").dt.strftime("%m/%d/%y")
    rows = weeks().filter(pl.col("Received").dt.day() > 6)  # after the clocks go back
    rows.select("Beat", pl.col(stages).dt.strftime("%T"), date=date).write_csv(mapped / "x.csv")
    on_scene = guess(mapped)[2].log.on_scene_minutes
    assert on_scene.sum() == pytest.approx(minutes(rows, "Arrived", "Cleared").sum())


@pytest.mark.parametrize("name", ["responsible_officer", "Unit_Officer"])
@pytest.mark.parametrize(
    "people", [("Smith, J", "Ng, Ann", "O'Hara, P"), ("A Li", "Bo Yu", "Cy Ek")]
)
def test_peoples_names_are_no_units(mapped, name, people):
    weeks().select("Beat", "Received", **{name: each_in_turn(*people)}).write_csv(mapped / "x.csv")
    assert "unit" not in guess(mapped)[0]["calls"]


def test_several_units_in_a_cell_and_desks(mapped):
    units = each_in_turn("4267,4265\n", "COM1", "42K1", "4205,4267")
    rows = weeks().select("Beat", "Received", num_units=ROW % 4 + 1, units=units)
    rows.write_csv(mapped / "x.csv")
    tables, draft, study = guess(mapped)
    assert (tables["calls"]["unit"], draft.doubts) == ("units", [])
    assert len(study.log) == (units != "COM1").sum()


def as_clock(seconds):
    return pl.format("{}:{}", seconds // 60, (seconds % 60).cast(pl.String).str.zfill(2))


@pytest.mark.parametrize(
    ("ending", "written"),
    [
        ("_min", lambda seconds: seconds / 60),
        ("Secs", lambda seconds: seconds),
        (" Time", lambda seconds: seconds),
        (" Time", as_clock),
        ("", lambda seconds: (seconds * 10**9).cast(pl.Time).dt.strftime("%T")),
    ],
)
def test_columns_of_durations(mapped, ending, written):
    spans = {
        "Wait": ("Received", "Dispatched"),
        "Travel": ("Dispatched", "Arrived"),
        "OnScene": ("Arrived", "Cleared"),
    }
    columns = {
        name + ending: written((pl.col(end) - pl.col(start)).dt.total_seconds())
        for name, (start, end) in spans.items()
    }
    weeks().select("Beat", Date=pl.col("Received").dt.date(), **columns).write_csv(mapped / "x.csv")
    log = guess(mapped)[2].log
    found = [each.mean() for each in (log.wait_minutes, log.travel_minutes, log.on_scene_minutes)]
    assert found == pytest.approx([minutes(weeks(), *s).mean() for s in spans.values()], rel=1e-3)


def test_worded_columns_for_each_year(mapped):
    columns = {
        f"{name}_{year}": (CALLS - 100 * (2023 - year)) * factor
        for name, factor in (("Calls", 1), ("Hours", 0.75), ("Pop", 3))
        for year in (2021, 2022, 2023)
    }
    write_table(mapped / "t.csv", beat=BEATS, **columns)
    tables, _, study = guess(mapped)
    assert (tables["demand"]["calls"], len(study.history.periods)) == ("Calls_*", 3)
    assert study.demand.hours == pytest.approx(CALLS * 0.75)


@pytest.mark.parametrize("years", [["2009-10", "2010-11"], [2010, 2011]])
@pytest.mark.parametrize("months", [1, 12])
def test_fiscal_years(mapped, years, months):
    rows = pl.DataFrame({"Beat": BEATS, "Calls": 2400 // months})
    rows = rows.join(pl.DataFrame({"Fiscal Year": years}), how="cross")
    if months > 1:
        rows = rows.join(pl.DataFrame({"Month": range(1, 13)}), how="cross")
    rows.write_csv(mapped / "t.csv")
    study = guess(mapped)[2]
    assert (study.demand.calls[0], len(study.history.periods)) == (pytest.approx(2400), 2)


def test_a_name_cut_to_ten_letters(tmp_path):
    write_map(tmp_path / "m.shp", beat=BEATS, zone=ZONES, Total_Call=CALLS, Population=CALLS * 3)
    assert guess(tmp_path)[2].demand.calls == pytest.approx(CALLS)


@pytest.mark.parametrize(("name", "driver"), [("c.gpkg", "GPKG"), ("c.gdb", "OpenFileGDB")])
def test_a_table_inside_a_package(tmp_path, name, driver):
    path, ids = tmp_path / name, np.array(BEATS, dtype=object)
    write = partial(pyogrio.raw.write, path, driver=driver)
    shapes, zones = shapely.to_wkb(town().city.geometry), np.array(ZONES, dtype=object)
    write(
        shapes,
        [ids, zones],
        ["beat", "zone"],
        layer="beats",
        crs="EPSG:4326",
        geometry_type="Polygon",
    )
    write(None, [ids, CALLS], ["beat", "calls"], layer="totals", append=True)
    write(None, [ids, ids], ["beat", "sergeant"], layer="staff", append=True)
    tables, _, study = guess(tmp_path)
    assert tables["demand"]["layer"] == "totals"
    assert study.demand.calls == pytest.approx(CALLS)


def test_units_by_zone(mapped):
    write_table(mapped / "t.csv", beat=BEATS, calls=CALLS)
    write_table(mapped / "staff.csv", zone=list("123"), units=[5, 6, 7])
    _, draft, study = guess(mapped)
    assert np.bincount(np.array(ZONES, int), study.city.units).tolist() == [0, 5, 6, 7]
    assert draft.unused == []


def test_units_by_shift_are_pointed_out(mapped):
    write_table(mapped / "t.csv", beat=BEATS, calls=CALLS)
    write_table(mapped / "s.csv", zone=list("123123"), shift=["day"] * 3 + ["night"] * 3, units=4)
    assert "[[shift]]" in guess(mapped)[1].doubts[0]


def test_a_river_is_no_street(mapped):
    write_table(mapped / "t.csv", beat=BEATS, calls=CALLS)
    west, south, _, north = shapely.total_bounds(town().city.geometry)
    write_map(mapped / "river.geojson", [shapely.LineString([(west, south), (west, north)])], n=[1])
    tables, _, _ = guess(mapped)
    assert (tables["beats"]["barriers"], "travel" in tables) == ("river.geojson", False)


def test_a_linked_folder_keeps_the_name_that_the_user_gave(tmp_path):
    (tmp_path / "server/share").mkdir(parents=True)
    with contextlib.suppress(OSError):
        (tmp_path / "drive").symlink_to(tmp_path / "server/share", target_is_directory=True)
    if not (tmp_path / "drive").is_symlink():  # Wine makes none, and does not say so
        pytest.skip("this account may not make links")
    assert toml_value(tmp_path / "drive/x.csv", tmp_path / "out") == '"../drive/x.csv"'
    # From inside the link, `..` would lead elsewhere.
    assert toml_value(tmp_path / "x.csv", tmp_path / "drive") == f'"{tmp_path.as_posix()}/x.csv"'
