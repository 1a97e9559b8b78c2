"""Derives calls from hours of work."""

import attrs
import numpy as np

from zoneframe.evaluation.zones import ZoneSolver
from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.demand import Demand

_ROUNDS = 60


def with_calls(solver: ZoneSolver, current: Ints | None) -> Demand:
    """The solver's demand, with the calls at which the current plan works the observed hours.

    A beat's hours are calls × (on-scene + travel), and travel depends on the calls, so this
    iterates. Without a current plan, each call is taken to be answered from inside its beat.
    """
    demand, travel = solver.demand, solver.city.travel_minutes
    if demand.calls is not None or demand.hours is None:
        return demand
    minutes = 60 * demand.hours
    if travel is None or solver.is_additive:
        return attrs.evolve(demand, calls=_calls(minutes, demand.on_scene_minutes))
    trips = np.diag(travel).copy()
    calls = _calls(minutes, demand.on_scene_minutes + trips)
    unsettled = (
        [] if current is None else [np.flatnonzero(current == z) for z in np.unique(current)]
    )
    step = np.ones(len(calls))
    change = np.zeros(len(calls))
    for _ in range(_ROUNDS):
        if not unsettled:
            break
        trial = attrs.evolve(solver, demand=attrs.evolve(demand, calls=calls))
        for members in unsettled:
            metrics = trial(members)
            known = metrics.beat_travel_minutes
            trips[members] = (metrics.travel_minutes or 0.0) if known is None else known
        previous, change = change, _calls(minutes, demand.on_scene_minutes + trips) - calls
        for members in unsettled:
            # More calls mean more travel and so fewer calls: damp a zone that swings.
            if change[members] @ previous[members] < -0.5 * previous[members] @ previous[members]:
                step[members] /= 2
        calls = calls + step * change
        unsettled = [m for m in unsettled if np.abs(change[m]).sum() > 1e-9 * calls[m].sum()]
    return attrs.evolve(demand, calls=calls)


def _calls(minutes: Floats, minutes_per_call: Floats) -> Floats:
    calls = np.zeros(len(minutes))
    return np.divide(minutes, minutes_per_call, out=calls, where=minutes_per_call > 0)
