"""One step of ReCom: merge two neighbouring zones, and cut a random spanning tree of them."""

import random
from collections.abc import Sequence
from typing import TypeVar

import networkx as nx
import numpy as np
from gerrychain import Graph
from gerrychain.tree import bipartition_tree, random_spanning_tree

import zoneframe as zf

Cut = TypeVar("Cut")


def recombine(
    problem: zf.Problem, labels: zf.Ints, tolerance: float, rng: random.Random
) -> zf.Ints | None:
    """A neighbouring plan, or None where no two zones touch."""
    city = problem.city
    borders = city.edges[labels[city.edges[:, 0]] != labels[city.edges[:, 1]]]
    if not len(borders):
        return None
    border = borders[rng.randrange(len(borders))]
    pair = labels[border]
    pieces = city.pieces(np.flatnonzero(np.isin(labels, pair)).tolist())
    merged = np.array(next(piece for piece in pieces if border[0] in piece))
    half = np.isin(merged, _split(problem, labels, merged, tolerance, rng))
    # Of the two ways to name the halves, take the one with fewer moves.
    home = (labels if problem.current is None else problem.current)[merged]
    namings = np.where(half, pair[0], pair[1]), np.where(half, pair[1], pair[0])
    plan = labels.copy()
    plan[merged] = min(namings, key=lambda naming: np.count_nonzero(naming != home))
    return plan


def _split(
    problem: zf.Problem, labels: zf.Ints, merged: zf.Ints, tolerance: float, rng: random.Random
) -> list[int]:
    """The beats on one side of a cut."""
    edges, demand = problem.city.edges, problem.demand
    # The extra minute gives beats without calls some weight, so that a half is never 0.
    minutes = np.asarray(demand.calls) * demand.on_scene_minutes + 1
    region = nx.Graph()
    for beat in merged.tolist():
        region.add_node(beat, minutes=float(minutes[beat]), zone=int(labels[beat]))
    region.add_edges_from(edges[np.isin(edges, merged).all(axis=1)].tolist())
    graph = Graph.from_networkx(region)
    # A surcharged tree crosses the old border once, so its cuts move few beats: tight
    # constraints and the last refinements need such steps.
    surcharge = {"zone": 1.0} if rng.random() < 0.5 else {}
    tree = random_spanning_tree(graph, region_surcharge=surcharge, rng=rng)
    # Even cuts balance quickest, and uneven ones reach more plans. At 1, every edge is a cut.
    for widened in np.geomspace(tolerance * 10 ** -rng.random(), 1, 4).tolist():
        side = bipartition_tree(
            graph,
            pop_col="minutes",
            pop_target=float(minutes[merged].sum()) / 2,
            epsilon=widened,
            spanning_tree=tree,
            repeat_until_valid=False,
            cut_choice_fn=_any_cut,
            rng=rng,
        )
        if side:
            break
    return [beat for beat in merged.tolist() if beat in side]


def _any_cut(cuts: Sequence[Cut], /, *, rng: random.Random) -> Cut:
    """GerryChain's own choice is the heaviest edge, which would undo a surcharged merge."""
    return rng.choice(cuts)
