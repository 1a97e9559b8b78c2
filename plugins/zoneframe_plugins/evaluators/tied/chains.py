"""Birth-and-death chains for the busy units of a post and of a whole zone.

A unit that has work of its own waiting goes straight on to it. So it stays busy as if it were
slower by that load, which is all that the chains need to know of the queues.
"""

import numpy as np

import zoneframe as zf
from zoneframe_plugins.kernels import kernel


@kernel(error_model="numpy")
def post_full(size: int, held: float, offered: float, away: float) -> float:
    """The chance that a post is full, under its held load and the pooled load that reaches it."""
    chance = 1.0
    for busy in range(1, size + 1):
        odds = chance * (held + offered + away * (size - busy + 1))
        chance = odds / (odds + busy * (1 - away) - (held if busy == size else 0.0))
    return chance


@kernel(error_model="numpy")
def busy_counts(
    count: int, busy: float, away: float, held: float, held_waiting: float, batches: zf.Floats
) -> zf.Floats:
    """The chance that 0, 1, ... N units are busy, given that no pooled request is queued.

    `held_waiting` is the part of the held load that finds its post full, when `busy` units are
    busy. `batches[k]` is the load of the calls that ask the pool for more than k units.
    """
    chances = np.zeros(count + 1)
    chances[0] = total = 1.0
    even, free = held / count, max(count - busy, 1e-12)
    starting, prolonging = (held - held_waiting) / free, held_waiting / busy
    for size in range(1, count + 1):
        up = max(even + (starting - even) * (size - 1) / busy, 0.0) + away
        kept = even + (prolonging - even) * min((count - size) / free, 2.0)
        inflow = up * (count - size + 1) * chances[size - 1]
        for back in range(min(len(batches), size)):
            inflow += batches[back] * chances[size - 1 - back]
        chances[size] = inflow / (size * max(1 - away - max(kept, 0.0), 1e-9))
        total += chances[size]
        if total > 1e100 or size == count:
            for lower in range(size + 1):
                chances[lower] /= total
            total = 1.0
    return chances


@kernel(error_model="numpy")
def pooled_queue(chances: zf.Floats, pace: float, batches: zf.Floats) -> tuple[float, float, float]:
    """The chance of no pooled queue, the chance that all units are busy, and the bunching.

    `pace` is the rate at which a full zone serves pooled requests.
    """
    count = len(chances) - 1
    slack, inflow, ahead, beyond = pace, pace * chances[count], 0.0, 0.0
    for size in range(1, len(batches) + 1):
        slack -= batches[size - 1]
        ahead += size * batches[size - 1]
        for back in range(1, min(size, count + 1)):
            inflow += batches[size - 1] * chances[count - back]
            beyond += batches[size - 1] * chances[count - back] * (size - back)
    slack = max(slack, 1e-14)
    full = inflow / slack
    unqueued = 1 / (1 - chances[count] + full)
    return unqueued, full * unqueued, (ahead + slack + beyond / max(full, 1e-300)) / pace
