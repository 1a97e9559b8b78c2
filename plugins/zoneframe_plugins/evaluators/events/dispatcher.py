"""Sends units to a stream of jobs."""

from typing import NamedTuple

import numpy as np

import zoneframe as zf
from zoneframe_plugins.kernels import kernel

POOLED, HELD, SPELL, BACKUP = range(4)
"""The kinds of job: a call that takes any unit, a call held for a post, a unit's spell out of
service, and a further unit for the call before it."""


class Jobs(NamedTuple):
    """One entry a job, in order of arrival."""

    arrival_minutes: zf.Floats
    beats: zf.Ints
    priorities: zf.Ints
    """0 is the most urgent."""
    busy_minutes: zf.Floats
    kinds: zf.Ints
    owners: zf.Ints
    """The beat whose units a held call waits for, or the unit whose spell it is."""


class Fleet(NamedTuple):
    """The units of one zone, or of several."""

    minutes: zf.Floats
    homes: zf.Ints
    """Each unit's beat, in rising order."""
    preferences: zf.Ints
    """For each beat, the units that it may call on, best first, and then -1."""
    zones: zf.Ints
    """Each beat's zone."""
    lends: zf.Bools
    """Whether the row's zone answers calls that the column's has no unit for."""


@kernel()
def dispatch(
    jobs: Jobs, fleet: Fleet, levels: int, plus_travel: bool, from_last_call: bool
) -> tuple[zf.Ints, zf.Floats, zf.Floats]:
    """Each job's unit, wait and travel. The unit is -1 for a job that none could ever take.

    A job takes the first free unit that it may; among the units of one beat, the one free the
    longest. With none free it queues. A unit that comes free takes the most urgent job open to
    it, oldest first, and one of another zone only if there is no other. A job keeps the unit
    for its `busy_minutes`, and for the trip too if `plus_travel`. A call's further units are
    asked for when its first is sent, and go to the head of the queue.
    """
    arrivals, beats, priorities, busy_minutes, kinds, owners = jobs
    minutes, homes, preferences, zones, lends = fleet
    count, units, zone_count = len(arrivals), len(homes), len(lends)
    sent, waits, trips = np.zeros(count, np.int64), np.zeros(count), np.zeros(count)
    free_at, places = np.zeros(units), np.zeros(units, np.int64)
    first_units = np.zeros(len(zones), np.int64)
    for unit in range(units - 1, -1, -1):
        free_at[unit], first_units[homes[unit]] = -np.inf, unit
    # A queue for each zone, post and unit, with a linked list for each priority.
    of_posts, of_units = zone_count, zone_count + len(zones)
    behind, lengths = np.zeros(count, np.int64), np.zeros(of_units + units, np.int64)
    heads = np.zeros((len(lengths), levels), np.int64)
    tails, sizes = np.zeros(heads.shape, np.int64), np.zeros(heads.shape, np.int64)
    called = np.zeros(zone_count, np.int64)  # queued pooled jobs that a zone's units may take
    arrived, backup, soonest, now, stale = 0, count, -1, -np.inf, False
    while True:
        if stale:
            soonest, stale, earliest = -1, False, np.inf
            for unit in range(units):
                home = homes[unit]
                wanted = called[zones[home]] | lengths[of_posts + home] | lengths[of_units + unit]
                if (wanted != 0) & (free_at[unit] < earliest):
                    soonest, earliest = unit, free_at[unit]
        while arrived < count and kinds[arrived] == BACKUP:
            arrived += 1
        asking = backup < count and kinds[backup] == BACKUP
        coming = arrivals[arrived] if arrived < count else np.inf

        if not asking and soonest >= 0 and free_at[soonest] <= coming:
            unit, home, now = soonest, homes[soonest], free_at[soonest]
            job, line, level = -1, -1, 0
            for choice in range(3 + zone_count):
                if choice == 3 and job >= 0:
                    break
                other = choice - 3
                if choice < 3:
                    other = (zones[home], of_posts + home, of_units + unit)[choice]
                if lengths[other] and (choice < 3 or lends[zones[home], other]):
                    rank = 0
                    while not sizes[other, rank]:
                        rank += 1
                    if job < 0 or rank < level or (rank == level and heads[other, rank] < job):
                        job, line, level = heads[other, rank], other, rank
            heads[line, level], joined = behind[job], -1
            origin = places[unit] if from_last_call and line < zone_count else home
        elif asking or arrived < count:
            if asking:
                job, backup, stale = backup, backup + 1, soonest >= 0
            else:
                job, arrived, now = arrived, arrived + 1, coming
            unit, line, level, joined = -1, zones[beats[job]], priorities[job], 0
            if kinds[job] == SPELL:
                line, unit = of_units + owners[job], owners[job]
            elif kinds[job] == HELD:
                line, unit = of_posts + owners[job], first_units[owners[job]]
                for other in range(unit + 1, units):
                    if homes[other] != owners[job]:
                        break
                    unit = other if free_at[other] < free_at[unit] else unit
            else:
                for rank in range(preferences.shape[1]):
                    other = preferences[beats[job], rank]
                    if other < 0 or (unit >= 0 and homes[other] != homes[unit]):
                        break
                    if free_at[other] <= now and (unit < 0 or free_at[other] < free_at[unit]):
                        unit = other
            if unit < 0 or free_at[unit] > now:
                joined = 1
                if not sizes[line, level]:
                    heads[line, level] = tails[line, level] = job
                elif asking:
                    behind[job], heads[line, level] = heads[line, level], job
                else:
                    behind[tails[line, level]], tails[line, level] = job, job
            origin = homes[unit] if unit >= 0 else 0
        else:
            return sent, waits, trips

        if joined:
            stale = stale or joined < 0 or not lengths[line]
            sizes[line, level] += joined
            lengths[line] += joined
            for zone in range(zone_count if line < zone_count else 0):
                called[zone] += joined * (zone == line or lends[zone, line])
        if joined > 0:
            sent[job] = -1
            continue
        sent[job], waits[job] = unit, now - arrivals[job]
        trips[job] = 0.0 if kinds[job] == SPELL else minutes[origin, beats[job]]
        free_at[unit] = now + busy_minutes[job] + (trips[job] if plus_travel else 0.0)
        places[unit] = beats[job]
        if kinds[job] < SPELL:
            backup = job + 1
