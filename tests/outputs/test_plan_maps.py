import json

import pyogrio
import pytest
import shapely
from pyogrio import raw

from results import AWKWARD_BEATS, AWKWARD_ZONES, small_study, squares
from zoneframe.outputs.plan_maps import plan_geojson, plan_geopackage


@pytest.fixture(scope="module")
def plan():
    study = small_study(AWKWARD_BEATS, AWKWARD_ZONES, load=3.7)
    return study.evaluate({**study.current, "=1+1": "-2+3"})


def test_geojson_has_each_beat_in_degrees_with_its_move(plan):
    features = json.loads(plan_geojson(plan))["features"]
    assert {f["properties"]["beat"]: f["properties"]["zone"] for f in features} == plan.assignment
    [moved] = [feature for feature in features if feature["properties"]["moved"]]
    assert moved["properties"]["current_zone"] == "<b>A</b>"
    shape = shapely.geometry.shape(moved["geometry"])
    assert shape.bounds == (-84.39, 33.7, -84.38, 33.71) and shape.exterior.is_ccw


def test_geojson_is_rounded_to_a_centimetre_unless_that_spoils_a_shape():
    shapes = squares()
    shapes[0] = shapely.box(10, 10, 10.123456789, 11)
    shapes[1] = shapely.box(10, 11, 11, 11.00000001)
    features = json.loads(plan_geojson(small_study(city={"geometry": shapes}).evaluate()))
    wide, thin = (shapely.geometry.shape(each["geometry"]) for each in features["features"][:2])
    assert wide.bounds == (10, 10, 10.1234568, 11)
    assert thin.equals(shapes[1])


def test_a_geopackage_has_dissolved_zones(plan, tmp_path):
    path = tmp_path / "plan.gpkg"
    path.write_bytes(plan_geopackage([plan, plan]))
    layers = set(pyogrio.list_layers(path)[:, 0])
    assert layers == {"zones", "beats", "current_zones", "plan_2_zones"}
    about, _, shapes, columns = raw.read(path, layer="zones")
    table = dict(zip(about["fields"], columns, strict=True))
    assert about["crs"] == "EPSG:4326"
    assert list(table["zone"]) == list(plan.zones)
    assert list(table["workload_hours"]) == [zone.workload_hours for zone in plan.zones.values()]
    assert shapely.area(shapely.from_wkb(shapes)) == pytest.approx(table["beats"] * 1e-4)
    assert list(shapely.get_num_geometries(shapely.from_wkb(shapes))) == [1, 1, 1]


def test_a_beat_without_a_shape_is_still_listed():
    shapes = squares()
    shapes[0] = None
    plan = small_study(city={"geometry": shapes}).evaluate()
    assert json.loads(plan_geojson(plan))["features"][0]["geometry"] is None
    assert plan_geopackage([plan]).startswith(b"SQLite")
