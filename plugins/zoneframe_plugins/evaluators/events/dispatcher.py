"""Sends units to a stream of calls."""

import numpy as np

import zoneframe as zf
from zoneframe_plugins.kernels import kernel


@kernel()
def dispatch(
    arrival_minutes: zf.Floats,
    beats: zf.Ints,
    priorities: zf.Ints,
    busy_minutes: zf.Floats,
    minutes: zf.Floats,
    homes: zf.Ints,
    preferences: zf.Ints,
    levels: int,
    plus_travel: bool,
    from_last_call: bool,
) -> tuple[zf.Ints, zf.Floats, zf.Floats]:
    """Each call's unit, wait and travel.

    A call takes the first free unit in its beat's row of `preferences`; among the units of one
    beat, the one free the longest. With none free it queues, by priority and then by arrival.
    It keeps the unit for its `busy_minutes`, and for the trip too if `plus_travel`.
    """
    count = len(arrival_minutes)
    sent, waits, trips = np.zeros(count, np.int64), np.zeros(count), np.zeros(count)
    free_at, places = np.zeros(len(homes)), np.zeros(len(homes), np.int64)
    for unit in range(len(homes)):
        free_at[unit] = -np.inf
    # One linked list for each priority.
    behind = np.zeros(count, np.int64)
    heads, tails = np.zeros(levels, np.int64), np.zeros(levels, np.int64)
    lengths = np.zeros(levels, np.int64)
    arrived = queued = 0
    while arrived < count or queued:
        now = arrival_minutes[arrived] if arrived < count else np.inf
        unit = -1
        if queued:
            soonest = 0
            for other in range(1, len(homes)):
                soonest = other if free_at[other] < free_at[soonest] else soonest
            unit = soonest if free_at[soonest] <= now else -1
        else:
            for other in preferences[beats[arrived]]:
                if unit >= 0 and homes[other] != homes[unit]:
                    break
                if free_at[other] <= now and (unit < 0 or free_at[other] < free_at[unit]):
                    unit = other

        if unit < 0:
            level = priorities[arrived]
            if lengths[level]:
                behind[tails[level]] = arrived
            else:
                heads[level] = arrived
            tails[level] = arrived
            lengths[level] += 1
            arrived, queued = arrived + 1, queued + 1
            continue
        if queued:
            level = 0
            while not lengths[level]:
                level += 1
            call, start = heads[level], free_at[unit]
            origin = places[unit] if from_last_call else homes[unit]
            heads[level] = behind[call]
            lengths[level] -= 1
            queued -= 1
        else:
            call, start, origin = arrived, now, homes[unit]
            arrived += 1
        sent[call] = unit
        waits[call] = start - arrival_minutes[call]
        trips[call] = minutes[origin, beats[call]]
        free_at[unit] = start + busy_minutes[call] + (trips[call] if plus_travel else 0.0)
        places[unit] = beats[call]
    return sent, waits, trips
