"""Turns calls into the jobs that a patrol's rules make of them."""

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.toolkit import Requests
from zoneframe_plugins.evaluators.events.calls import Calls
from zoneframe_plugins.evaluators.events.dispatcher import (
    BACKUP,
    HELD,
    POOLED,
    SPELL,
    Fleet,
    Jobs,
    dispatch,
)
from zoneframe_plugins.evaluators.events.streams import varied_lengths
from zoneframe_plugins.evaluators.queueing.queue import Queue


@attrs.frozen(eq=False, kw_only=True)
class Rules:
    """A patrol's rules, as they apply to one stream of calls."""

    handling_minutes: zf.Floats
    units_per_call: zf.Floats
    """Both by priority."""
    held: zf.Floats
    """By priority and beat, the chance that a call is held."""
    posts: zf.Ints
    """The beat whose units each beat's calls are held for."""
    out_of_service: float
    spell_minutes: float
    variation: float
    """Spells out of service are as long as calls, and vary as much."""

    @classmethod
    def of(cls, zone: zf.Zone, service_minutes: float) -> "Rules":
        requests, size = Requests.of(zone), len(zone.units)
        held, posts = np.zeros(requests.mix.shape), np.arange(size)
        if requests.unit_count:
            held = requests.held(service_minutes)[:, requests.post_of]
            posts = np.flatnonzero(zone.units)[requests.post_of]
        return cls(
            handling_minutes=np.array(requests.handling_minutes),
            units_per_call=np.array(requests.units_per_call),
            held=held,
            posts=posts,
            out_of_service=requests.out_of_service,
            spell_minutes=max(service_minutes, 1.0),
            variation=requests.service_variation,
        )


@attrs.frozen(eq=False)
class Outcome:
    """What became of each call's first unit, and how long each unit was kept."""

    sent: zf.Ints
    queue_minutes: zf.Floats
    wait_minutes: zf.Floats
    """Handling and queueing."""
    travel_minutes: zf.Floats
    job_units: zf.Ints
    job_minutes: zf.Floats
    """The last two are by job, so they take in further units and spells."""


@attrs.frozen(eq=False)
class Stream:
    """Calls as jobs, ready to be played on any fleet that has the same units."""

    jobs: Jobs
    plus_travel: bool
    rows: zf.Ints | slice = slice(None)
    """Each call's place among the jobs."""
    handling_minutes: zf.Floats | float = 0.0

    def play(self, fleet: Fleet, *, from_last_call: bool) -> Outcome:
        levels = int(self.jobs.priorities.max(initial=0)) + 1
        sent, waits, trips = dispatch(self.jobs, fleet, levels, self.plus_travel, from_last_call)
        kept = self.jobs.busy_minutes + (trips if self.plus_travel else 0.0)
        rows = self.rows
        return Outcome(
            sent[rows], waits[rows], waits[rows] + self.handling_minutes, trips[rows], sent, kept
        )


def fleet_of(queue: Queue) -> Fleet:
    """The units of a zone that keeps to itself."""
    alone = np.zeros(len(queue.units), np.int64), np.zeros((1, 1), np.bool_)
    return Fleet(queue.travel_minutes, queue.homes, queue.preferences, *alone)


def stream_of(
    calls: Calls, rules: Rules | None, homes: zf.Ints, rng: np.random.Generator
) -> Stream:
    count = len(calls.beats)
    columns = calls.arrival_minutes, calls.beats, calls.priorities, calls.busy_minutes
    if rules is None or not count:
        pooled = np.full(count, POOLED, np.int64)
        return Stream(Jobs(*columns, pooled, pooled), calls.plus_travel)
    levels = np.minimum(calls.priorities, len(rules.held) - 1)
    handling = rules.handling_minutes[levels]
    held = rng.random(count) < rules.held[levels, calls.beats]
    teams = (rules.units_per_call[levels] + rng.random(count)).astype(np.int64)

    start, span = calls.arrival_minutes[0], float(np.ptp(calls.arrival_minutes))
    spells = rng.poisson(rules.out_of_service * len(homes) * span / rules.spell_minutes)
    away = rng.integers(len(homes), size=spells)
    last = max(int(calls.priorities.max()), len(rules.held) - 1)
    jobs = Jobs(
        np.append(calls.arrival_minutes + handling, start + span * np.sort(rng.random(spells))),
        np.append(calls.beats, homes[away]),
        np.append(calls.priorities, np.full(spells, last)),
        np.append(
            calls.busy_minutes, rules.spell_minutes * varied_lengths(rules.variation, spells, rng)
        ),
        np.append(np.where(held, HELD, POOLED), np.full(spells, SPELL)).astype(np.int64),
        np.append(rules.posts[calls.beats], away),
    )
    order = np.argsort(jobs.arrival_minutes, kind="stable")
    sizes = np.append(teams, np.ones(spells, np.int64))[order]
    rows = np.empty(len(order), np.int64)
    rows[order] = sizes.cumsum() - sizes
    sources = np.repeat(order, sizes)
    jobs = Jobs._make(column[sources] for column in jobs)
    further = np.ones(len(sources), np.bool_)
    further[rows] = False
    jobs.kinds[further] = BACKUP
    jobs.busy_minutes[further] = rng.choice(calls.busy_minutes, int(further.sum()))
    return Stream(jobs, calls.plus_travel, rows[:count], handling)
