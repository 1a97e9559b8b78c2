import json

import attrs
import numpy as np
import pytest
import shapely

import zoneframe as zf
from serving import mapped_town
from towns import grid_city
from zoneframe.apps.server.drawing import drawing_of


def test_a_map_has_north_up_and_a_border_for_each_pair_of_neighbours():
    city = mapped_town().city
    drawing = drawing_of(city)
    assert drawing["bounds"] == [0, 0, 1000, 750]
    np.testing.assert_allclose(drawing["centres"][::11], [[125, 125], [875, 625]], atol=1)
    np.testing.assert_allclose(drawing["radii"], 125, atol=1)
    assert {(a, b) for a, b, _ in drawing["borders"]} >= set(map(tuple, city.edges.tolist()))
    assert drawing["links"] == []


def test_neighbours_that_do_not_touch_get_a_link():
    city = mapped_town().city
    assert drawing_of(attrs.evolve(city, edges=[*city.edges, (0, 11)]))["links"] == [[0, 11]]


def test_flawed_and_missing_shapes_can_still_be_clicked():
    city = mapped_town().city
    geometry = city.geometry.copy()
    bow_tie = shapely.Polygon([(0, 0), (0.01, -0.01), (0.01, 0), (0, -0.01)])
    geometry[:4] = [bow_tie, None, shapely.Polygon(), shapely.Point(0.035, -0.005)]
    drawing = drawing_of(attrs.evolve(city, geometry=geometry))
    assert min(drawing["radii"]) > 10
    assert all(path.startswith("M") for path in drawing["paths"])


@pytest.mark.parametrize(
    "city",
    [
        grid_city(),
        grid_city(centroids_km=None),
        grid_city(centroids_km=np.zeros((12, 2))),
        grid_city(centroids_km=None, edges=[(0, 1)]),
        zf.City(beats=["only"], edges=[]),
    ],
)
def test_a_city_without_a_map_is_drawn_as_discs_that_do_not_overlap(city):
    drawing = json.loads(json.dumps(drawing_of(city), allow_nan=False))
    assert (drawing["kind"], drawing["links"]) == ("graph", city.edges.tolist())
    discs = shapely.buffer(shapely.points(drawing["centres"]), drawing["radii"])
    assert shapely.union_all(discs).area == pytest.approx(shapely.area(discs).sum())
    assert min(drawing["radii"]) > 2
