"""A city too large for a matrix gets the times that the matrix would have held."""

import itertools

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from shapely import LineString

from input_files import Folder, square, write_map
from zoneframe.formats import limits
from zoneframe.inputs.travel import hubs, routes
from zoneframe.inputs.travel.hubs import HubTravel

CHOSEN = np.array([3, 0, 3, 2]), np.array([2, 3, 1, 1, 0])


@pytest.mark.parametrize("one_way", [0.0, 0.3])
def test_hubs_agree_with_a_search_from_every_place(one_way):
    rng, side = np.random.default_rng(1), 24
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    ends = np.array([*grid.edges, (0, side**2 - 2), (5, 300)])
    ends = ends[rng.random(len(ends)) > 0.2]
    minutes, back = rng.uniform(0.1, 3, len(ends)), rng.random(len(ends)) >= one_way
    arcs = np.vstack([ends, ends[back, ::-1]]).T
    graph = csr_array((np.append(minutes, minutes[back]), arcs), shape=(side**2,) * 2)
    nodes = rng.choice(side**2, 400)
    travel = HubTravel.of(graph, np.column_stack(np.divmod(range(side**2), side)), nodes)
    expected = dijkstra(graph)[np.ix_(nodes, nodes)]
    assert np.isinf(expected).any()
    expected[np.isinf(expected)] = np.nan
    np.testing.assert_allclose(travel.between(np.arange(400), np.arange(400)), expected, atol=2e-6)


@pytest.mark.parametrize("mapped", [True, False])
@pytest.mark.parametrize("kind", ["speed", "pairs", "streets"])
def test_each_kind_of_travel_agrees_with_its_matrix(tmp_path, monkeypatch, kind, mapped):
    folder = Folder(tmp_path)
    beats = folder.map([square(n, 0) for n in range(4)]) if mapped or kind != "pairs" else {}
    points = [(0, 400), (1200, 400), (2800, 700)]  # d has no street
    lines = [LineString(ends) for ends in itertools.pairwise(points)]
    write_map(tmp_path / "s.gpkg", lines, kmh=[30, 50], oneway=["no", "no" if mapped else "FT"])
    folder.write("t.csv", "from,to,minutes\na,b,3\nb,c,0\nc,d,9\nd,c,12\na,a,1\n")
    travel = {"speed": {}, "pairs": {"path": "t.csv"}, "streets": {"streets": "s.gpkg"}}[kind]
    small = folder.read(beats, travel=travel)
    monkeypatch.setattr(limits, "BEATS", 3)
    monkeypatch.setattr(routes, "_MOST_SOURCES", 1)
    monkeypatch.setattr(hubs, "_FEWEST_PLACES", 1)
    large = folder.read(beats, travel=travel)
    assert large.city.travel_minutes is None
    expected = small.city.travel_minutes
    np.testing.assert_allclose(
        large.city.travel.between(*CHOSEN), expected[np.ix_(*CHOSEN)], atol=2e-6
    )
    np.testing.assert_allclose(large.city.inside_minutes, expected.diagonal())
    assert large.audit.warnings == small.audit.warnings
