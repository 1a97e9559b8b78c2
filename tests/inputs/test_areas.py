"""`[areas]`, on two rows of six squares. Beats are blocks of four, and zone W has the first two."""

import numpy as np
import pytest
import shapely

from input_files import ORIGIN, UTM, Folder, square, warned, write_map
from zoneframe import InputError
from zoneframe.inputs.study_data import InputTables, read_inputs
from zoneframe.plugin.options import structure

IDS = list("abcdefghijkl")
SQUARES = [square(n // 2, n % 2) for n in range(12)]
BEATS, ZONES = list("111122223333"), list("WWWWWWWWEEEE")
LOG = {"path": "log.csv", "lon": "x", "lat": "y", "crs": UTM, "received": "at"}


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)


def load(folder, **tables):
    return read_inputs(structure(InputTables, tables), folder.path / "study.toml")


def read(folder, keys=None, tables=None, shapes=SQUARES, **columns):
    columns = {"area": IDS, "beat": BEATS, "zone": ZONES} | columns
    write_map(folder.path / "areas.gpkg", shapes, **columns)
    folder.write("demand.csv", "area,calls\n" + "".join(f"{area},100\n" for area in IDS[1:]))
    areas = {"path": "areas.gpkg", "beat": "beat", "zone": "zone"} | (keys or {})
    areas = {key: value for key, value in areas.items() if value is not None}
    return load(folder, areas=areas, demand={"path": "demand.csv"}, **tables or {})


def changed(labels, **new):
    return [new.get(area, label) for area, label in zip(IDS, labels, strict=True)]


def test_areas_nest_in_beats_and_zones(folder):
    data = read(folder)
    assert data.city.beats == tuple(IDS)
    assert data.areas.beats == dict(zip(IDS, BEATS, strict=True))
    assert data.current == {"1": "W", "2": "W", "3": "E"}
    assert len(data.city.edges) == 16
    assert warned(data, "no row for area a")
    with pytest.raises(InputError, match='there is no area "z"'):
        data.city.index("z")


def test_todays_beats_and_zones_are_both_optional(folder):
    assert read(folder, {"zone": None}).current is None
    bare = read(folder, {"zone": None, "beat": None})
    assert (bare.areas.beats, bare.areas.zones, bare.current) == (None, None, None)
    zoned = read(folder, {"beat": None})
    assert (zoned.areas.beats, zoned.areas.zones["l"], zoned.current) == (None, "E", None)


@pytest.mark.parametrize(
    ("keys", "header", "rows"),
    [
        ({"beat": None}, "area,beat,zone", zip(IDS, BEATS, ZONES, strict=True)),
        ({}, "Area,Zone", zip(IDS, ZONES, strict=True)),
        ({}, "beat,zone", ["1W", "2W", "3E"]),
    ],
)
def test_todays_plan_from_a_file(folder, keys, header, rows):
    plan = folder.write("plan.csv", "\n".join([header, *map(",".join, rows)]))
    data = read(folder, keys | {"zone": None, "plan": plan})
    assert list(data.areas.beats.values()) == BEATS
    assert data.current == {"1": "W", "2": "W", "3": "E"}


def test_a_beat_in_two_zones_goes_to_the_one_with_most_of_it(folder):
    data = read(folder, zone=changed(ZONES, h="E"))
    assert data.current["2"] == "W"
    assert warned(data, "Beat 2 lies in zones E, W")


def test_beat_numbers_that_start_afresh_in_each_zone_stay_apart(folder):
    data = read(folder, beat=list("111222111222"), zone=list("WWWWWWEEEEEE"))
    assert data.current == {"E-1": "E", "E-2": "E", "W-1": "W", "W-2": "W"}
    uneven = read(folder, beat=list("112233445512"), zone=list("WWWWWWWWWWEE"))
    assert len(uneven.current) == 7


def test_an_area_without_a_beat(folder):
    joined = read(folder, beat=changed(BEATS, l="#REF!"))
    assert joined.areas.beats["l"] == "3"
    assert warned(joined, "Areas without a beat were added to the nearest one: l to 3")
    outside = read(folder, beat=changed(BEATS, l=None), zone=changed(ZONES, l=None))
    assert outside.audit.excluded == ("l",)
    assert warned(outside, "left out 1 area with no beat: l")


def test_a_beat_without_a_zone_joins_the_nearest(folder):
    data = read(folder, zone=changed(ZONES, i=None, j=None, k=None, l=None))
    assert data.current["3"] == "W"
    assert warned(data, "3 to W")


@pytest.mark.parametrize("keys", [{}, {"beat": None, "zone": None}])
def test_an_island_is_linked_or_refused(folder, keys):
    shapes = [*SQUARES[:-1], square(8, 0)]
    assert warned(read(folder, keys, shapes=shapes), "so l was linked to k")
    with pytest.raises(InputError, match=r"Area l is detached from .* under \[areas\]"):
        read(folder, keys | {"islands": "error"}, shapes=shapes)


def test_an_area_with_no_route_is_named(folder):
    rows = "".join(f"{a},{b},2\n" for a in IDS[:-1] for b in IDS[:-1])
    travel = {"path": folder.write("t.csv", f"from,to,minutes\n{rows}")}
    assert warned(read(folder, tables={"travel": travel}), "area l is cut off")
    with pytest.raises(InputError, match="area l is cut off"):
        read(folder, tables={"travel": travel | {"unreachable": "error"}})


def test_an_area_has_the_units_of_its_beat(folder):
    at_stations = [2, 0, 0, 0, 1, 1, 1, 1, np.nan, np.nan, 3, np.nan]
    data = read(folder, {"units": "cars"}, cars=at_stations)
    assert data.city.units.tolist() == [2] * 4 + [1] * 4 + [3] * 4
    data = read(folder, {"units": {"W": 4, "E": 3}})
    assert data.city.units.tolist() == [2] * 8 + [3] * 4


def test_covariates_go_to_areas(folder):
    tracts = [shapely.box(0, 0, 2000, 2000), shapely.box(2000, 0, 6000, 2000)]
    write_map(folder.path / "tracts.gpkg", tracts, GEOID=["13121000100", "13121000200"])
    census = folder.write("acs.csv", "people,state,county,tract\n40,13,121,100\n160,13,121,200\n")
    data = read(folder, tables={"covariates": {"path": census, "polygons": "tracts.gpkg"}})
    assert list(data.covariates) == ["people"]
    np.testing.assert_allclose(data.covariates["people"][0], [10] * 4 + [20] * 8)


def test_a_study_has_beats_or_areas(folder):
    both = {"beats": {"path": "a"}, "areas": {"path": "a"}}
    with pytest.raises(InputError, match="both give the city"):
        load(folder, demand={"path": "d"}, **both)


def with_cells(folder, shapes, keys, **columns):
    write_map(folder.path / "city.gpkg", shapes, **columns or {"name": ["town"] * len(shapes)})
    x, y = np.add(ORIGIN, (700, 300))
    rows = "".join(f"{x},{y},2023-03-{day:02} 12:00\n" for day in range(1, 32))
    folder.write("log.csv", f"x,y,at\n{rows}")
    return load(folder, areas={"path": "city.gpkg"} | keys, calls=LOG)


def test_square_cells_over_todays_beats(folder):
    halves = [shapely.box(0, 0, 1100, 1000), shapely.box(1100, 0, 2000, 1000)]
    keys = {"cells": "square", "cell_metres": 500, "beat": "beat"}
    data = with_cells(folder, halves, keys, beat=["w", "e"])
    assert list(data.areas.beats.values()) == list("wweewwee")
    np.testing.assert_allclose(data.city.area_km2, 0.25)
    assert len(data.city.edges) == 10
    assert np.flatnonzero(data.demand.calls).tolist() == [data.city.index("2")]
    west = with_cells(folder, halves, keys | {"exclude": "E"}, beat=["w", "e"])
    assert west.city.area_km2.sum() == pytest.approx(1.1)


def test_hexagons_fill_an_outline_without_slivers(folder):
    bay = shapely.box(1480, 900, 1520, 4000)
    outline = shapely.Point(1500, 1500).buffer(1600).difference(bay)
    city = with_cells(folder, [outline], {"cell_metres": 300}).city
    whole = 0.3**2 * np.sqrt(3) / 2
    assert city.area_km2.sum() == pytest.approx(outline.area / 1e6)
    assert np.median(city.area_km2) == pytest.approx(whole)
    assert city.area_km2.min() >= whole / 4
    assert np.median(city.border_km) == pytest.approx(0.3 / np.sqrt(3), rel=1e-5)
    assert (shapely.get_num_geometries(city.geometry) == 1).all()


@pytest.mark.parametrize(
    ("keys", "message"),
    [({"cells": "square"}, "needs a size"), ({"cell_metres": 2}, "limit of 30,000 areas. Raise")],
)
def test_bad_cells_get_one_message(folder, keys, message):
    with pytest.raises(InputError, match=message):
        with_cells(folder, [square(0, 0)], keys)
