"""Seeded zones, and plain solutions of the queue model to check the evaluators against."""

import math
from types import SimpleNamespace

import numpy as np

import zoneframe as zf

SERVICE_MINUTES = 35.0


def random_zone(beats, utilization=0.5, seed=0, units=1, **fields):
    """Beats scattered at city density, loaded to `utilization` at `SERVICE_MINUTES` a call."""
    rng = np.random.default_rng([beats, seed])
    centres = rng.uniform(0, 1.8 * math.sqrt(beats), (beats, 2))
    minutes = 2 * np.abs(centres[:, None] - centres).sum(axis=2)
    np.fill_diagonal(minutes, rng.uniform(1.5, 3, beats))
    mix = fields.pop("mix", rng.uniform(0.4, 1.6, beats))
    load = utilization * np.broadcast_to(units, beats).sum()
    defaults = {
        "calls_per_hour": np.divide(mix, np.sum(mix)) * load * 60 / SERVICE_MINUTES,
        "on_scene_minutes": 28,
        "travel_minutes": minutes,
        "units": units,
    }
    return zf.Zone(**defaults | fields)


def mmc(load, units):
    """The chance of 0 to N busy units; the last includes the queue."""
    terms = [load**busy / math.factorial(busy) for busy in range(units + 1)]
    terms[-1] /= 1 - load / units
    return np.array(terms) / sum(terms)


def dense_solution(zone, service_minutes=None):
    """The paper's appendix as written, with a bit for every unit and a dense linear solve."""
    on_scene = np.average(zone.on_scene_minutes, weights=zone.calls_per_hour)
    if service_minutes is not None:
        return _dense(zone, on_scene, service_minutes)
    service = on_scene
    while True:
        solution = _dense(zone, on_scene, service)
        if abs(on_scene + solution.travel_minutes - service) < 1e-11:
            return solution
        service = on_scene + solution.travel_minutes


def _dense(zone, on_scene, service):
    rates = zone.calls_per_hour / 60
    mix = rates / rates.sum()
    homes = np.repeat(np.arange(len(rates)), zone.units)
    count, minutes = len(homes), zone.travel_minutes[homes]
    size = 2**count
    generator = np.zeros((size, size))
    sent = np.zeros((size, count, len(rates)))
    for state in range(size):
        free = [unit for unit in range(count) if not state >> unit & 1]
        for unit in set(range(count)) - set(free):
            generator[state, state ^ 1 << unit] = 1 / service
        for beat in range(len(rates) if free else 0):
            nearest = homes[free[minutes[free, beat].argmin()]]
            equals = [unit for unit in free if homes[unit] == nearest]
            for unit in equals:
                sent[state, unit, beat] = 1 / len(equals)
                generator[state, state | 1 << unit] += rates[beat] / len(equals)
    equations = (generator - np.diag(generator.sum(axis=1))).T
    equations[0] = 1
    states = np.linalg.solve(equations, np.eye(1, size)[0])
    utilization = rates.sum() * service / count
    assert utilization < 1
    states[-1] /= 1 - utilization
    states /= states.sum()

    queued, queued_travel = states[-1], mix @ zone.travel_minutes
    prompt = np.tensordot(states, sent, 1)
    beat_travel = (prompt * minutes).sum(axis=0) + queued * queued_travel
    fractions = (prompt + queued / count) * mix
    driven = (prompt * minutes) @ mix + queued_travel @ mix * queued / count
    return SimpleNamespace(
        state_probabilities=states,
        busy=states @ (np.arange(size)[:, None] >> np.arange(count) & 1),
        dispatch_fractions=fractions,
        beat_travel_minutes=beat_travel,
        unit_travel_minutes=driven / fractions.sum(axis=1),
        travel_minutes=beat_travel @ mix,
        outside_share=1 - fractions[np.arange(count), homes].sum(),
        wait_probability=queued,
        wait_minutes=queued * service / count / (1 - utilization),
        utilization=utilization,
        workload_hours=rates.sum() * 8760 * (on_scene + beat_travel @ mix),
    )
