"""A whole city's calls, played with units kept in their zones and with units lent."""

from collections.abc import Sequence

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.toolkit import Requests
from zoneframe_plugins.evaluators.events.dispatcher import Fleet
from zoneframe_plugins.evaluators.events.jobs import Rules, stream_of
from zoneframe_plugins.evaluators.events.streams import random_calls, varied_lengths
from zoneframe_plugins.evaluators.queueing.queue import Queue


@attrs.frozen(eq=False)
class CityCalls:
    """One entry a call, in order of arrival. A call that no unit could take waits for ever."""

    zones: zf.Ints
    lent: zf.Bools
    """Whether another zone's unit answered it, once units are lent."""
    wait_minutes: zf.Floats
    travel_minutes: zf.Floats
    """Each has a row with units kept in their zones, and a row with units lent."""


def play_city(
    city: zf.Zone,
    zones: Sequence[zf.Zone],
    lends: zf.Bools,
    count: int,
    service_minutes: float | None,
    rng: np.random.Generator,
) -> CityCalls:
    """Each call keeps its unit for its own trip, so that a loan costs the lender what it takes."""
    labels, on_scene = np.zeros(len(city.units), np.int64), np.zeros(len(city.units))
    for label, zone in enumerate(zones):
        labels[zone.beats], on_scene[zone.beats] = label, Requests.of(zone).on_scene_minutes
    city = attrs.evolve(city, on_scene_minutes=on_scene)
    queue, warm_up = Queue.of(city, service_minutes), count // 20
    lengths = varied_lengths(city.patrol.service_variation, warm_up + count, rng)
    calls = random_calls(city, queue, lengths, service_minutes, rng)
    rules = _rules(queue, zones) if city.patrol.changes_queue else None
    stream = stream_of(calls, rules, queue.homes, rng)
    kept, lent = (
        stream.play(_fleet(queue, labels, allowed), from_last_call=True)
        for allowed in (np.zeros_like(lends), np.array(lends))
    )
    own = labels[calls.beats]
    waits = [np.where(each.sent < 0, np.inf, each.wait_minutes) for each in (kept, lent)]
    return CityCalls(
        own[warm_up:],
        (labels[queue.homes[lent.sent]] != own)[warm_up:],
        np.array(waits)[:, warm_up:],
        np.array([kept.travel_minutes, lent.travel_minutes])[:, warm_up:],
    )


def _rules(queue: Queue, zones: Sequence[zf.Zone]) -> Rules:
    """Calls are held for posts of their own zone."""
    nearest = queue.travel_minutes[queue.homes].min(axis=0)
    service = queue.service_minutes or queue.on_scene_minutes + float(queue.call_mix @ nearest)
    each = [Rules.of(zone, service) for zone in zones]
    held, posts = np.zeros((len(each[0].held), len(nearest))), np.zeros(len(nearest), np.int64)
    for zone, rules in zip(zones, each, strict=True):
        assert zone.beats is not None
        held[:, zone.beats], posts[zone.beats] = rules.held, zone.beats[rules.posts]
    return attrs.evolve(each[0], held=held, posts=posts)


def _fleet(queue: Queue, labels: zf.Ints, lends: zf.Bools) -> Fleet:
    """A call tries every unit of its own zone, and only then those that may be lent to it."""
    nearest, owners = queue.preferences, labels[queue.homes]
    callers = labels[:, None]
    rank = np.where(owners[nearest] == callers, 0, np.where(lends[owners[nearest], callers], 1, 2))
    order = np.argsort(rank, axis=1, kind="stable")
    preferences = np.take_along_axis(np.where(rank < 2, nearest, -1), order, axis=1)
    return Fleet(queue.travel_minutes, queue.homes, preferences, labels, lends)
