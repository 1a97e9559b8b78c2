import json
import zipfile

import numpy as np
import pyproj
import pytest
import shapely

from input_files import ORIGIN, UTM, Folder, edges, left_out, square, warned, write_geojson
from zoneframe import InputError

GRID = [square(0, 0), square(1, 0), square(0, 1), square(1, 1)]
ROOK = {"ab", "ac", "bd", "cd"}
ROWS = [{"beat": beat, "zone": 1} for beat in "abcd"]


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)


def in_crs(crs, shapes=GRID):
    move = pyproj.Transformer.from_crs(UTM, crs, always_xy=True).transform
    return shapely.transform(shapes, lambda xy: np.column_stack(move(*(xy + ORIGIN).T)))


def assert_grid(inputs):
    assert inputs.city.beats == tuple("abcd")
    assert edges(inputs) == ROOK
    np.testing.assert_allclose(inputs.city.area_km2, 1, rtol=3e-3)
    np.testing.assert_allclose(inputs.city.distance_km[0], [0, 1, 1, 2**0.5], rtol=3e-3)
    assert shapely.hausdorff_distance(inputs.city.geometry, in_crs("EPSG:4326")).max() < 3e-5


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "kml", "gml", "fgb", "tab", "gdb"])
def test_every_format_gives_the_same_city(folder, suffix):
    drivers = {
        "gdb": {"driver": "OpenFileGDB", "geometry_type": "Polygon"},
        "kml": {"driver": "KML"},
    }
    options = drivers.get(suffix)
    assert_grid(folder.read(folder.map(GRID, f"map.{suffix}", options=options)))


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:2240", "EPSG:3857"])
def test_degrees_feet_and_web_mercator_measure_alike(folder, crs):
    assert_grid(folder.read(folder.map(in_crs(crs), crs=crs, origin=(0, 0))))


def test_a_zipped_shapefile_in_a_folder_with_upper_case_parts(folder):
    folder.map(GRID, "m.shp")
    with zipfile.ZipFile(folder.path / "x!y.zip", "w") as archive:
        for part in ("shp", "dbf", "prj"):
            archive.write(folder.path / f"m.{part}", f"../gis/M.{part.upper()}")
    assert_grid(folder.read({"path": "x!y.zip", "adjacency": None}))


def test_a_shapefile_in_windows_1252_that_does_not_say_so(folder):
    beats = folder.map(GRID, "m.shp", zone=["Süd–Ost"] * 4, options={"encoding": "cp1252"})
    (folder.path / "m.cpg").unlink()
    folder.write("m.prj", (folder.path / "m.prj").read_bytes().replace(b"Zone", b"Z\xf4ne"))
    inputs = folder.read(beats)
    assert_grid(inputs)
    assert inputs.current["a"] == "Süd–Ost"


def test_a_kmz_with_attributes_in_its_descriptions(folder):
    marks = "".join(
        f"<Folder><name>{beat}</name><Placemark><name>{beat}</name><description><![CDATA[<table>"
        f"<tr><td>zone</td><td>7</td></tr></table>]]></description><LineString><coordinates>"
        f"{' '.join(f'{x},{y},30' for x, y in shape.exterior.coords)}"
        "</coordinates></LineString></Placemark></Folder>"
        for beat, shape in zip("abcd", in_crs("EPSG:4326"), strict=True)
    )
    with zipfile.ZipFile(folder.path / "m.kmz", "w") as archive:
        archive.writestr("doc.kml", f"<kml><Document>{marks}</Document></kml>")
    inputs = folder.read({"path": "m.kmz", "id": "name", "adjacency": None})
    assert_grid(inputs)
    assert set(inputs.current.values()) == {"7"}
    assert warned(inputs, "turned closed lines into polygons: a, b, c, d")


def test_a_csv_with_well_known_text(folder):
    shapes = zip("abcd", in_crs("EPSG:4326"), strict=True)
    folder.write("m.csv", "the_geom,beat,zone\n" + "".join(f'"{s.wkt}",{b},1\n' for b, s in shapes))
    inputs = folder.read({"path": "m.csv", "adjacency": None})
    assert_grid(inputs)
    assert warned(inputs, "look like degrees")


def test_esri_json(folder):
    features = [
        {"attributes": row, "geometry": {"rings": [list(shape.exterior.coords)[::-1]]}}
        for row, shape in zip(ROWS, in_crs(UTM), strict=True)
    ]
    fields = [{"name": name, "type": "esriFieldTypeString"} for name in ROWS[0]]
    head = {"geometryType": "esriGeometryPolygon", "spatialReference": {"wkid": 32616}}
    folder.write("m.json", json.dumps(head | {"fields": fields, "features": features}))
    assert_grid(folder.read({"path": "m.json", "adjacency": None}))


def test_a_missing_crs_is_asked_for_and_then_used(folder):
    write_geojson(folder.path / "m.geojson", in_crs("EPSG:2240"), ROWS)
    beats = {"path": "m.geojson", "adjacency": None}
    with pytest.raises(InputError, match=r"not degrees.*Set crs"):
        folder.read(beats)
    with pytest.raises(InputError, match="do not fit"):
        folder.read(beats | {"crs": "EPSG:4326"})
    assert_grid(folder.read(beats | {"crs": "EPSG:2240"}))


def test_the_files_own_crs_wins(folder):
    inputs = folder.read(folder.map(GRID) | {"crs": "EPSG:2240"})
    assert_grid(inputs)
    assert warned(inputs, "declares its own CRS")


def test_the_layer_with_the_columns_is_chosen(folder):
    folder.map(GRID[:1], options={"layer": "outline"}, beat=["x"])
    beats = folder.map(GRID, options={"layer": "beats"}, units=[1, 2, 1, 1])
    with pytest.raises(InputError, match="several layers: outline, beats"):
        folder.read(beats)
    assert_grid(folder.read(beats | {"units": "units"}))
    assert_grid(folder.read(beats | {"layer": "Beats"}))


def test_flawed_features_are_repaired_and_named(folder):
    bowtie = shapely.Polygon([(1000, 0), (2000, 1000), (2000, 0), (1000, 1000)])
    halves = [shapely.box(0, 0, 300, 1000), shapely.box(300, 0, 1000, 1000)]
    shapes = [*halves, bowtie, GRID[2].exterior, GRID[3], None, square(5, 5), square(2, 1)]
    zones = ["2", "1", "1", "1", "1", "1", "1", None]
    inputs = folder.read(folder.map(shapes, beat=[*"aabcde", None, "f"], zone=zones))
    assert inputs.current == dict.fromkeys("abcd", "1")
    np.testing.assert_allclose(inputs.city.area_km2, [1, 0.5, 1, 1])
    assert left_out(inputs, "beats") == {"no id": 1, "no geometry": 1, "no zone": 1}
    for text in ("invalid polygons: b", "into polygons: c", "these beats: a", "largest piece"):
        assert warned(inputs, text)


@pytest.mark.parametrize(
    ("margin", "flaw"),
    [(0, None), (-0.01, None), (-2, "gap"), (-5, "gap"), (2, "overlap"), (20, "overlap")],
)
def test_borders_count_and_corners_do_not(folder, margin, flaw):
    beats = folder.map(shapely.buffer(GRID, margin, join_style="mitre"))
    inputs = folder.read(beats)
    assert edges(inputs) == ROOK
    assert [flaw in text for text in inputs.audit.warnings] == ([True] if flaw else [])
    assert edges(folder.read(beats | {"corners": True})) == ROOK | {"ad", "bc"}


def test_t_junctions_without_a_shared_vertex(folder):
    shapes = [shapely.box(0, 0, 2000, 1000), shapely.box(100, 1000, 900, 2000)]
    shapes += [shapely.box(900, 1000, 1960, 2000), shapely.box(1960, 1000, 3000, 2000)]
    tilted = [shapely.affinity.rotate(shape, 33, (0, 0)) for shape in shapes]
    beats = folder.map(in_crs("EPSG:4326", tilted), crs="EPSG:4326", origin=(0, 0))
    assert edges(folder.read(beats)) == {"ab", "ac", "ad", "bc", "cd"}


def test_a_corner_beside_a_thin_wedge_is_no_border(folder):
    rays = [(3000 * np.cos(angle), 3000 * np.sin(angle)) for angle in (0, 1, 1.03, 2)]
    wedges = [shapely.Polygon([(0, 0), *rays[n : n + 2]]) for n in range(3)]
    assert edges(folder.read(folder.map(wedges))) == {"ab", "bc"}


def test_a_wide_gap_parts_beats_unless_the_study_widens_it(folder):
    beats = folder.map([GRID[0], shapely.box(1030, 0, 2000, 1000)]) | {"islands": "keep"}
    assert edges(folder.read(beats)) == set()
    assert edges(folder.read(beats | {"gap_metres": 40})) == {"ab"}


def test_an_island_is_linked_to_the_nearest_shore_of_its_own_zone(folder):
    shapes = [shapely.box(0, 0, 9000, 1000), square(7, 1), square(0, 2), square(0, 4)]
    shapes += [square(1, 2), square(1, 1)]
    inputs = folder.read(folder.map(shapes, zone=list("112122")))
    assert "ad" in edges(inputs)
    assert warned(inputs, "d was linked to a")


def test_latitude_first_is_noticed_where_both_orders_are_degrees(folder):
    swapped = shapely.transform(in_crs("EPSG:4326"), lambda xy: xy[:, ::-1])
    write_geojson(folder.path / "m.geojson", swapped, ROWS)
    inputs = folder.read({"path": "m.geojson", "adjacency": None})
    assert_grid(inputs)
    assert warned(inputs, "latitude before longitude")


def test_degrees_are_never_taken_for_feet(folder):
    write_geojson(folder.path / "m.geojson", in_crs("EPSG:4326"), ROWS)
    stated = {"path": "m.geojson", "adjacency": None, "crs": "EPSG:2240"}
    for beats in (stated, folder.map(in_crs("EPSG:4326"), crs="EPSG:2240", origin=(0, 0))):
        inputs = folder.read(beats)
        assert_grid(inputs)
        assert warned(inputs, "is in degrees")


def test_a_crs_that_misplaces_the_city_is_questioned(folder):
    write_geojson(folder.path / "m.geojson", in_crs("EPSG:2240"), ROWS)
    beats = {"path": "m.geojson", "adjacency": None}
    assert warned(folder.read(beats | {"crs": UTM}), "far outside the area")
    inputs = folder.read(beats | {"crs": "EPSG:102667"})
    assert_grid(inputs)
    assert not inputs.audit.warnings


@pytest.mark.parametrize(
    "parts",
    [
        lambda ring: [[[[*point, 0, None] for point in ring]]],
        lambda ring: [[[ring[0], [*ring[1], 300], *ring[2:]]]],
        lambda ring: [[ring], [ring[:1] * 2], []],
        lambda ring: [[ring, []]],
    ],
    ids=["measures", "one height", "a collapsed part", "an empty hole"],
)
def test_a_flaw_in_one_ring_loses_no_beat(folder, parts):
    path = write_geojson(folder.path / "m.geojson", in_crs("EPSG:4326"), ROWS)
    document = json.loads(path.read_text())
    geometry = document["features"][0]["geometry"]
    geometry |= {"type": "MultiPolygon", "coordinates": parts(geometry["coordinates"][0])}
    path.write_text(json.dumps(document))
    assert_grid(folder.read({"path": "m.geojson", "adjacency": None}))


def test_pages_of_geojson_one_after_another(folder):
    shapes, path = in_crs("EPSG:4326"), folder.path / "m.geojson"
    pages = [write_geojson(path, shapes[n : n + 2], ROWS[n : n + 2]).read_text() for n in (0, 2)]
    path.write_text("\n".join(pages))
    assert_grid(folder.read({"path": "m.geojson", "adjacency": None}))


def test_well_known_text_with_its_crs_and_an_empty_hole(folder):
    shapes = zip("abcd", in_crs("EPSG:2240"), strict=True)
    rows = "".join(f'"SRID=2240;{shape.wkt[:-1]}, EMPTY)",{beat},1\n' for beat, shape in shapes)
    beats = {"path": folder.write("m.csv", f"geom,beat,zone\n{rows}"), "adjacency": None}
    assert_grid(folder.read(beats))


def test_kml_as_an_open_data_portal_lists_its_attributes(folder):
    entry = '<strong><span class="atr-name">{}</span>:</strong> <span class="atr-value">{}</span>'
    marks = "".join(
        f"<Placemark><description><![CDATA[{entry.format('id', beat)}{entry.format('ZONE', 'Łódź')}"
        "]]></description><Polygon><outerBoundaryIs><LinearRing><coordinates>"
        f"{' '.join(f'{x},{y}' for x, y in shape.exterior.coords)}"
        "</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>"
        for beat, shape in zip("abcd", in_crs("EPSG:4326"), strict=True)
    )
    text = f'\n<?xml version="1.0" encoding="cp1250"?><kml><Document>{marks}</Document></kml>'
    folder.write("m.kml", text.encode("cp1250"))
    inputs = folder.read({"path": "m.kml", "id": "id", "adjacency": None})
    assert_grid(inputs)
    assert inputs.current["a"] == "Łódź"


def test_a_zip_with_metadata_and_then_with_two_maps_of_one_name(folder):
    folder.map(GRID, "m.gpkg")
    beats = {"path": "m.zip", "adjacency": None}
    with zipfile.ZipFile(folder.path / "m.zip", "w") as archive:
        archive.write(folder.path / "m.gpkg", "new/beats.gpkg")
        archive.writestr("metadata.json", "{}")
    assert_grid(folder.read(beats))
    with zipfile.ZipFile(folder.path / "m.zip", "a") as archive:
        archive.writestr("old/beats.gpkg", "")
    with pytest.raises(InputError, match=r"new/beats\.gpkg, old/beats\.gpkg\. Set layer"):
        folder.read(beats)
    assert_grid(folder.read(beats | {"layer": "new/beats.gpkg"}))


def test_a_border_too_short_to_count_is_named(folder):
    beats = folder.map([GRID[0], shapely.box(1000, 990, 2000, 2000)]) | {"islands": "keep"}
    inputs = folder.read(beats)
    assert edges(inputs) == set()
    assert warned(inputs, "borders under 15 m (border_metres): a–b")
    assert edges(folder.read(beats | {"border_metres": 5})) == {"ab"}
