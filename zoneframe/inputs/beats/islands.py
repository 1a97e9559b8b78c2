"""Zones in pieces, and beats that wait for a zone."""

from collections.abc import Sequence

import attrs
import numpy as np

from zoneframe.errors import InputError, listing
from zoneframe.formats.maps.layer import Shapes
from zoneframe.formats.notes import Notes
from zoneframe.inputs.beats.adjacency import Edges
from zoneframe.model.arrays import Floats
from zoneframe.model.geography.city import City
from zoneframe.model.ids import natural_key

_SHORTLIST = 50
_ROWS_AT_ONCE = 128


def with_nearest_zones(
    city: City,
    zones: Sequence[str | None],
    polygons: Shapes | None,
    notes: Notes,
    level: str = "zone",
) -> list[str]:
    """Beats join from the edge inward, so that each joins a zone that it touches."""
    settled = {beat: zone for beat, zone in enumerate(zones) if zone is not None}
    unzoned = [beat for beat, zone in enumerate(zones) if zone is None]
    while waiting := [beat for beat in unzoned if beat not in settled]:
        touching = {b: [n for n in city.neighbours[b] if n in settled] for b in waiting}
        choices = [([beat], near) for beat, near in touching.items() if near]
        for beats, others in choices or [(waiting, sorted(settled))]:
            pair = _nearest(city, polygons, beats, others, set())
            assert pair is not None
            settled[pair[0]] = settled[pair[1]]
    if unzoned:
        joins = listing((f"{city.beats[beat]} to {settled[beat]}" for beat in unzoned), 20)
        notes.warn(
            f"{city.noun.title()}s without a {level} were added to the nearest one: {joins}. "
            f'To leave them out, set unzoned = "exclude" under [{city.noun}s].'
        )
    return [settled[beat] for beat in range(len(zones))]


def with_islands(
    city: City,
    zones: Sequence[str] | None,
    policy: str,
    polygons: Shapes | None,
    barriers: Edges,
    notes: Notes,
    level: str = "zone",
) -> City:
    """The city after its `islands` policy. Without a current plan, it counts as one zone."""
    links, table = [], f"[{city.noun}s]"
    members: dict[str, list[int]] = {}
    for beat in range(len(city.beats)):
        members.setdefault(f"{level} {zones[beat]}" if zones else "the city", []).append(beat)
    for whole in sorted(members, key=natural_key):
        pieces = city.pieces(members[whole])
        while len(pieces) > 1:
            piece = pieces.pop()
            names = listing(city.beats[beat] for beat in piece)
            detached = f"{city.noun.title()} {names} is detached from {whole}"
            if policy == "error":
                raise InputError(
                    f'{detached}. Add a pair to links under {table}, or set islands = "link".'
                )
            others = sorted(beat for other in pieces for beat in other)
            pair = _nearest(city, polygons, piece, others, barriers) if policy == "link" else None
            if pair is None:
                notes.warn(f"{detached}, and stays so. A plan must make every {level} contiguous.")
                continue
            links.append(pair)
            next(other for other in pieces if pair[1] in other).extend(piece)
            first, second = (city.beats[beat] for beat in pair)
            notes.warn(
                f"{detached}, so {first} was linked to {second}. "
                f"To choose otherwise, set links or islands under {table}."
            )
    return attrs.evolve(city, edges=[*city.edges.tolist(), *links]) if links else city


def _nearest(
    city: City, polygons: Shapes | None, piece: Sequence[int], others: Sequence[int], barred: Edges
) -> tuple[int, int] | None:
    """The closest pair that no barrier parts: by outline, and then by centre."""
    count, closest = _SHORTLIST + len(barred), []
    for start in range(0, len(piece), _ROWS_AT_ONCE):
        apart = _distances(city, piece[start : start + _ROWS_AT_ONCE], others).ravel()
        near = np.flatnonzero(
            apart <= np.partition(apart, min(count, len(apart)) - 1)[:count].max()
        )
        for place in near[np.argsort(apart[near], kind="stable")[:count]].tolist():
            row, column = divmod(place, len(others))
            closest.append((apart[place], piece[start + row], others[column]))
    closest.sort(key=lambda entry: entry[0])
    pairs = [(a, b) for _, a, b in closest[:count] if (min(a, b), max(a, b)) not in barred]
    if polygons is None:
        return pairs[0] if pairs else None
    return min(pairs, key=lambda p: round(polygons[p[0]].distance(polygons[p[1]])), default=None)


def _distances(city: City, piece: Sequence[int], others: Sequence[int]) -> Floats:
    if city.centroids_km is not None:
        offsets = city.centroids_km[list(piece), None] - city.centroids_km[list(others)]
        return np.asarray(np.hypot(offsets[..., 0], offsets[..., 1]).round(6))
    if city.travel is not None:
        return city.travel.between(np.array(piece), np.array(others))
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    graph = csr_array((np.ones(len(city.edges)), city.edges.T), shape=(len(city.beats),) * 2)
    return np.asarray(dijkstra(graph, directed=False, indices=piece)[:, others])
