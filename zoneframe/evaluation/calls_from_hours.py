"""Derives calls from hours of work."""

import attrs
import numpy as np

from zoneframe.evaluation.zones import ZoneSolver
from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.demand import Demand

_ROUNDS = 60


def with_calls(
    solver: ZoneSolver, current: Ints | None, units: Ints | None = None, tolerance: float = 1e-9
) -> Demand:
    """The solver's demand, with the calls at which the current plan works the observed hours.

    A beat's hours are calls × units a call × (on-scene + travel), and travel depends on the
    calls, so this iterates. Without a current plan, each call is taken to be answered from
    inside its beat. `units` are today's posts by shift, where they differ from the study's.
    """
    demand, travel = solver.demand, solver.city.travel
    if demand.calls is not None or demand.hours is None:
        return demand
    minutes = 60 * demand.hours / _units_per_call(demand)
    if travel is None or solver.is_additive:
        return attrs.evolve(demand, calls=_calls(minutes, demand.on_scene_minutes))
    trips = demand.patrol.trips(_inside(solver))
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
            metrics = trial(members) if units is None else trial(members, units[:, members])
            known = metrics.beat_travel_minutes
            trips[members] = (metrics.travel_minutes or 0.0) if known is None else known
        previous, change = change, _calls(minutes, demand.on_scene_minutes + trips) - calls
        for members in unsettled:
            # More calls mean more travel and so fewer calls: damp a zone that swings.
            if change[members] @ previous[members] < -0.5 * previous[members] @ previous[members]:
                step[members] /= 2
        calls = calls + step * change
        unsettled = [m for m in unsettled if np.abs(change[m]).sum() > tolerance * calls[m].sum()]
    return attrs.evolve(demand, calls=calls)


def _inside(solver: ZoneSolver) -> Floats:
    city = solver.city
    if city.travel_minutes is not None:
        return np.diag(city.travel_minutes)
    assert city.travel is not None
    blocks = np.array_split(np.arange(len(city.beats)), len(city.beats) // 64 + 1)
    return np.concatenate([np.diag(city.travel.between(block, block)) for block in blocks])


def _units_per_call(demand: Demand) -> Floats | float:
    """Each beat's mean, over its shifts and priorities."""
    shares = list(demand.priorities.values()) or [np.ones(())]
    further: Floats | float = 0.0
    for shift in demand.shifts or (None,):
        name, part = (None, 1.0) if shift is None else (shift.name, shift.call_share)
        teams = demand.patrol.during(name).each("units_per_call", demand.priorities)
        further += part * sum(share * (team - 1) for share, team in zip(shares, teams, strict=True))
    return 1 + further


def _calls(minutes: Floats, minutes_per_call: Floats) -> Floats:
    calls = np.zeros(len(minutes))
    return np.divide(minutes, minutes_per_call, out=calls, where=minutes_per_call > 0)
