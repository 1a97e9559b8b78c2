"""Small seeded towns, and brute force over their plans."""

import itertools

import networkx as nx
import numpy as np

import zoneframe as zf


def grid_city(rows=3, columns=4, seed=0, **fields):
    rng = np.random.default_rng(seed)
    cells = list(itertools.product(range(rows), range(columns)))
    edges = [(cells.index(a), cells.index(b)) for a, b in nx.grid_2d_graph(rows, columns).edges]
    centres = 1.5 * np.array(cells) + rng.uniform(-0.3, 0.3, (len(cells), 2))
    minutes = 2 * np.abs(centres[:, None] - centres).sum(axis=2) + 2 * np.eye(len(cells))
    defaults = {
        "beats": [f"b{number}" for number in range(len(cells))],
        "edges": edges,
        "travel_minutes": minutes,
        "centroids_km": centres,
        "area_km2": rng.uniform(1.5, 3, len(cells)),
    }
    return zf.City(**defaults | fields)


def town(seed=0, rows=3, columns=4, zones=3, load=1.0, **fields):
    """A study on a grid whose current zones are bands of columns, read top to bottom."""
    city = grid_city(rows, columns, seed)
    size = len(city.beats)
    by_column = np.arange(size).reshape(rows, columns).T.ravel()
    current = {
        city.beats[beat]: "ABCDEFGHIJKLMNOP"[place * zones // size]
        for place, beat in enumerate(by_column)
    }
    calls = load * np.random.default_rng([seed, 1]).uniform(1500, 9000, size)
    return zf.Study(**{"city": city, "demand": zf.Demand(calls=calls), "current": current} | fields)


def rule(name, **options):
    return zf.plugin("constraint", name, **options)


def is_contiguous(city, labels, zones):
    graph = nx.Graph(city.edges.tolist())
    graph.add_nodes_from(range(len(labels)))
    groups = [np.flatnonzero(np.asarray(labels) == zone).tolist() for zone in range(zones)]
    return all(group and nx.is_connected(graph.subgraph(group)) for group in groups)


def plans_within(problem, moves):
    """Every contiguous plan within so many moves of the current one."""
    zones = len(problem.zone_ids)
    for count in range(moves + 1):
        for beats in itertools.combinations(range(len(problem.current)), count):
            others = [[z for z in range(zones) if z != problem.current[beat]] for beat in beats]
            for targets in itertools.product(*others):
                labels = problem.current.copy()
                labels[list(beats)] = targets
                if labels.max() < zones and is_contiguous(problem.city, labels, zones):
                    yield labels


def brute_force(study, moves):
    """The scores of all legal plans within so many moves, least first."""
    problem = study.problem
    scores = []
    for labels in plans_within(problem, moves):
        evaluation = problem.evaluate(labels)
        if not any(list(rule.violations(evaluation)) for rule in study.constraints):
            scores.append(problem.score(labels))
    return sorted(scores)
