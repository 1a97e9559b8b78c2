"""What a random walk carries with it: its randomness, temperature, prices and best plans."""

import numpy as np
from numpy.typing import NDArray

import zoneframe as zf
from zoneframe_plugins.kernels import inner_kernel
from zoneframe_plugins.searches.bundle import Bundle
from zoneframe_plugins.searches.position import Position
from zoneframe_plugins.searches.problem_arrays import ProblemArrays

MOST_STEPS = 4
"""The longest run of related flips in one proposal."""


class Walk(Bundle):
    random: NDArray[np.uint64]
    flips: int
    """How many rows of `trail` the open proposal has."""
    trail: zf.Ints
    """A beat and the zone that it left, for each flip."""
    heat: float
    """The temperature, as a share of the present score."""
    prices: zf.Floats
    """What it costs to break each row by 1, as a share of the present score."""
    kept: zf.Ints
    """The best distinct legal plans met so far."""
    kept_scores: zf.Floats


def new_walk(seed: int, arrays: ProblemArrays, keep: int) -> Walk:
    beats = len(arrays.current)
    return Walk(
        random=np.array([seed], dtype=np.uint64),
        flips=0,
        trail=np.zeros((4 * MOST_STEPS * beats, 2), dtype=np.int64),
        heat=0.1,
        prices=np.ones(len(arrays.row_low)),
        kept=np.zeros((keep, beats), dtype=np.int64),
        kept_scores=np.full(keep, np.inf),
    )


@inner_kernel(inline=True)
def uniform(walk: Walk) -> float:
    """SplitMix64, so that a walk owns its randomness whichever thread it runs on."""
    walk.random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = walk.random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@inner_kernel(inline=True)
def below(walk: Walk, count: int) -> int:
    return int(uniform(walk) * count)


@inner_kernel()
def keep(at: Position, walk: Walk, value: float) -> float:
    """Keep a plan in place of the worst one kept. Returns the score that is now the worst."""
    worst = 0
    for index in range(len(walk.kept_scores)):
        same = abs(walk.kept_scores[index] - value) <= 1e-6 * max(abs(value), 1e-6)
        for beat in range(len(at.labels) if same else 0):
            same = same and walk.kept[index, beat] == at.labels[beat]
        if same:
            value = np.inf
        if walk.kept_scores[index] > walk.kept_scores[worst]:
            worst = index
    if value < walk.kept_scores[worst]:
        walk.kept_scores[worst] = value
        for beat in range(len(at.labels)):
            walk.kept[worst, beat] = at.labels[beat]
    bar = -np.inf
    for index in range(len(walk.kept_scores)):
        bar = max(bar, walk.kept_scores[index])
    return bar
