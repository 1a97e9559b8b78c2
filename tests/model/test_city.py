import networkx as nx
import numpy as np
import pytest

from towns import grid_city


@pytest.mark.parametrize("most", [None, 0, 2])
def test_hops_are_shortest_ways_through_the_marked_beats(most):
    city, sources = grid_city(5, 6), [0, 14]
    through = np.random.default_rng(0).random(30) < 0.7
    graph = nx.Graph(city.edges.tolist()).subgraph([*np.flatnonzero(through), *sources])
    hops = city.hops(sources, through=through, most=most)
    assert hops == nx.multi_source_dijkstra_path_length(graph, sources, cutoff=most)
    assert list(hops.values()) == sorted(hops.values())
