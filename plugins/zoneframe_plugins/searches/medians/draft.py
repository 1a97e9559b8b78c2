"""A plan that kernels change in place, with its cost, its tallies and their scratch space."""

import numpy as np
from numpy.typing import NDArray

import zoneframe as zf
from zoneframe_plugins.searches.bundle import Bundle
from zoneframe_plugins.searches.medians.ground import BARRED, Patch

STEP = 0.1
"""The fault of a tally that is only just past its limit."""


class Draft(Bundle):
    random: NDArray[np.uint64]
    labels: zf.Ints
    centre: zf.Ints
    """Each group's centre, as an area."""
    cost: float
    fault: float
    """How far all tallies are past their limits."""
    penalty: float
    """The region's faults at their prices."""
    work: int
    """Proposals made so far, and other work at about its worth in proposals."""
    tally: zf.Floats
    price: zf.Floats
    """What one unit of each tally's fault adds to the penalty."""
    widest: zf.Floats
    """By span rule and group."""
    served: zf.Floats
    """By group and site: the cost of serving from there the areas that `counted` gives it."""
    counted: zf.Ints

    # The region that is being redrawn.
    areas: zf.Ints
    area_count: int
    groups: zf.Ints
    group_count: int
    inside: zf.Bools
    """By group."""
    best: zf.Ints
    best_cost: float
    best_fault: float

    # The region's borders.
    crossing: zf.Ints
    """An area, its group when it was listed, and a neighbouring group."""
    first_link: zf.Ints
    """Where `link` lists the crossings out of group g, at 2g, and into it, at 2g + 1."""
    link: zf.Ints
    chain: zf.Ints
    """The open proposal: an area, the group that it leaves and the group that it joins."""
    trail: zf.Ints
    """An area and the group that it left, for each flip of the open proposal."""
    flips: int

    mark: zf.Ints
    stamp: int
    """No entry of `mark` is higher."""
    queue: zf.Ints
    least: zf.Floats


def draft_of(patch: Patch, labels: zf.Ints, seed: int) -> Draft:
    """Every group must be in one piece, and hold a site."""
    size, groups = patch.allowed.shape
    served = np.array([patch.cost[labels == group].sum(axis=0) for group in range(groups)])
    members = [np.flatnonzero(labels == group) for group in range(groups)]
    widest = [[span[np.ix_(each, each)].max() for each in members] for span in patch.span]
    centres = [
        each[np.append(served[g], np.inf)[patch.site[each]].argmin()]
        for g, each in enumerate(members)
    ]
    tally = _tallies(patch, labels)
    tally[patch.shared : patch.shared + np.size(widest)] += np.ravel(widest)
    return Draft(
        random=np.array([seed], dtype=np.uint64),
        labels=np.array(labels, dtype=np.int64),
        centre=np.array(centres, dtype=np.int64),
        cost=served[np.arange(groups), patch.site[centres]].sum(),
        fault=faults(patch, tally).sum(),
        penalty=0,
        work=0,
        tally=tally,
        price=np.zeros(len(tally)),
        widest=np.array(widest, dtype=np.float64).reshape(-1, groups),
        served=served,
        counted=np.array(labels, dtype=np.int64),
        areas=_zeros(size),
        area_count=0,
        groups=_zeros(groups),
        group_count=0,
        inside=np.zeros(groups, dtype=bool),
        best=np.array(labels, dtype=np.int64),
        best_cost=0,
        best_fault=0,
        crossing=_zeros(len(patch.neighbour), 3),
        first_link=_zeros(2 * groups + 2),
        link=_zeros(2 * len(patch.neighbour)),
        chain=_zeros(3, 3),
        trail=_zeros(3 * size, 2),
        flips=0,
        mark=_zeros(size),
        stamp=0,
        queue=_zeros(size),
        least=np.zeros(size),
    )


def faults(patch: Patch, tally: zf.Floats) -> zf.Floats:
    excess = np.maximum(patch.low - tally, tally - patch.high)
    return np.where(excess > 0, excess + STEP, 0)


def _tallies(patch: Patch, labels: zf.Ints) -> zf.Floats:
    tally = np.zeros(len(patch.low))
    tally[BARRED] = np.count_nonzero(~patch.allowed[np.arange(len(labels)), labels])
    cut = np.repeat(labels, np.diff(patch.first_neighbour)) != labels[patch.neighbour]
    tally[1 : 1 + len(patch.border)] = patch.border @ cut / 2
    np.add.at(tally, patch.load_run + np.repeat(labels, np.diff(patch.first_load)), patch.load)
    counts = patch.term_group == np.repeat(labels, np.diff(patch.first_term))
    np.add.at(tally, patch.term_row, patch.term * counts)
    return tally


def _zeros(*shape: int) -> zf.Ints:
    return np.zeros(shape, dtype=np.int64)
