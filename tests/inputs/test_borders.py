"""Which beats meet, for how long, and what parts them."""

import pickle

import attrs
import numpy as np
import pytest
import shapely
from shapely import LineString, box

from input_files import Folder, edges, square, warned, write_map
from zoneframe import City, InputError

GRID = [square(0, 0), square(1, 0), square(0, 1), square(1, 1)]


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)


def borders(city):
    names = (city.beats[a] + city.beats[b] for a, b in city.edges)
    return dict(zip(names, city.border_km, strict=True))


@pytest.mark.parametrize("gap", [0, 0.001, 5, -5, -40], ids=lambda gap: f"a gap of {gap} m")
def test_a_border_is_as_long_however_it_is_drawn(folder, gap):
    shapes = [box(0, 0, 1000, 2000), box(1000 + gap, 0, 2000, 500), box(1000, 500, 2000, 2000)]
    city = folder.read(folder.map([*shapes, square(2, 2)]) | {"links": [["a", "d"]]}).city
    expected = {"ab": 0.5, "ac": 1.5, "ad": 0, "bc": 1}
    assert borders(city) == pytest.approx(expected, abs=abs(gap) / 900 + 1e-6)
    centres = shapely.get_coordinates(shapely.centroid(city.shapes_km))
    np.testing.assert_allclose(centres, city.centroids_km)


def test_a_city_in_memory_measures_its_geometry():
    # At 60° north, a hundredth of a degree is 0.558 km to the east and 1.114 km to the north.
    shapes = [box(10 + x, 60 + y, 10.01 + x, 60.01 + y) for x, y in [(0, 0), (0.01, 0), (0, 0.01)]]
    city = City(beats="abc", edges=[(0, 1), (0, 2), (1, 2)], geometry=np.array(shapes))
    assert borders(city) == pytest.approx({"ab": 1.114, "ac": 0.558, "bc": 0}, abs=1e-3)
    assert shapely.area(city.shapes_km) == pytest.approx(1.114 * 0.558, rel=1e-3)
    bare = attrs.evolve(city, geometry=None)
    assert (bare.border_km, bare.shapes_km) == (None, None)


def test_a_speck_far_away_makes_no_neighbour(folder):
    row = [square(n, 0) for n in range(4)]
    row[0] = shapely.union_all([row[0], box(4000, 0, 4050, 50), box(900_000, 0, 900_050, 50)])
    inputs = folder.read(folder.map(row))
    assert edges(inputs) == {"ab", "bc", "cd"}
    assert warned(inputs, "a–d meet only at a small detached piece")
    assert inputs.city.distance_km[0, 1] == pytest.approx(1)


def test_a_small_piece_across_a_street_is_no_speck(folder):
    first = shapely.union(square(0, 0), box(1005, 0, 1050, 500))
    assert edges(folder.read(folder.map([first, box(1050, 0, 2000, 1000)]))) == {"ab"}


@pytest.mark.parametrize("keys", [{}, {"zone": None}])
def test_ids_that_start_afresh_in_each_zone_are_refused(folder, keys):
    with pytest.raises(InputError, match=r"ids in beat repeat in each zone.* such as 2-a"):
        folder.read(folder.map(GRID, beat=list("abab"), zone=list("1122")) | keys)


def test_a_small_zone_whose_ids_are_all_anothers_is_refused(folder):
    row = [square(n, 0) for n in range(12)]
    with pytest.raises(InputError, match="repeat in each zone"):
        folder.read(folder.map(row, beat=list("abcdefghijab"), zone=list("111111111122")))


def test_one_beat_that_straddles_two_zones_is_kept(folder):
    inputs = folder.read(folder.map(GRID, beat=list("abcb"), zone=list("1122")))
    assert warned(inputs, "beat b has zone 1 and 2")


@pytest.mark.parametrize(
    ("line", "left"),
    [
        ([(1000, -9), (1000, 2009)], {"ac", "bd"}),
        ([(700, -9), (1300, 1000), (700, 2009)], {"ac", "bd"}),
        ([(500, -9), (500, 2009)], {"ab", "ac", "bd", "cd"}),
        ([(1000, 0), (1000, 1000)], {"ac", "bd", "cd"}),
        ([(1000, 0), (1000, 1300)], {"ac", "bd", "cd"}),
    ],
    ids=["on the border", "winding", "through centres", "along one border", "leaving a way round"],
)
def test_a_line_parts_the_neighbours_on_its_two_sides(folder, line, left):
    write_map(folder.path / "river.gpkg", [LineString(line)], name=["river"])
    assert (
        edges(folder.read(folder.map(GRID) | {"barriers": "river.gpkg", "islands": "keep"})) == left
    )


def test_lines_pairs_and_a_bridge_together(folder):
    write_map(folder.path / "river.gpkg", [LineString([(1000, -9), (1000, 2009)])], name=["r"])
    keys = {"barriers": [{"path": "river.gpkg"}, ["a", "c"]], "links": [["c", "d"]]}
    assert edges(folder.read(folder.map(GRID) | keys | {"islands": "keep"})) == {"bd", "cd"}
    with pytest.raises(InputError, match="have no place on one"):
        folder.read({"barriers": "river.gpkg"})
    with pytest.raises(InputError, match="own brackets"):
        folder.read({"barriers": ["a", "b"]})
    pairs = folder.write("walls.csv", "from,to\nb,c\n")
    assert edges(folder.read({"barriers": pairs})) == {"ab", "cd"}


def test_the_streets_or_another_layer_lie_underneath(folder):
    street = LineString([(0, 500), (2000, 500)])
    write_map(folder.path / "s.gpkg", [street], FULL_NAME=["Elm St"], kmh=[40])
    write_map(folder.path / "parks.gpkg", GRID[:2], title=["Green", None])
    city, travel = folder.map(GRID), {"streets": "s.gpkg"}
    assert folder.read(city).underlay is None
    inputs = folder.read(city, travel=travel)
    streets = pickle.loads(pickle.dumps(inputs.underlay)).features
    assert streets.names == ("Elm St",)
    assert streets.geometry[0].intersects(inputs.city.geometry[0].centroid.buffer(1e-5))
    parks = folder.read(city, travel=travel, underlay={"path": "parks.gpkg", "name": "title"})
    assert parks.underlay.features.names == ("Green", None)
