"""Puts each of today's beats in one zone."""

from collections import Counter
from collections.abc import Sequence

from zoneframe.errors import listing
from zoneframe.formats.maps.layer import Shapes
from zoneframe.formats.notes import Notes
from zoneframe.inputs.beats.islands import with_nearest_zones
from zoneframe.inputs.beats.zones import Labels
from zoneframe.model.geography.city import City
from zoneframe.model.ids import natural_key


def zone_of_each_beat(
    city: City, beats: Sequence[str], zones: Labels, polygons: Shapes | None, notes: Notes
) -> dict[str, str]:
    """The zone that holds most of a beat's areas, or for a beat with none the nearest."""
    votes = _votes(beats, zones)
    unzoned = [beat for beat, counts in votes.items() if not counts]
    if unzoned:
        nearest = _votes(beats, with_nearest_zones(city, zones, polygons, Notes()))
        votes |= {beat: nearest[beat] for beat in unzoned}
    current = {
        beat: min(counts, key=lambda zone: (-counts[zone], natural_key(zone)))
        for beat, counts in votes.items()
    }
    if unzoned:
        joins = listing((f"{beat} to {current[beat]}" for beat in unzoned), 20)
        notes.warn(f"Beats without a zone were added to the nearest one: {joins}.")
    strays: dict[str, list[str]] = {}
    for area, beat, zone in zip(city.beats, beats, zones, strict=True):
        if zone not in (None, current[beat]):
            strays.setdefault(beat, []).append(area)
    for beat, areas in strays.items():
        notes.warn(
            f"Beat {beat} lies in zones {listing(sorted(votes[beat], key=natural_key))}, and a "
            f"beat must lie in one. It counts as part of zone {current[beat]}, which holds most "
            f"of its areas. To choose otherwise, correct the beat or zone of area {listing(areas)}."
        )
    return current


def _votes(beats: Sequence[str], zones: Sequence[str | None]) -> dict[str, Counter[str]]:
    votes: dict[str, Counter[str]] = {b: Counter() for b in sorted(set(beats), key=natural_key)}
    for beat, zone in zip(beats, zones, strict=True):
        if zone is not None:
            votes[beat][zone] += 1
    return votes
