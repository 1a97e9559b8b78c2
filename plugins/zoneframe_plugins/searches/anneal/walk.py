"""What a random walk carries with it: its randomness, temperature, prices and best plans."""

import numpy as np
from numpy.typing import NDArray

import zoneframe as zf
from zoneframe_plugins.kernels import inner_kernel
from zoneframe_plugins.searches.bundle import Bundle
from zoneframe_plugins.searches.position import Position
from zoneframe_plugins.searches.problem_arrays import ProblemArrays

MOST_FLIPS = 12
"""No proposal is longer."""


class Walk(Bundle):
    random: NDArray[np.uint64]
    flips: int
    """How many rows of `trail` the open proposal has."""
    trail: zf.Ints
    """A beat and the zone that it left, for each flip."""
    short: int
    """The zone that the open proposal has left a beat short."""
    over: int
    """The zone that it has left with a beat too many."""
    border: zf.Ints
    """By zone: places in `neighbour` that lead out of it, as they were before the proposal."""
    border_size: zf.Ints
    moments: zf.Floats
    """The position's, before the proposal."""
    overdraft: float
    """The chance that a proposal beyond the move limit goes on without taking a move back."""
    heat: float
    """The temperature, as a share of the present score."""
    prices: zf.Floats
    """What it costs to break each row by 1, and last the move limit, as a share of the score."""
    kept: zf.Ints
    """The best distinct legal plans met so far."""
    kept_scores: zf.Floats
    bar: float
    """The worst of them, which a plan must beat to be kept."""


def kept_plans(walk: Walk) -> list[tuple[float, zf.Ints]]:
    """With their scores, best first."""
    order = np.argsort(walk.kept_scores, kind="stable")[: np.isfinite(walk.kept_scores).sum()]
    return list(zip(walk.kept_scores[order].tolist(), walk.kept[order], strict=True))


def new_walk(seed: int, arrays: ProblemArrays, keep: int) -> Walk:
    beats, zones = arrays.allowed.shape
    return Walk(
        random=np.array([seed], dtype=np.uint64),
        flips=0,
        trail=np.zeros((MOST_FLIPS * beats, 2), dtype=np.int64),
        short=0,
        over=0,
        border=np.zeros((zones, len(arrays.neighbour)), dtype=np.int64),
        border_size=np.zeros(zones, dtype=np.int64),
        moments=np.zeros((len(arrays.weight), 3)),
        overdraft=0.0,
        heat=1e-3,
        prices=np.ones(len(arrays.row_low) + 1),
        kept=np.zeros((keep, beats), dtype=np.int64),
        kept_scores=np.full(keep, np.inf),
        bar=np.inf,
    )


@inner_kernel()
def keep(at: Position, walk: Walk, value: float) -> None:
    """Keep a plan in place of the worst one, unless it is no better or is there already."""
    if value >= walk.bar:
        return
    worst = 0
    for index in range(len(walk.kept_scores)):
        beat = 0
        if abs(walk.kept_scores[index] - value) <= 1e-6 * (abs(value) + 1):
            while beat < len(at.labels) and walk.kept[index, beat] == at.labels[beat]:
                beat += 1
        if beat == len(at.labels):
            return
        if walk.kept_scores[index] > walk.kept_scores[worst]:
            worst = index
    walk.kept_scores[worst] = walk.bar = value
    for beat in range(len(at.labels)):
        walk.kept[worst, beat] = at.labels[beat]
    for index in range(len(walk.kept_scores)):
        if walk.kept_scores[index] > walk.bar:
            walk.bar = walk.kept_scores[index]
