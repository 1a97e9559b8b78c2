import numpy as np
import shapely

from serving import mapped_town, underlay
from towns import grid_city
from zoneframe.apps.server.underlay import underlay_of
from zoneframe.model.geography.underlay import Features, Underlay

CITY = mapped_town().city


def test_a_street_in_pieces_is_one_stretch_where_the_map_has_it():
    pieces = shapely.linestrings([[(0.01, -y / 100), (0.01, -(y + 1) / 100)] for y in range(3)])
    layer = Underlay(lambda: Features(pieces, ("Main St", " Main  St", "Main St")))
    ((name, stretches),) = underlay_of(layer, CITY)["names"]
    assert name == "Main St"
    np.testing.assert_allclose(np.sort(np.reshape(stretches, (2, 2)), 0), [[250, 0], [250, 750]])


def test_points_and_polygons_are_drawn_and_what_is_far_away_is_not():
    layer = underlay(
        Station=shapely.Point(0.02, -0.01),
        Park=shapely.box(0, -0.01, 0.01, 0),
        Elsewhere=shapely.LineString([(5, 5), (6, 6)]),
        Nothing=shapely.LineString(),
    )
    drawn = underlay_of(layer, CITY)
    assert [name for name, _ in drawn["names"]] == ["Park", "Station"]
    assert drawn["names"][1][1] == [[500, 250, 500, 250]]
    assert "M500,250Z" in "".join(drawn["main"] + drawn["minor"])


def test_without_a_map_or_anything_near_it_there_is_nothing_to_draw():
    layer, nothing = underlay(Far=shapely.Point(9, 9)), {"main": [], "minor": [], "names": []}
    assert underlay_of(layer, grid_city()) == underlay_of(layer, CITY) == nothing
