"""Plans to begin from, with every group in one piece."""

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csgraph

import zoneframe as zf
from zoneframe_plugins.searches.medians.ground import Ground


def fresh_plan(ground: Ground, mass: zf.Floats, like: zf.Ints, rng: np.random.Generator) -> zf.Ints:
    """A plan whose groups each hold about the same mass, and are named after those of `like`."""
    centres = _spread_centres(ground, mass + 1e-6 * mass.mean(), rng)
    plan = plan_around(ground, centres, like)
    assert plan is not None  # each island has a centre
    return plan


def _spread_centres(ground: Ground, mass: zf.Floats, rng: np.random.Generator) -> zf.Ints:
    """A centre for each group, drawn by mass from parts of equal mass. Each island has some."""
    count, island = csgraph.connected_components(ground.graph)
    sizes, masses, shares = np.bincount(island), np.bincount(island, mass), np.ones(count, int)
    for _ in range(ground.groups - count):
        shares[np.where(shares < sizes, masses / (shares + 0.5), -1).argmax()] += 1
    parts = [(np.flatnonzero(island == each), share) for each, share in enumerate(shares)]
    centres = []
    while parts:
        areas, share = parts.pop()
        pole = rng.choice(areas, 1, p=mass[areas] / mass[areas].sum())
        if share == 1:
            centres.append(pole[0])
            continue
        far = areas[[ground.minutes(pole, areas).argmax()]]
        there = ground.minutes(far, areas)[0]
        back = ground.minutes(areas[[there.argmax()]], areas)[0]
        areas = areas[np.argsort(there**2 - back**2, kind="stable")]
        half, running = (share + rng.integers(2)) // 2, np.cumsum(mass[areas])
        cut = np.abs(running - running[-1] * half / share).argmin() + 1
        cut = np.clip(cut, half, len(areas) - share + half)
        parts += [(areas[:cut], half), (areas[cut:], share - half)]
    return np.array(centres)


def plan_around(ground: Ground, centres: zf.Ints, like: zf.Ints) -> zf.Ints | None:
    """Each area with its nearest centre, or None if an island has none.

    The groups take the names that suit the rules best.
    """
    allowed, everywhere = ground.limits.allowed, np.arange(ground.size)
    minutes = ground.minutes(centres, everywhere)
    island = csgraph.connected_components(ground.graph)[1]
    minutes[island[centres, None] != island] = np.inf
    minutes[np.arange(len(centres)), centres] = -np.inf
    labels = nearest = minutes.argmin(axis=0)
    if not ground.limits.are_anonymous:
        suits = np.zeros((ground.groups, ground.groups))
        np.add.at(suits, labels, allowed * float(ground.size))
        np.add.at(suits, (labels, like), 1)
        names = linear_sum_assignment(suits, maximize=True)[1]
        labels = np.where(allowed.T, minutes[np.argsort(names)], np.inf).argmin(axis=0)
    plan = mended(ground, labels)
    return _joined_up(ground, nearest, _main_pieces(ground, nearest)) if plan is None else plan


def mended(ground: Ground, labels: zf.Ints) -> zf.Ints | None:
    """A like plan whose groups are each in one piece, or None if an island is left without any.

    A group keeps its largest piece, and reaches out to the areas that the rules tie to it.
    """
    allowed, labels = ground.limits.allowed, labels.copy()
    tied = np.asarray(~allowed.all(axis=1))
    barred = ~allowed[np.arange(ground.size), labels] & (allowed.sum(axis=1) == 1)
    labels[barred] = allowed[barred].argmax(axis=1)
    for bond in ground.limits.bonds:
        labels[bond], tied[bond] = labels[bond[allowed[bond].sum(axis=1).argmin()]], True
    for group in np.setdiff1d(np.arange(ground.groups), labels):
        spare = np.bincount(labels)[labels]
        labels[((spare > 1) * (spare + ground.size * allowed[:, group])).argmax()] = group
    kept = _main_pieces(ground, labels)
    for _ in range(ground.groups):
        if not (strays := np.flatnonzero(tied & ~kept)).size:
            break
        group = labels[strays[0]]
        free = (labels == group) | (~tied & (np.bincount(labels)[labels] > 1))
        ways = _ways(ground, kept & (labels == group), free)[0]
        for area in strays[labels[strays] == group]:
            tied[area] = False
            while ways[area] >= 0:
                labels[area], tied[area], area = group, True, ways[area]
        if len(np.unique(labels)) < ground.groups:
            return None
        kept = _main_pieces(ground, labels)
    return _joined_up(ground, labels, kept)


def _joined_up(ground: Ground, labels: zf.Ints, kept: zf.Bools) -> zf.Ints | None:
    """Every area joins the group of the nearest one that is kept."""
    source = np.where(kept, np.arange(ground.size), _ways(ground, kept, ~kept)[1])
    return labels[source] if source.min() >= 0 else None


def _main_pieces(ground: Ground, labels: zf.Ints) -> zf.Bools:
    first, second = ground.graph.nonzero()
    piece = csgraph.connected_components(_subgraph(ground, labels[first] == labels[second]))[1]
    by_size = np.lexsort((piece, -np.bincount(piece)[piece]))
    return np.isin(piece, piece[by_size[np.unique(labels[by_size], return_index=True)[1]]])


def _ways(ground: Ground, sources: zf.Bools, through: zf.Bools) -> tuple[zf.Ints, zf.Ints]:
    """For each area, the next on the shortest way to a source and that source; or below 0."""
    graph = _subgraph(ground, through[ground.graph.indices])
    _, before, source = csgraph.dijkstra(
        graph, indices=np.flatnonzero(sources), return_predecessors=True, min_only=True
    )
    return before, source


def _subgraph(ground: Ground, edges: zf.Bools) -> sparse.csr_array:
    ends = tuple(end[edges].astype(np.int32) for end in ground.graph.nonzero())
    return sparse.csr_array((np.ones(len(ends[0])), ends), shape=ground.graph.shape)
