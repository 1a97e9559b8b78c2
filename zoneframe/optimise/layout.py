"""Which zones a problem has, and a first plan that uses them all."""

import heapq
from collections.abc import Mapping
from itertools import count, islice

import attrs
import numpy as np

from zoneframe.errors import InputError
from zoneframe.model.arrays import Bools, Floats, Ints, ints
from zoneframe.model.demand import Demand
from zoneframe.model.geography.city import City
from zoneframe.model.ids import loose_key
from zoneframe.model.plan import group_noun, labels_of

_FEW_GROUPS = 64
"""For more, a walk over the whole city to seed each one would take seconds."""


@attrs.frozen(eq=False)
class Layout:
    zone_ids: tuple[str, ...]
    current_ids: tuple[str, ...]
    current: Ints | None
    start: Ints


def lay_out(
    city: City, current: Mapping[str, str] | None, zones: int | None, demand: Demand
) -> Layout:
    """Keep today's zones. To have fewer, dissolve the smallest; to have more, add numbers."""
    if zones is not None and zones > len(city.beats):
        raise InputError(
            f"[run] {group_noun(city)}s is {zones}, but there are only {len(city.beats)} "
            f"{city.noun}s. Ask for fewer."
        )
    work = np.asarray(demand.hours if demand.calls is None else demand.calls)
    if current is None:
        if zones is None:
            raise InputError(
                "The study has no current plan. Set zone or plan under [beats], "
                "or ask for a number of zones with [run] zones."
            )
        ids = tuple(str(number + 1) for number in range(zones))
        return Layout(ids, ids, None, completed(city, np.full(len(work), -1), zones, work))
    zones, ids, labels = kept_first(city, current, zones)
    start = completed(city, np.where(labels < zones, labels, -1), zones, work)
    return Layout(ids[:zones], ids, labels, start)


def kept_first(
    city: City, current: Mapping[str, str], zones: int | None
) -> tuple[int, tuple[str, ...], Ints]:
    """How many zones to draw, their ids followed by those of any dissolved, and today's labels."""
    today, labels = labels_of(city, current)
    zones = zones or len(today)
    largest = np.argsort(-np.bincount(labels), kind="stable")
    order = [*sorted(largest[:zones]), *sorted(largest[zones:])]
    taken = {loose_key(zone) for zone in today}
    unused = (str(number) for number in count(1) if str(number) not in taken)
    ids = (*(today[zone] for zone in order), *islice(unused, max(zones - len(today), 0)))
    return zones, ids, ints(np.argsort(order)[labels])


def completed(city: City, partial: Ints, zones: int, work: Floats) -> Ints:
    """Give each empty zone a beat, then let the lightest zone take a free neighbour in turn."""
    labels = partial.copy()
    empty = sorted(set(range(zones)) - set(labels.tolist()))
    if len(empty) == zones > _FEW_GROUPS and city.centroids_km is not None:
        labels[_spread_out(city.centroids_km, zones)] = empty
    else:
        for zone in empty:
            labels[_seed(city, labels, work)] = zone
    edge = [np.flatnonzero(labels == zone).tolist() for zone in range(zones)]
    lightest = [(float(work[beats].sum()), zone) for zone, beats in enumerate(edge)]
    heapq.heapify(lightest)
    while lightest:
        load, zone = heapq.heappop(lightest)
        free = (near for beat in edge[zone] for near in city.neighbours[beat] if labels[near] < 0)
        if (beat := next(free, None)) is not None:
            labels[beat] = zone
            edge[zone].append(beat)
            heapq.heappush(lightest, (load + work[beat], zone))
    return ints(np.maximum(labels, 0))  # what no zone can reach is left for the search to judge


def _spread_out(points: Floats, count: int) -> list[int]:
    """Each next place is the one furthest from those before it."""
    chosen, nearest = [0], np.full(len(points), np.inf)
    while len(chosen) < count:
        nearest = np.minimum(nearest, np.hypot(*(points - points[chosen[-1]]).T))
        nearest[chosen] = -1
        chosen.append(int(nearest.argmax()))
    return chosen


def _seed(city: City, labels: Ints, work: Floats) -> int:
    """The free beat furthest from all zones, or else the outermost beat of the busiest zone."""
    if (labels < 0).any():
        return _furthest(city, np.flatnonzero(labels >= 0).tolist(), labels < 0)
    load = np.where(np.bincount(labels) > 1, np.bincount(labels, work), -1)
    members = labels == load.argmax()
    return _furthest(city, [int(members.argmax())], members)


def _furthest(city: City, sources: list[int], within: Bools) -> int:
    """The last beat of `within` that a breadth-first walk reaches: its loss splits nothing."""
    reached = city.hops(sources, through=within)
    cut_off = set(np.flatnonzero(within).tolist()).difference(reached)
    return min(cut_off) if cut_off else list(reached)[-1]
