"""Larson's N equations for the units' busy shares.

They are solved for the system that loses its queued calls. The real one has the same states in
the same proportions whenever its queue is empty.
"""

import numpy as np

import zoneframe as zf
from zoneframe_plugins.evaluators.approximate.pooling import STEPS
from zoneframe_plugins.evaluators.queueing.erlang import busy_count_chances
from zoneframe_plugins.kernels import kernel

TOLERANCE = 1e-10


@kernel(error_model="numpy")
def sampling_odds(chances: zf.Floats) -> zf.Floats:
    """The odds that a random unit is busy, given that k others are: Larson's factor Q(N, ρ, k)
    in a form that cannot give a probability above 1."""
    units = len(chances) - 1
    weights, odds = chances.copy(), np.zeros(units)
    for known in range(units):
        busy = free = 0.0
        for count in range(known, units + 1):
            free += weights[count] * (units - count)
            weights[count] *= count - known
            busy += weights[count]
        if not (busy > 0 and free > 0):
            break
        odds[known] = busy / free
        for count in range(known, units + 1):
            weights[count] /= busy
    return odds


@kernel(error_model="numpy")
def dispatch_chances(
    preferences: zf.Ints,
    busy: zf.Floats,
    chances: zf.Floats,
    pooled: zf.Floats,
    blocking: zf.Floats,
) -> zf.Floats:
    """The chance that a call in the row's beat gets the column's unit."""
    beats, units = preferences.shape
    odds, lost = sampling_odds(chances), float(chances[units])
    sent, alone = np.zeros((beats, units)), np.zeros(units)
    for beat in range(beats):
        passed = 1.0
        for rank in range(units):
            share = busy[preferences[beat, rank]]
            weight = odds[rank] * share
            passed *= weight / (weight + odds[0] * (1 - share))
            alone[rank] = passed
        scale = (1 - lost) / (1 - passed)
        reached, carried = 1.0, 0.0
        for rank in range(units):
            unit = preferences[beat, rank]
            carried += busy[unit]
            place = carried / (rank + 1) * STEPS
            step = min(int(place), STEPS - 1)
            team = blocking[rank, step]
            team += (place - step) * (blocking[rank, step + 1] - team)
            apart = lost + (alone[rank] - passed) * scale
            all_busy = float(apart + pooled[beat, rank] * (team - apart))
            all_busy = min(max(all_busy, lost), reached)
            sent[beat, unit], reached = reached - all_busy, all_busy
    return sent


@kernel(error_model="numpy")
def iterate(
    mix: zf.Floats,
    minutes: zf.Floats,
    homes: zf.Ints,
    preferences: zf.Ints,
    pooled: zf.Floats,
    blocking: zf.Floats,
    base_load: float,
    load_per_minute: float,
    queued_minutes: float,
    most_rounds: int,
) -> tuple[zf.Floats, float, bool]:
    """The prompt dispatches by home and beat, the offered load, and whether they settled."""
    beats, units = preferences.shape
    busy, steps, sent = np.zeros(units), np.zeros(units), np.zeros((beats, units))
    load = wanted = base_load
    damping, checked, change, unqueued = 0.7, np.inf, np.inf, 1.0
    for turn in range(most_rounds):
        load = min(max(load, 1e-12), units * (1 - 1e-12))
        chances = busy_count_chances(load, units)
        queued = chances[units]
        chances[units] *= 1 - load / units
        unqueued = 0.0
        for count in range(units + 1):
            unqueued += chances[count]
        for count in range(units + 1):
            chances[count] /= unqueued
        if turn == 0:
            for unit in range(units):
                busy[unit] = load * (1 - chances[units]) / units
        sent = dispatch_chances(preferences, busy, chances, pooled, blocking)

        work, travel = np.zeros(units), queued * queued_minutes
        for beat in range(beats):
            for unit in range(units):
                work[unit] += load * mix[beat] * sent[beat, unit]
                travel += unqueued * mix[beat] * sent[beat, unit] * minutes[homes[unit], beat]
        wanted = float(base_load + load_per_minute * travel)
        change, swing = abs(min(wanted, units) - load) / units, 0.0
        load += damping * (wanted - load)
        for unit in range(units):
            # busy = work, solved as if the work grew with the unit's free time.
            step = work[unit] / (work[unit] + 1 - busy[unit]) - busy[unit]
            busy[unit] += damping * step
            change, swing = max(change, abs(step)), swing + step * steps[unit]
            steps[unit] = step
        if change < TOLERANCE:
            break
        if turn % 50 == 49:
            if change >= checked and swing < 0:
                damping /= 2
            checked = change

    prompt = np.zeros((beats, beats))
    for beat in range(beats):
        for unit in range(units):
            prompt[homes[unit], beat] += unqueued * sent[beat, unit]
    return prompt, min(wanted, units), change < TOLERANCE
