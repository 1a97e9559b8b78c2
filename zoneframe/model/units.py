"""Where units stand. A plan's posts are an array with a row for each shift and a column a beat."""

from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from zoneframe.errors import InputError, listing, suggest
from zoneframe.model.arrays import Ints, ints
from zoneframe.model.demand import Demand
from zoneframe.model.geography.city import City

ALL_HOURS = "all"
"""The name of the only shift in a study without shifts."""


@attrs.frozen
class Transfer:
    """Units that a zone loses."""

    from_zone: str
    to_zone: str | None
    """None where the plan has fewer units in all than today's."""
    units: int
    shift: str | None = None


def shift_names(demand: Demand) -> list[str]:
    return [shift.name for shift in demand.shifts] or [ALL_HOURS]


def study_posts(city: City, demand: Demand) -> Ints:
    """The posts that the study gives."""
    return ints([shift.units for shift in demand.shifts] or [city.units])


def posts_of(city: City, demand: Demand, units: Mapping[str, int | Mapping[str, int]]) -> Ints:
    """Posts from each beat's units, which are one number or a number for each shift."""
    names = shift_names(demand)
    posts = np.full((len(names), len(city.beats)), -1)
    for beat, given in units.items():
        by_shift = given if isinstance(given, Mapping) else dict.fromkeys(names, given)
        for name, count in by_shift.items():
            if name not in names:
                raise InputError(f'The plan has units for shift "{name}". {suggest(name, names)}')
            if not (isinstance(count, int | float | np.integer) and count >= 0 and count % 1 == 0):
                raise InputError(
                    f"The plan gives beat {beat} {count!r} units; expected a whole number of 0 "
                    "or more."
                )
            posts[names.index(name), city.index(beat)] = count
    if missing := [city.beats[beat] for beat in np.flatnonzero((posts < 0).any(axis=0))]:
        raise InputError(
            f"The plan gives no units for beat {listing(missing)}. "
            "Give every beat a number in every shift, or leave units out altogether."
        )
    return ints(posts)


def units_by_zone(posts: Ints, labels: Ints, zone_ids: Sequence[str]) -> dict[str, int]:
    """One shift's units in each zone."""
    counts = np.bincount(labels, posts, len(zone_ids)).astype(np.int64)
    return dict(zip(zone_ids, counts.tolist(), strict=True))


def transfers_between(
    before: Mapping[str, int], after: Mapping[str, int], shift: str | None
) -> list[Transfer]:
    """Pairs the zones that lose units with those that gain them, the largest changes first."""
    change = {zone: after.get(zone, 0) - before.get(zone, 0) for zone in (*before, *after)}
    found = []
    while change[giver := min(change, key=change.__getitem__)] < 0:
        taker = max(change, key=change.__getitem__)
        units = min(-change[giver], change[taker]) if change[taker] > 0 else -change[giver]
        found.append(Transfer(giver, taker if change[taker] > 0 else None, units, shift))
        change[taker] -= units * (change[taker] > 0)
        change[giver] += units
    return found
