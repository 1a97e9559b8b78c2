"""The plans that lie one move from a plan."""

from collections.abc import Iterator

import numpy as np

from zoneframe.model.arrays import Ints
from zoneframe.model.geography.city import City


def border_moves(city: City, labels: Ints) -> list[tuple[int, int]]:
    """Each beat with each other zone that it touches, by position and in rising order."""
    zone_of = labels.tolist()
    return [
        (beat, zone)
        for beat, neighbours in enumerate(city.neighbours)
        for zone in sorted({zone_of[near] for near in neighbours} - {zone_of[beat]})
    ]


def neighbouring_plans(city: City, labels: Ints) -> Iterator[Ints]:
    """Each plan in which one beat has crossed a border, and has left its zone in one piece."""
    for beat, zone in border_moves(city, labels):
        plan = np.array(labels)
        plan[beat] = zone
        if len(city.pieces(np.flatnonzero(plan == labels[beat]).tolist())) == 1:
            yield plan
