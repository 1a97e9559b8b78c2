"""The rows of the state space, and how they neighbour each other."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import zoneframe as zf
from zoneframe_plugins.evaluators.exact.posts import LANE_BITS, LANES, Posts

BUSY_IN_LANE = np.array([lane.bit_count() for lane in range(LANES)])
_MOST_STATES_KEPT = 1 << 18


class Lattice(NamedTuple):
    """Posts are numbered here from the first that has no lane."""

    units: int
    strides: zf.Ints
    """How many rows further on a post has one more unit busy."""
    counts: NDArray[np.uint8]
    """Busy units, by row and post. No zone solved exactly has more than a byte can count."""
    layers: NDArray[np.int32]
    """Busy units in each row, apart from those of the lanes."""
    working: NDArray[np.int32]
    """Each row's mask of the posts with any unit busy."""
    full: NDArray[np.int32]
    """Each row's mask of the posts with every unit busy."""
    shares: zf.Floats
    """For each number of busy units, one over the number of states that have it."""


def lattice_of(posts: Posts) -> Lattice:
    sizes = tuple(posts.sizes.tolist())
    return (_kept if posts.state_count <= _MOST_STATES_KEPT else _built)(sizes)


def _built(sizes: tuple[int, ...]) -> Lattice:
    """Each post repeats the rows of those before it, once for each number of its units busy."""
    beyond = sizes[LANE_BITS:]
    *strides, rows = np.cumprod([1, *(size + 1 for size in beyond)]).tolist()
    counts = np.zeros((rows, len(beyond)), np.uint8)
    layers, working, full = np.zeros((3, rows), np.int32)
    for post, (stride, size) in enumerate(zip(strides, beyond, strict=True)):
        for count in range(1, size + 1):
            block = slice(count * stride, (count + 1) * stride)
            counts[block] = counts[:stride]
            counts[block, post] = count
            layers[block] = layers[:stride] + count
            working[block] = working[:stride] | 1 << post
            full[block] = full[:stride] | (count == size) << post
    states = np.convolve(np.bincount(layers), np.bincount(BUSY_IN_LANE[: 1 << len(sizes)]))
    steps = np.array(strides, np.int64)
    return Lattice(sum(sizes), steps, counts, layers, working, full, 1 / states)


_kept = lru_cache(maxsize=64)(_built)
