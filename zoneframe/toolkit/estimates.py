"""A zone's queue under its patrol, in closed form: cheap enough for a search's inner loop."""

import math

import numpy as np

from zoneframe.model.arrays import HOURS_PER_YEAR, Floats
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.zone import Zone
from zoneframe.toolkit.queues import erlang_c
from zoneframe.toolkit.requests import Crowding, Requests

METHOD = "closed form"
_MOST_STEPS = 40


def estimate_queue(
    zone: Zone, travel_minutes: float, service_minutes: float | None = None
) -> ZoneMetrics:
    """A zone's workload, utilization, overload and waits, given the mean trip to its calls.

    Under the paper's patrol this is the M/M/c queue exactly. `service_minutes` fixes the time
    that a call keeps a unit, in place of on-scene time plus travel.
    """
    if not (zone.patrol.changes_queue or zone.priorities):
        return _plain_queue(zone, travel_minutes, service_minutes)
    requests = Requests.of(zone)
    service = service_minutes or requests.on_scene_minutes + travel_minutes
    held = requests.held(service)
    steady = requests.overload(service, held) is None
    crowding = _crowding(requests, service, held) if steady else None
    return requests.metrics(service, travel_minutes, held, crowding, METHOD)


def _plain_queue(zone: Zone, travel_minutes: float, service_minutes: float | None) -> ZoneMetrics:
    """The commonest case, several times as fast."""
    rate, count = sum(zone.calls_per_hour.tolist()), sum(zone.units.tolist())
    work = (float(zone.calls_per_hour.dot(zone.on_scene_minutes)) + rate * travel_minutes) / 60
    load = rate * service_minutes / 60 if service_minutes else work
    chance = erlang_c(load, count) if load else 0.0
    wait = 60 * chance * load / (rate * (count - load)) if 0 < load < count else None
    return ZoneMetrics(
        workload_hours=work * HOURS_PER_YEAR,
        calls=rate * HOURS_PER_YEAR,
        units=count,
        utilization=load / count if count else None,
        travel_minutes=travel_minutes,
        wait_minutes=wait if load else 0.0,
        wait_probability=chance,
        method=METHOD,
    )


def _crowding(requests: Requests, service_minutes: float, held: Floats) -> Crowding:
    load, count = requests.calls_per_minute * service_minutes, requests.unit_count
    away, total = requests.out_of_service, load * requests.per_call
    full = np.zeros(len(requests.sizes))
    if not load:
        return Crowding(full, 0.0, 1.0)
    if not (away or any(requests.held_share)) and max(requests.units_per_call) == 1:
        return Crowding(full, erlang_c(load, count), 1.0)
    tied = held * requests.post_mix * load
    at_posts, busy = tied.sum(axis=0), total + away * count
    if any(requests.held_share):
        first_choices = load * requests.post_mix.sum(axis=0)
        posts = list(
            zip(requests.sizes.tolist(), at_posts.tolist(), first_choices.tolist(), strict=True)
        )
        full = np.array(_full_chances(posts, away, busy, count))
    tied_load = float(at_posts.sum())
    queued, bunching = _all_busy(
        count,
        busy,
        away,
        tied_load,
        float(at_posts.dot(full)),
        requests.batches(load, tied.sum(axis=1).tolist()),
    )
    return Crowding(np.maximum(full, queued), queued, bunching)


def _full_chances(
    posts: list[tuple[int, float, float]], away: float, busy: float, count: int
) -> list[float]:
    """The chance that each post is full, from its units, its held load and all its own calls.

    Each post is a birth-and-death chain. What overflows from others reaches every free unit at
    one rate, which is found by Newton's method so that `busy` units are busy in the mean.
    """
    overflow, in_service = 0.0, 1 - away
    for _ in range(_MOST_STEPS):
        chances, free, slope = [], 0.0, 0.0
        for size, held, own in posts:
            if size == 1:
                span = own + overflow + 1 - held
                idle = (in_service - held) / span
                chances.append(1 - idle)
                free, slope = free + idle, slope + idle / span
            else:
                chance, idle, change = _team(size, held, own, away + overflow, in_service)
                chances.append(chance)
                free, slope = free + idle, slope + change
        excess = free / (count - busy) - 1
        if excess < 1e-4:
            break
        overflow += excess * free / slope  # 1 / free is nearly a straight line in the overflow
    return chances


def _team(
    size: int, held: float, own: float, per_free_unit: float, in_service: float
) -> tuple[float, float, float]:
    """A post's chance of being full, its mean free units, and how fast overflow lowers them."""
    chance, free, score, product, own_score = 1.0, float(size), 0.0, 0.0, 0.0
    for busy in range(1, size + 1):
        up = own + per_free_unit * (size - busy + 1) + 1e-12
        odds = chance * up / (busy * in_service - (held if busy == size else 0.0))
        chance, own_score = odds / (1 + odds), own_score + (size - busy + 1) / up
        free += chance * (size - busy - free)
        score += chance * (own_score - score)
        product += chance * (own_score * (size - busy) - product)
    return chance, free, max(free * score - product, 1e-12)


def _all_busy(
    count: int, busy: float, away: float, held: float, held_waiting: float, batches: list[float]
) -> tuple[float, float]:
    """P_Q and the bunching, from the chain of the number of busy units.

    Tied work makes free units busy, and keeps busy ones so. `held_waiting` is the part of the
    held load that does the second, when `busy` units are busy.
    """
    even = held / count
    starting, prolonging = (held - held_waiting) / (count - busy), held_waiting / busy
    recent, total = [1.0] + [0.0] * len(batches), 0.0
    for size in range(1, count + 1):
        up = max(even + (starting - even) * (size - 1) / busy, 0.0) + away
        kept = even + (prolonging - even) * min((count - size) / (count - busy), 2.0)
        inflow = up * (count - size + 1) * recent[0]
        for rate, chance in zip(batches, recent, strict=False):
            inflow += rate * chance
        total += recent[0]
        recent = [inflow / (size * max(1 - away - max(kept, 0.0), 1e-9)), *recent[:-1]]
        if total > 1e100:
            recent, total = [chance / total for chance in recent], 1.0
    pace = count * (1 - away) - held
    slack = pace - math.fsum(batches)
    jumps = [
        (rate * recent[back], size - back)
        for size, rate in enumerate(batches, start=1)
        for back in range(1, size)
    ]
    queued = (pace * recent[0] + sum(rate for rate, _ in jumps)) / slack
    if not queued:
        return 0.0, 1.0
    ahead = sum(size * rate for size, rate in enumerate(batches, start=1))
    ahead += sum(rate * beyond for rate, beyond in jumps) / queued
    return queued / (total + queued), (ahead + slack) / pace
