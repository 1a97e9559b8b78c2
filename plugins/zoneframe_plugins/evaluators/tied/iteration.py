"""Larson's equations for the units' busy shares, where some work is tied to a unit or a post.

As in `approximate.iteration`, they are solved for the system that loses queued pooled calls.
"""

from typing import NamedTuple

import numpy as np

import zoneframe as zf
from zoneframe_plugins.evaluators.approximate.iteration import dispatch_chances
from zoneframe_plugins.evaluators.tied.chains import busy_counts, pooled_queue, post_full
from zoneframe_plugins.kernels import kernel

TOLERANCE = 1e-8
_MOST_ROUNDS = 3000
_NEARLY_ALL = 1 - 1e-9


class Work(NamedTuple):
    """A zone's work. Shares are of all its calls."""

    calls_per_minute: float
    base_minutes: float
    per_travel_minute: float
    """A request keeps its unit for `base_minutes` plus this times the zone's mean trip."""
    per_call: float
    away: float
    ceiling: float
    mix: zf.Floats
    holdable: zf.Floats
    """By beat, the share that would be held with no ceiling."""
    post_of: zf.Ints
    sizes: zf.Ints
    batches: zf.Floats
    """`Requests.batches` for a load of 1: with nothing held, and with all that is holdable."""
    trips: zf.Floats
    """By beat and unit."""
    held_trips: zf.Floats
    queued_trips: zf.Floats


@kernel(error_model="numpy")
def iterate_tied(
    work: Work, preferences: zf.Ints, pooled: zf.Floats, blocking: zf.Floats, offset: zf.Floats
) -> tuple[zf.Floats, zf.Floats, zf.Floats, float, float, float, bool]:
    """Prompt pooled dispatches by beat and unit, busy shares, each post's chance of being full,
    P_Q, the bunching, the service time, and whether they settled.

    `offset` is added to the prompt dispatches, and so to travel, but not to the busy shares.
    """
    beats, units = preferences.shape
    sizes, away, posts = work.sizes, work.away, len(work.sizes)
    wanted, held, kept = np.zeros(posts), np.zeros(posts), np.zeros(posts)
    full, reaching, batches = np.zeros(posts), np.zeros(posts), np.zeros(work.batches.shape[1])
    busy, steps, taken = np.zeros(units), np.zeros(units), np.zeros(units)
    prompt, all_wanted, service = np.zeros((beats, units)), 1e-300, work.base_minutes
    for beat in range(beats):
        wanted[work.post_of[beat]] += work.holdable[beat]
        all_wanted += work.holdable[beat]
    most_load = units * (1 - away) * _NEARLY_ALL / work.per_call
    damping, checked, change = 0.7, np.inf, np.inf
    unqueued = queued = bunching = load = all_held = carried = 1.0
    for turn in range(_MOST_ROUNDS):
        load = min(max(work.calls_per_minute * service, 1e-12), most_load)
        all_held = held_waiting = all_busy = 0.0
        unit = 0
        for post in range(posts):
            size, sent_here, busy_here = sizes[post], 0.0, 0.0
            room = size * (1 - away) * min(work.ceiling, _NEARLY_ALL)
            kept[post] = room / max(load * wanted[post], room)
            held[post] = load * wanted[post] * kept[post]
            for _ in range(size):
                if turn == 0:
                    tied = away + held[post] / size
                    busy[unit] = tied + (1 - tied) * load / most_load / 2
                sent_here, busy_here = sent_here + taken[unit], busy_here + busy[unit]
                unit += 1
            if size == 1:
                full[post] = busy_here
            else:
                reaching[post] += damping * (sent_here / (1 - full[post]) - reaching[post])
                full[post] = min(post_full(size, held[post], reaching[post], away), 1 - 1e-12)
            all_held, all_busy = all_held + held[post], all_busy + busy_here
            held_waiting += held[post] * full[post]
        for size in range(len(batches)):
            none, every = work.batches[0, size], work.batches[1, size]
            batches[size] = max(load * none + (every - none) * all_held / all_wanted, 0.0)
        chances = busy_counts(units, all_busy, away, all_held, held_waiting, batches)
        unqueued, queued, bunching = pooled_queue(chances, units * (1 - away) - all_held, batches)
        sent = dispatch_chances(preferences, busy, chances, pooled, blocking)

        carried = travel = 0.0
        for size in range(len(batches)):
            for count in range(units - size):
                carried += batches[size] * chances[count]
        backups = max(float(carried - (load - all_held) * (1 - chances[units])), 0.0)
        taken = _backups(preferences, work.mix, busy, backups if work.per_call > 1 else 0.0)
        for beat in range(beats):
            own = work.holdable[beat] * kept[work.post_of[beat]]
            shared, trip = work.mix[beat] - own, queued * work.queued_trips[beat]
            for unit in range(units):
                taken[unit] += max(load * shared * sent[beat, unit], 0.0)
                prompt[beat, unit] = unqueued * sent[beat, unit] + offset[beat, unit] * (1 - queued)
                trip += prompt[beat, unit] * work.trips[beat, unit]
            travel += own * work.held_trips[beat] + shared * trip
        step = work.base_minutes + work.per_travel_minute * travel - service
        change, swing, unit = abs(step) / max(service, 1e-9), 0.0, 0
        service += damping * step
        for post in range(posts):
            for _ in range(sizes[post]):
                # Solved as if the pooled work grew with the unit's free time.
                free, tied = 1 - busy[unit], away + held[post] / sizes[post]
                step = (tied * free + taken[unit]) / (free + taken[unit]) - busy[unit]
                busy[unit] = min(max(busy[unit] + damping * step, 1e-300), 1 - 1e-13)
                change, swing = max(change, abs(step)), swing + step * steps[unit]
                steps[unit] = step
                unit += 1
        if change < TOLERANCE:
            break
        if turn % 50 == 49:
            if change >= checked and swing < 0:
                damping /= 2
            checked = change

    # Queued requests fall to the units as far as their own work leaves them time.
    late = (load * work.per_call - all_held - unqueued * carried) / (units * (1 - away) - all_held)
    unit = 0
    for post in range(posts):
        full[post] = max(1 - unqueued * (1 - full[post]), queued)
        for _ in range(sizes[post]):
            tied = away + held[post] / sizes[post]
            busy[unit] = min(tied + unqueued * taken[unit] + max(late, 0.0) * (1 - tied), 1.0)
            unit += 1
    return prompt, busy, full, queued, bunching, service, change < TOLERANCE


@kernel(error_model="numpy")
def _backups(preferences: zf.Ints, mix: zf.Floats, busy: zf.Floats, load: float) -> zf.Floats:
    """Each unit's part of a load of further units, which are the second free ones in line."""
    beats, units = preferences.shape
    taken, total = np.zeros(units), 0.0
    for beat in range(beats if load else 0):
        none_free, one_free = mix[beat], 0.0
        for unit in preferences[beat]:
            taken[unit] += one_free * (1 - busy[unit])
            total += one_free * (1 - busy[unit])
            one_free = one_free * busy[unit] + none_free * (1 - busy[unit])
            none_free *= busy[unit]
    for unit in range(units):
        taken[unit] = load * (taken[unit] / total if total else 1 / units)
    return taken
