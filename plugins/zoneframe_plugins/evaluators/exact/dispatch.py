"""The dispatch rule as tables over the sets of full posts.

A call from beat j goes to post p when every post that j prefers to p is full. All the tables
are therefore sums over subsets, and no transition matrix is ever built.
"""

import numpy as np
from numpy.typing import NDArray

import zoneframe as zf
from zoneframe_plugins.evaluators.exact.lanes import load, neighbours, spread, store, zero_rows
from zoneframe_plugins.evaluators.exact.posts import LANE_BITS, LANES
from zoneframe_plugins.kernels import inner_kernel, kernel

Masks = NDArray[np.int32]

COVERS = np.array([[lane & mask == mask for lane in range(LANES)] for mask in range(LANES)], float)
"""Row m has 1 in the lanes where all the posts of mask m are busy."""


@kernel()
def preferred_posts(minutes: zf.Floats, beats: zf.Ints) -> Masks:
    """For each post and beat, the mask of the posts that the beat would rather call.

    Ties go to the earlier beat.
    """
    preferred = np.zeros((len(beats), len(minutes)), np.int32)
    for post, home in enumerate(beats):
        for other, rival in enumerate(beats):
            wins_ties = rival < home or (rival == home and other < post)
            for beat in range(len(minutes)):
                theirs, ours = minutes[rival, beat], minutes[home, beat]
                preferred[post, beat] |= ((theirs < ours) | (wins_ties & (theirs == ours))) << other
    return preferred


@kernel()
def upward_rates(preferred: Masks, mix: zf.Floats) -> tuple[NDArray[np.int32], zf.Floats]:
    """The share of calls that a post receives, as `rates[slots[full, post]]`.

    Only the union of the `preferred` masks that lie within `full` matters. There are few such
    unions, so `rates` stays in the processor's cache where a table of N·2ᴺ rates would not.
    """
    posts, beats = preferred.shape
    masks = 1 << max(posts - LANE_BITS, 0)
    slots = np.zeros((masks, max(posts, LANE_BITS)), np.int32)
    for post in range(posts):
        for beat in range(beats):
            needed = full = preferred[post, beat] >> LANE_BITS
            while mix[beat] > 0 and 0 < full < masks:
                slots[full, post] |= needed
                full = (full + 1) | needed
    unions = 0
    for full in range(masks):
        for post in range(posts):
            unions += slots[full, post] == full
    rates = zero_rows(unions + 1)  # the first stays 0, for lanes that have no unit
    slot = 0
    for full in range(masks):
        for post in range(posts):
            union = slots[full, post]
            if union != full:
                slots[full, post] = slots[union, post]
                continue
            rate = spread(0.0)
            for beat in range(beats):
                needed = preferred[post, beat] | 1 << post
                reached = (preferred[post, beat] >> LANE_BITS) & ~full == 0
                rate = rate + spread(mix[beat] * reached) * load(COVERS, needed % LANES)
            slot += 1
            slots[full, post] = slot
            store(rates, slot, rate)
    return slots, rates


@inner_kernel()
def sum_over_subsets(table: zf.Floats) -> None:
    """Replace the entry of each mask by the sum of the entries of its subsets."""
    for row in range(len(table)):
        values = load(table, row)
        values = values + load(COVERS, 1) * neighbours(values)[0]
        values = values + load(COVERS, 2) * neighbours(values)[1]
        values = values + load(COVERS, 4) * neighbours(values)[2]
        store(table, row, values + load(COVERS, 8) * neighbours(values)[3])
        # Each block is merged as soon as it is complete, while it is still in the cache.
        half = 1
        while row & half:
            for upper in range(row + 1 - half, row + 1):
                store(table, upper, load(table, upper) + load(table, upper - half))
            half *= 2


@kernel()
def next_trip_minutes(
    preferred: Masks, mix: zf.Floats, minutes: zf.Floats, beats: zf.Ints
) -> zf.Floats:
    """For each set of full posts, the mean travel to the next call."""
    table = zero_rows(1 << max(len(beats) - LANE_BITS, 0))
    for post, home in enumerate(beats):
        for beat in range(len(mix)):
            answers = preferred[post, beat]
            passes = answers | 1 << post
            table[answers >> LANE_BITS, answers % LANES] += mix[beat] * minutes[home, beat]
            table[passes >> LANE_BITS, passes % LANES] -= mix[beat] * minutes[home, beat]
    sum_over_subsets(table)
    return table
