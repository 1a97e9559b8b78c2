"""The paper's way to solve the hypercube: a sparse generator, built and power-iterated."""

import math

import numpy as np
from scipy import sparse

import zoneframe as zf


def power_method(zone: zf.Zone, service_minutes: float, step: float = 1e-10) -> zf.Floats:
    """The state probabilities of a zone with one unit a beat, to an L1 change of `step`."""
    rates = zone.calls_per_hour * service_minutes / 60
    units, load = len(rates), rates.sum()
    states = np.arange(1 << units, dtype=np.int32)
    busy = [(states >> unit & 1).astype(bool) for unit in range(units)]

    upward = np.zeros((units, len(states)))
    for beat, rate in enumerate(rates):
        unanswered = states
        for unit in np.argsort(zone.travel_minutes[:, beat], kind="stable"):
            passed = busy[unit][unanswered]
            upward[unit, unanswered[~passed]] += rate
            unanswered = unanswered[passed]

    # Row s of the transposed, uniformised generator: a flow from each neighbour, and its own.
    pace = load + units
    sources = np.empty((len(states), units + 1), np.int32)
    flows = np.empty(sources.shape)
    for unit in range(units):
        sources[:, unit] = states ^ 1 << unit
        flows[:, unit] = np.where(busy[unit], upward[unit, sources[:, unit]], 1.0)
    sources[:, units] = states
    flows[:, units] = pace - upward.sum(axis=0) - np.bitwise_count(states)
    starts = np.arange(0, flows.size + 1, units + 1, dtype=np.int32)
    matrix = sparse.csr_array((flows.ravel() / pace, sources.ravel(), starts))

    chances, change = np.full(len(states), 1 / len(states)), math.inf
    while change > step:
        following = matrix @ chances
        chances, change = following, np.abs(following - chances).sum()
    chances[-1] /= 1 - load / units  # the queue
    return chances / chances.sum()
