"""From a queue to its exact figures."""

from collections.abc import Iterable
from functools import partial

import numpy as np

import zoneframe as zf
from zoneframe_plugins.evaluators.exact.lattice import lattice_of
from zoneframe_plugins.evaluators.exact.posts import posts_of
from zoneframe_plugins.evaluators.exact.precision import TOLERANCE
from zoneframe_plugins.evaluators.exact.steady import (
    Solution,
    steady_state,
    steady_state_on_threads,
)
from zoneframe_plugins.evaluators.queueing.erlang import busy_count_chances
from zoneframe_plugins.evaluators.queueing.measures import queue_metrics, saturated_metrics
from zoneframe_plugins.evaluators.queueing.queue import Queue

MOST_STATES_ALWAYS_IN_FULL = 1 << 9
"""A smaller zone takes no longer to solve than to describe."""
MOST_SWEEPS = 3000
MOST_STATES_ON_ONE_THREAD = 1 << 20
"""Smaller zones come by the thousand, and the core gives each a thread."""
MOST_LISTED_UNITS = 24
UNSETTLED = (
    "The hypercube solver did not converge for some zones, so their figures are approximate. "
    "A zone on the edge of overload can cause this; check it with the simulation evaluator."
)


def solve_exactly(queue: Queue, tolerance: float = TOLERANCE) -> zf.ZoneMetrics:
    count = queue.unit_count
    listed = count <= MOST_LISTED_UNITS or queue.units.max() == 1
    if queue.base_load >= count:
        states = partial(state_probabilities, queue, float(count)) if listed else None
        return saturated_metrics(queue, "hypercube", states=states)
    _, prompt, load, sweeps = _solve(
        queue, queue.base_load, queue.load_per_travel_minute, tolerance
    )
    warnings = (UNSETTLED,) if sweeps == MOST_SWEEPS else ()
    states = partial(state_probabilities, queue, load) if listed else None
    return queue_metrics(queue, prompt, load, "hypercube", warnings, states)


def state_probabilities(queue: Queue, load: float) -> zf.Floats:
    """The chance of each set of busy units. Sets that differ only within beats share equally."""
    count = queue.unit_count
    if load >= count:
        return np.eye(1, 1 << count, (1 << count) - 1).ravel()
    posts = posts_of(tuple(queue.units.tolist()))
    shares = np.maximum(_solve(queue, load, 0.0, TOLERANCE)[0].ravel()[: posts.state_count], 0)
    layers = _tally(np.arange(size + 1) for size in posts.sizes)
    chances = shares * (busy_count_chances(load, count) / np.bincount(layers, shares))[layers]
    if queue.units.max() == 1:
        return np.asarray(chances)
    strides = np.cumprod(queue.units + 1) // (queue.units + 1)
    of_posts = _tally(
        strides[beat] * np.arange(size + 1)
        for beat, size in zip(posts.beats, posts.sizes, strict=True)
    )
    of_units = _tally(strides[home] * np.arange(2) for home in queue.homes)
    return np.asarray((np.bincount(of_posts, chances) / np.bincount(of_units))[of_units])


def _tally(choices: Iterable[zf.Ints]) -> zf.Ints:
    """Every sum of one value from each of `choices`, with the first varying fastest."""
    sums = np.zeros(1, np.int64)
    for values in choices:
        sums = np.add.outer(values, sums).ravel()
    return sums


def _solve(queue: Queue, base_load: float, load_per_minute: float, tolerance: float) -> Solution:
    posts = posts_of(tuple(queue.units.tolist()))
    large = posts.state_count > MOST_STATES_ON_ONE_THREAD
    return (steady_state_on_threads if large else steady_state)(
        queue.call_mix,
        queue.travel_minutes,
        posts.beats,
        lattice_of(posts),
        (base_load, load_per_minute, queue.queued_travel_minutes),
        tolerance if posts.state_count > MOST_STATES_ALWAYS_IN_FULL else TOLERANCE,
        MOST_SWEEPS,
    )
