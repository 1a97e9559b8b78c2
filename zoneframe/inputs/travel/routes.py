"""The quickest way by street between the centres of beats."""

from collections.abc import Sequence
from pathlib import Path

import attrs
import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components, dijkstra

from zoneframe.errors import InputError, listing
from zoneframe.formats.maps.layer import Shapes
from zoneframe.formats.notes import Notes, counted
from zoneframe.inputs.beats.reader import Beats
from zoneframe.inputs.travel.distance import inside_km
from zoneframe.inputs.travel.hubs import HubTravel
from zoneframe.inputs.travel.known import Known
from zoneframe.inputs.travel.network import FREEWAY_KMH, Stops, graph_of, junctions, stops_at
from zoneframe.inputs.travel.options import TravelTable
from zoneframe.inputs.travel.streets import Streets, read_streets
from zoneframe.model.arrays import Bools, Floats, Ints
from zoneframe.model.geography.travel import MatrixTravel, Travel

_STRAY_SHARE = 0.1
"""A detached part of the network is a fragment below this share of the largest part's length."""
_LEAST_REACH_METRES = 250.0
_SOURCES_AT_ONCE = 32
_MOST_SOURCES = 1_000
"""Past this many places, hubs are quicker than a search from each."""


@attrs.frozen(eq=False)
class StreetTravel:
    """From a centre to its nearest street, along the streets, and on to another centre."""

    driven: Travel
    entries: Ints
    """Each place's position in `driven`."""
    approach_minutes: Floats
    """NaN for a place with no street."""

    def between(self, origins: Ints, destinations: Ints) -> Floats:
        minutes = self.driven.between(self.entries[origins], self.entries[destinations])
        minutes += self.approach_minutes[origins, None]
        minutes += self.approach_minutes[destinations]
        return minutes


def street_minutes(path: Path, options: TravelTable, beats: Beats, notes: Notes) -> Known:
    city, plane = beats.city, beats.places.plane
    if plane is None or city.centroids_km is None:
        raise InputError(
            f"[travel] streets needs to know where the {city.noun}s are. "
            f"Give [{city.noun}s] a map, or columns of longitude and latitude."
        )
    streets = read_streets(path, options, plane, notes)
    stops = junctions(streets, options.crossings, notes)
    connected, round_trip = _usable(streets, stops, notes)

    centres, inside = shapely.points(city.centroids_km * 1000), inside_km(city, notes)
    reach = np.maximum(1500 * inside, _LEAST_REACH_METRES)  # the side of a square of its area
    local = (streets.kmh < FREEWAY_KMH) & ~streets.raised
    doors = _doors(streets, centres, reach, (round_trip & local, round_trip, connected))
    served = np.flatnonzero(doors >= 0)
    if not served.size:
        raise InputError(
            f"{path.name}: no street lies near any {city.noun}. "
            "Check the file, and crs under [travel]."
        )
    if served.size < len(doors):
        names = listing(np.array(city.beats)[doors < 0])
        notes.warn(f"{path.name}: no connected street lies near the centre of {city.noun} {names}.")

    lines = streets.lines[doors[served]]
    entries = shapely.line_interpolate_point(
        lines, shapely.line_locate_point(lines, centres[served])
    )
    graph, nodes, positions = graph_of(streets, stops + stops_at(streets, doors[served], entries))
    nodes = nodes[-len(served) :]
    driven: Travel
    if len(nodes) > _MOST_SOURCES:
        driven = HubTravel.of(graph, positions, nodes)
    else:
        batches = np.array_split(nodes, -(-len(nodes) // _SOURCES_AT_ONCE))
        minutes = np.vstack([dijkstra(graph, indices=batch)[:, nodes] for batch in batches])
        driven = MatrixTravel(np.where(np.isinf(minutes), np.nan, minutes))

    kmh = _local_kmh(streets, centres, reach / 2, doors, options.speed_kmh)
    approach = np.full(len(doors), np.nan)
    approach[served] = shapely.distance(centres[served], entries) * 0.06 / kmh[served]
    travel = StreetTravel(driven, (np.cumsum(doors >= 0) - 1).clip(0), approach)
    return Known(travel=travel, inside_minutes=inside * 60 / kmh, name=path.name, lack="route")


def _usable(streets: Streets, stops: Stops, notes: Notes) -> tuple[Bools, Bools]:
    """The lines that are no fragments, and those of them that a car can both reach and leave."""
    graph, nodes, _ = graph_of(streets, stops)
    starts, ends = nodes[: 2 * len(streets.lines)].reshape(2, -1)
    length = shapely.length(streets.lines)
    parts = connected_components(graph, connection="weak")[1]
    sizes = np.bincount(parts[starts], length)
    connected = sizes[parts[starts]] >= _STRAY_SHARE * sizes.max()
    loops = connected_components(graph, connection="strong")[1]
    inner = loops[starts] == loops[ends]
    loop_sizes = np.bincount(loops[starts], length * inner)
    round_trip = connected & inner & (loop_sizes[loops[starts]] >= _STRAY_SHARE * sizes.max())

    table = streets.table
    stray = np.bincount(streets.features, connected, len(table)) == 0
    if stray.any():
        notes.mention(
            f"{table.name}: left out {counted(int(stray.sum()), 'street')} in stray fragments "
            "that do not reach the network."
        )
    notes.account(table.without(stray, "a stray fragment").account("streets"))
    return connected, round_trip


def _doors(streets: Streets, centres: Shapes, reach: Floats, choices: Sequence[Bools]) -> Ints:
    """Each centre's nearest line of the first choice that has one within reach, or else -1."""
    doors = np.full(len(centres), -1)
    for choice in choices:
        lines, waiting = np.flatnonzero(choice), np.flatnonzero(doors < 0)
        if lines.size and waiting.size:
            tree = shapely.STRtree(streets.lines[lines])
            (beat, line), metres = tree.query_nearest(
                centres[waiting], return_distance=True, all_matches=False
            )
            near = metres <= reach[waiting[beat]]
            doors[waiting[beat[near]]] = lines[line[near]]
    return doors


def _local_kmh(
    streets: Streets, centres: Shapes, radius: Floats, doors: Ints, otherwise: float
) -> Floats:
    """The mean speed of the streets around each centre, by length."""
    beat, line = shapely.STRtree(streets.lines).query(centres, "dwithin", radius)
    slow = streets.kmh[line] < FREEWAY_KMH
    beat, line = beat[slow], line[slow]
    length = shapely.length(streets.lines[line])
    hours = np.bincount(beat, length / streets.kmh[line], len(centres))
    kmh = np.where(doors >= 0, streets.kmh[doors], otherwise)
    return np.divide(np.bincount(beat, length, len(centres)), hours, out=kmh, where=hours > 0)
