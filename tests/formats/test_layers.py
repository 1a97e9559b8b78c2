"""Downloads, geodatabases and shapefiles as their programs write them."""

import json
import math

import numpy as np
import pyogrio
import pytest

from input_files import ORIGIN, UTM, Folder, square, warned, write_map
from zoneframe import InputError
from zoneframe.formats.maps.reader import read_map
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.reader import read_table

RECORDS = [{"beat": "a", "calls": 10}, {"beat": "b", "calls": 20}]
ESRI = {"features": [{"attributes": record} for record in RECORDS]}
GEOJSON = {"features": [{"properties": record, "geometry": None} for record in RECORDS]}
FIELDS = [
    {"name": "beat", "type": "esriFieldTypeString"},
    {"name": "calls", "type": "esriFieldTypeInteger"},
]
FLAG = {"exceededTransferLimit": True}


def read_json(folder, *pages):
    (folder / "t.json").write_text("\n".join(map(json.dumps, pages)))
    return read_table(folder / "t.json", Notes(), ["beat", "calls"])


@pytest.mark.parametrize(
    "document",
    [
        RECORDS,
        ESRI,
        ESRI | {"fields": FIELDS},
        GEOJSON | {"numberMatched": 2, "exceededTransferLimit": False},
        [["beat", "calls"], ["a", "10"], ["b", "20"]],
        {"columns": ["beat", "calls"], "index": [0, 1], "data": [["a", 10], ["b", 20]]},
        {"schema": {}, "data": RECORDS},
        {"beat": {"0": "a", "1": "b"}, "calls": {"0": 10, "1": 20}},
        {"beat": ["a", "b"], "calls": [10, 20]},
    ],
)
def test_a_table_in_json(tmp_path, document):
    table = read_json(tmp_path, document)
    assert table.frame.rows() == [("a", "10"), ("b", "20")]
    assert not table.notes.audit().warnings


@pytest.mark.parametrize(
    "page",
    [ESRI | FLAG, GEOJSON | FLAG, GEOJSON | {"properties": FLAG}, GEOJSON | {"totalFeatures": 4}],
)
def test_a_download_that_was_cut_short_says_so_until_its_last_page_follows(tmp_path, page):
    [warning] = read_json(tmp_path, page).notes.audit().warnings
    assert "cut short: the server stopped after 2 rows" in warning
    whole = read_json(tmp_path, page, {"features": page["features"]})
    assert len(whole) == 4
    assert not whole.notes.audit().warnings


def test_json_is_known_by_its_content(tmp_path):
    (tmp_path / "acs5").write_text('[["beat","calls"],\n["a","10"]]')
    assert read_table(tmp_path / "acs5", Notes()).frame.rows() == [("a", "10")]


def test_a_shapefile_that_was_cut_short(tmp_path):
    path = write_map(tmp_path / "m.shp", [square(0, 0), square(1, 0)], beat=["a", "b"])
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(InputError, match="is cut short"):
        read_map(path, Notes())


def test_a_servers_error_is_quoted(tmp_path):
    with pytest.raises(InputError, match='error, "Token Required"'):
        read_json(tmp_path, {"error": {"code": 499, "message": "Token Required"}})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_an_openstreetmap_extract_that_timed_out(tmp_path, encoding):
    text = (
        f'<?xml version="1.0" encoding="{encoding}"?><osm version="0.6">'
        '<node id="1" lat="33.7" lon="-84.4"/><node id="2" lat="33.8" lon="-84.4"/>'
        '<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way>'
        "<remark> runtime error: Query timed out</remark></osm>"
    )
    (tmp_path / "s.osm").write_text(text, encoding)
    table = read_map(tmp_path / "s.osm", Notes(), kind="lines").table
    assert table.ids("highway").to_list() == ["primary"]
    assert "cut short" in table.notes.audit().warnings[0]


def at(x, y):
    return [ORIGIN[0] + 1000 * x, ORIGIN[1] + 1000 * y]


@pytest.mark.parametrize(
    ("ring", "km2"),
    [
        ([at(-1, 0), {"c": [at(1, 0), at(0, 1)]}, at(-1, 0)], math.pi / 2),
        ([at(1, 0), {"c": [at(0, 1), at(-1, 0)]}, at(0, 0), at(1, 0)], 3 * math.pi / 4),
        ([at(1, 0), {"c": [at(0, 1), at(0.6, 0.8)]}, at(1, 1), at(1, 0)], 1 - math.pi / 4),
        ([at(1, 0), {"c": [at(1, 0), at(-1, 0)]}], math.pi),
        ([at(0, 0), {"c": [at(0, 2), at(0, 1)]}, at(1, 0), at(0, 0)], 1),
        ([at(0, 1), {"a": [at(1, 0), at(0, 0), 1, 1]}, at(0, 0), at(0, 1)], math.pi / 4),
        ([at(0, 2), {"a": [at(0, 2), at(0, 0), 0, 1, math.pi / 2, 2000, 0.5]}], 2 * math.pi),
        ([at(0, 0), {"b": [at(1, 0), at(0, 1), at(1, 1)]}, at(0, 0)], 0.6),
    ],
)
def test_a_curved_border_encloses_its_true_area(tmp_path, ring, km2):
    feature = {"attributes": RECORDS[0], "geometry": {"curveRings": [ring]}}
    head = {"geometryType": "esriGeometryPolygon", "spatialReference": {"wkid": 32616}}
    (tmp_path / "m.json").write_text(json.dumps(head | {"fields": FIELDS, "features": [feature]}))
    [shape] = read_map(tmp_path / "m.json", Notes()).shapes
    assert shape.area / 1e6 == pytest.approx(km2, rel=2e-3)


def test_a_curve_in_well_known_text(tmp_path):
    ring = ",".join("{} {}".format(*at(x, 0)) for x in (1, -1, 1))
    (tmp_path / "m.csv").write_text(f'beat,WKT\na,"CURVEPOLYGON (CIRCULARSTRING ({ring}))"\n')
    [shape] = read_map(tmp_path / "m.csv", Notes(), crs=UTM).shapes
    assert shape.area / 1e6 == pytest.approx(math.pi, rel=2e-3)


@pytest.mark.parametrize(
    ("declared", "encoding", "name"),
    [
        ("65001", "utf-8", "Łódź"),
        ("\ufeffUTF8\r\n", "utf-8", "Łódź"),
        ("ANSI 1250", "cp1250", "Łódź"),
        ("88592", "iso8859-2", "Łąka"),
        ("28592", "iso8859-2", "Łąka"),
        ("OEM 850", "cp850", "Peña"),
        ("1252", "cp1252", "Süd–Ost"),
        ("UTF-8", "cp1252", "Café"),
        ("System", "cp1252", "Peña"),
    ],
)
def test_a_shapefiles_code_page(tmp_path, declared, encoding, name):
    write_map(tmp_path / "m.shp", [square(0, 0)], options={"encoding": encoding}, **{name: [name]})
    (tmp_path / "m.cpg").write_text(declared, "utf-8")
    table = read_map(tmp_path / "m.shp", Notes()).table
    assert table.ids(name).to_list() == [name]
    assert bool(table.notes.audit().warnings) == (declared == "System")


@pytest.mark.parametrize("twin", ["total_ca_1", "total_cal1"])
def test_a_name_that_was_cut_to_ten_letters(tmp_path, twin):
    folder = Folder(tmp_path)
    folder.write("demand.csv", f"beat,total_call,{twin}\na,1,2\n")
    with pytest.raises(InputError, match=f'"total_call", "{twin}"'):
        folder.read(demand={"calls": "total_calls_2023"})
    assert folder.read(demand={"calls": twin}).demand.calls[0] == 2
    folder.write("demand.csv", "beat,total_call\na,1\n")
    assert warned(folder.read(demand={"calls": "total_calls"}), '"total_call" was read for it')
    with pytest.raises(InputError, match="would both be"):
        folder.read(demand={"calls": "total_calls", "workload": "total_call_hours"})


def test_a_table_inside_a_geodatabase(tmp_path):
    folder, driver = Folder(tmp_path), {"driver": "OpenFileGDB"}
    folder.map([square(0, 0)], "city.gdb", options=driver | {"geometry_type": "Polygon"})

    def add(layer, calls):
        fields, path = [np.array(["a"], object), np.array([calls])], str(tmp_path / "city.gdb")
        pyogrio.raw.write(path, None, fields, ["beat", "calls"], layer=layer, append=True, **driver)

    add("old", 5.0)
    assert folder.read(demand={"path": "*.gdb"}).demand.calls[0] == 5
    add("new", 7.0)
    with pytest.raises(InputError, match=r"old, new\. Set layer"):
        folder.read(demand={"path": "city.gdb"})
    assert folder.read(demand={"path": "city.gdb", "layer": "new"}).demand.calls[0] == 7
