"""Reading opens no connection, and refuses what is too large before it spends the memory."""

import bz2
import contextlib
import gzip
import json
import os
import re
import socket
import sqlite3
import threading
import zipfile

import pytest
import xlsxwriter

from input_files import Folder, square, write_geojson
from zoneframe import InputError

VRT = (
    '<OGRVRTDataSource><OGRVRTLayer name="b"><SrcDataSource>/vsicurl/URL/b.geojson'
    "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
)
MARK = (
    "<Placemark><name>a</name><styleUrl>URL/s.kml#s</styleUrl><Polygon><outerBoundaryIs>"
    "<LinearRing><coordinates>0,0 .01,0 0,.01 0,0</coordinates></LinearRing></outerBoundaryIs>"
    "</Polygon></Placemark>"
)


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)


@pytest.fixture
def url(monkeypatch):
    """The address of a listener of our own, which fails the test if anything connects."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    callers = []
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(0.02)
        done = threading.Event()

        def listen():
            while not done.is_set():
                with contextlib.suppress(TimeoutError), server.accept()[0] as connection:
                    callers.append(connection.getpeername())

        thread = threading.Thread(target=listen)
        thread.start()
        yield f"http://127.0.0.1:{server.getsockname()[1]}"
        done.set()
        thread.join()
    assert not callers


@pytest.mark.parametrize("form", ["URL/b.geojson", "/vsicurl/URL/b.shp", "zip+URL/b.zip"])
def test_remote_paths_are_refused(folder, url, form):
    for table in ("beats", "demand"):
        with pytest.raises(InputError, match="local files only"):
            folder.read(**{table: {"path": form.replace("URL", url)}})


@pytest.mark.parametrize("suffix", ["vrt", "geojson", "shp", "gpkg", "kml", "gml", "csv", "mif"])
def test_indirection_is_refused_under_any_name(folder, url, suffix):
    folder.write(f"b.{suffix}", VRT.replace("URL", url))
    with zipfile.ZipFile(folder.path / "b.zip", "w") as archive:
        archive.write(folder.path / f"b.{suffix}", f"b.{suffix}")
    for name in (f"b.{suffix}", "b.zip"):
        with pytest.raises(InputError, match=name):
            folder.read({"path": name})


def test_a_linked_crs_is_not_fetched(folder, url):
    crs = {"type": "link", "properties": {"href": f"{url}/crs", "type": "proj4"}}
    write_geojson(folder.path / "b.json", [square(0, 0, 0.01)], [{"beat": "a", "zone": 1}], crs=crs)
    assert folder.read({"path": "b.json", "adjacency": None}).city.beats == ("a",)


def test_kml_links_and_entities_are_not_followed(folder, url):
    link = "<NetworkLink><Link><href>URL/more.kml</href></Link></NetworkLink>"
    text = f"<kml><Document>{link}{MARK}</Document></kml>".replace("URL", url)
    beats = {"path": folder.write("b.kml", text), "id": "name", "zone": None, "adjacency": None}
    assert folder.read(beats).city.beats == ("a",)
    folder.write("b.kml", f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{url}/e">]>{text}')
    with pytest.raises(InputError, match="DOCTYPE"):
        folder.read(beats)


def test_a_gml_schema_is_not_fetched(folder, url):
    beats = folder.map([square(0, 0)], "b.gml")
    schema = f"{url}/wfs?SERVICE=WFS&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=b"
    text = (folder.path / "b.gml").read_text()
    assert " b.xsd" in text
    folder.write("b.gml", text.replace(" b.xsd", f" {schema}"))
    assert folder.read(beats).city.beats == ("a",)


def test_no_format_fetches_a_crs_that_is_named_by_an_address(folder, url):
    ring = [[0, 0], [0, 0.01], [0.01, 0], [0, 0]]
    row = {"beat": "a", "zone": 1}
    shapes = {"type": "GeometryCollection"}
    shapes["geometries"] = [{"type": "Polygon", "arcs": [[0]], "properties": row}]
    topology = {"type": "Topology", "objects": {"b": shapes}, "arcs": [ring]}
    topology["crs"] = {"type": "name", "properties": {"name": url}}
    esri = {"geometryType": "esriGeometryPolygon", "spatialReference": {"wkt": url}}
    esri["fields"] = [{"name": name, "type": "esriFieldTypeString"} for name in row]
    esri["features"] = [{"attributes": row, "geometry": {"rings": [ring]}}]
    folder.map([square(0, 0, 0.01)], "b.gml", crs="EPSG:4326", origin=(0, 0))
    gml = re.sub('srsName="[^"]*"', f'srsName="{url}"', (folder.path / "b.gml").read_text())
    files = {"t.json": json.dumps(topology), "e.json": json.dumps(esri), "b.gml": gml}
    for name, text in files.items():
        beats = {"path": folder.write(name, text), "adjacency": None}
        assert folder.read(beats).city.beats == ("a",)


def test_a_geopackage_with_a_virtual_table_is_refused(folder, url):
    beats = folder.map([square(0, 0)])
    definition = f"CREATE VIRTUAL TABLE v USING VirtualOGR('{url}/b.geojson')"
    with contextlib.closing(sqlite3.connect(folder.path / "map.gpkg")) as database, database:
        database.execute("PRAGMA writable_schema = ON")
        database.execute("INSERT INTO sqlite_master VALUES ('table', 'v', 'v', 0, ?)", [definition])
    with pytest.raises(InputError, match="points to other files"):
        folder.read(beats)


def test_proj_fetches_no_grid(folder, url, cli):
    shapes = [square(0, 0, 0.01)]
    folder.map(shapes, crs="EPSG:4267", origin=(-84.4, 33.7))  # NAD27 has grids to download
    folder.write("study.toml", '[beats]\npath = "map.gpkg"\nzone = "zone"\n'
                 '[demand]\npath = "demand.csv"\n[evaluator]\nuse = "additive"\n')  # fmt: skip
    network = {"PROJ_NETWORK": "ON", "PROJ_NETWORK_ENDPOINT": url}
    assert "can run" in cli("check", folder.path / "study.toml", env=os.environ | network).stdout


def test_bombs_are_refused(folder):
    rows = b"beat,calls\n" + b"a,1\n" * 8_000_000
    folder.write("d.csv.gz", gzip.compress(rows))
    folder.write("d.csv.bz2", bz2.compress(rows[:1_000_000]) * (len(rows) // 1_000_000))
    with zipfile.ZipFile(folder.path / "b.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("b.geojson", rows)
    for keys in (
        {"demand": {"path": "d.csv.gz"}},
        {"demand": {"path": "d.csv.bz2"}},
        {"beats": {"path": "b.zip"}},
    ):
        with pytest.raises(InputError, match="times its size"):
            folder.read(**keys)


def test_a_workbook_with_one_far_cell_is_refused(folder):
    with xlsxwriter.Workbook(folder.path / "d.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "beat")
        sheet.write("XFD1048576", 1)
    with pytest.raises(InputError, match=r"too large: .* cells"):
        folder.read(demand={"path": "d.xlsx"})


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("b.geojson", "[" * 200_000, "nested more than 64"),
        ("b.kml", "<kml>" + "<Folder>" * 200_000, "nested more than 64"),
        ("b.csv", "beat,zone\n" + "x" * 2_000_000, "characters in one row"),
        ("b.csv", "beat,zone," + "x," * 7_000, "columns"),
        ("b.csv", gzip.compress(gzip.compress(b"beat,zone\n")), "nested archive"),
        ("b.csv", gzip.compress(bz2.compress(b"beat,zone\n")), "nested archive"),
    ],
    ids=["deep JSON", "deep KML", "long row", "wide row", "gzip in gzip", "bzip2 in gzip"],
)
def test_depth_and_width_have_limits(folder, name, content, message):
    with pytest.raises(InputError, match=message):
        folder.read({"path": folder.write(name, content)})


@pytest.mark.parametrize("name", ["b.csv", "b.geojson"])
def test_an_oversize_file_is_refused_unread(folder, name):
    with (folder.path / name).open("wb") as file:
        file.truncate(5_000_000_000)
    with pytest.raises(InputError, match="too large: it holds 5,000"):
        folder.read({"path": name})
    (folder.path / name).unlink()
