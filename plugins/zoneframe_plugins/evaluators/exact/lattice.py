"""The rows of the state space, and how they neighbour each other."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import zoneframe as zf
from zoneframe_plugins.evaluators.exact.posts import LANE_BITS, LANES
from zoneframe_plugins.kernels import kernel

BUSY_IN_LANE = np.array([lane.bit_count() for lane in range(LANES)])


class Lattice(NamedTuple):
    """Posts are numbered here from the first that has no lane."""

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


@kernel()
def build_lattice(sizes: zf.Ints) -> Lattice:
    posts = max(len(sizes) - LANE_BITS, 0)
    strides = np.empty(posts, np.int64)
    rows = 1
    for post in range(posts):
        strides[post] = rows
        rows *= sizes[LANE_BITS + post] + 1
    counts = np.zeros((rows, posts), np.uint8)
    layers = np.zeros(rows, np.int32)
    working = np.zeros(rows, np.int32)
    full = np.zeros(rows, np.int32)
    for post in range(posts):
        stride, size = strides[post], sizes[LANE_BITS + post]
        for count in range(1, size + 1):
            for source in range(stride):
                row = count * stride + source
                for earlier in range(post):
                    counts[row, earlier] = counts[source, earlier]
                counts[row, post] = count
                layers[row] = layers[source] + count
                working[row] = working[source] | 1 << post
                full[row] = full[source] | (count == size) << post
    return Lattice(strides, counts, layers, working, full)
