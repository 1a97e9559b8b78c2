"""A plan by position, and by id."""

from collections.abc import Mapping

import attrs

from zoneframe.errors import InputError, listing
from zoneframe.model.arrays import Ints, ints
from zoneframe.model.geography.city import City
from zoneframe.model.ids import IdIndex, natural_key


@attrs.frozen
class Plan:
    """The decisions of a plan, by id."""

    assignment: Mapping[str, str]
    """Each beat's zone."""
    units: Mapping[str, int | Mapping[str, int]] | None = None
    """Each beat's units, as one number or by shift. Without them, the study's staffing decides."""
    areas: Mapping[str, str] | None = None
    """Each area's beat, in a study that draws beats. Without them, the beats are today's."""


def group_noun(city: City) -> str:
    """What a city's places are grouped into."""
    return "beat" if city.noun == "area" else "zone"


def labels_of(
    city: City, assignment: Mapping[str, str], known: tuple[str, ...] = ()
) -> tuple[tuple[str, ...], Ints]:
    """Zone ids and labels for beat → zone. Zones that are not `known` follow those that are."""
    zone_of = {city.index(beat): str(zone) for beat, zone in assignment.items()}
    if missing := [beat for position, beat in enumerate(city.beats) if position not in zone_of]:
        raise InputError(
            f"The plan gives no {group_noun(city)} for {city.noun} {listing(missing)}. "
            f"Assign every {city.noun}."
        )
    index = IdIndex(known, "zone")
    new = sorted({zone for zone in zone_of.values() if index.find(zone) is None}, key=natural_key)
    index = IdIndex((*known, *new), "zone")
    return index.ids, ints([index(zone_of[beat]) for beat in range(len(city.beats))])
