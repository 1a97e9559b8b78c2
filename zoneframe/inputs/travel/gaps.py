"""Fills what a table or the streets leave open, and says so."""

import attrs
import numpy as np

from zoneframe.errors import InputError, listing
from zoneframe.formats.notes import Notes, counted
from zoneframe.inputs.travel.distance import by_distance, inside_km, set_inside
from zoneframe.inputs.travel.known import Known, PairTravel
from zoneframe.inputs.travel.options import TravelTable
from zoneframe.model.arrays import Bools, Floats, Ints
from zoneframe.model.geography.city import City
from zoneframe.model.geography.travel import MatrixTravel, Travel

_PROBES = 8
_EXAMPLES = 3


@attrs.frozen(eq=False)
class FilledTravel:
    """Known times, and estimates in their gaps."""

    known: Travel
    estimate: Travel | None
    inside_minutes: Floats

    def between(self, origins: Ints, destinations: Ints) -> Floats:
        minutes = self.known.between(origins, destinations)
        set_inside(minutes, origins, destinations, self.inside_minutes)
        if self.estimate is not None and (gaps := np.isnan(minutes)).any():
            np.copyto(minutes, self.estimate.between(origins, destinations), where=gaps)
        return minutes


def filled(known: Known, city: City, options: TravelTable, dense: bool, notes: Notes) -> Travel:
    """Travel between all places. `dense` says whether a matrix of all pairs is small enough."""
    size, travel = len(city.beats), known.travel
    estimate: Travel | None = None
    if isinstance(travel, PairTravel):
        lacking = size * (size - 1) - travel.minutes.nnz
        cut_off = np.diff(travel.minutes.indptr) == 0
    else:
        cut_off = _cut_off(travel, size)
        lacking = _gaps_at(travel, cut_off)
    if lacking:
        gaps = _gaps(known, city, lacking, cut_off)
        if options.unreachable == "error":
            raise InputError(f'{gaps}. Add them, or set unreachable = "distance" under [travel].')
        estimate = by_distance(city, options.speed_kmh, notes)
        method = f"the rectilinear distance at {options.speed_kmh:g} km/h"
        if estimate is None:
            assert isinstance(travel, PairTravel)  # streets are read only for places on a map
            estimate = _through_others(travel, city, dense, known.name)
            method = f"the quickest way through other {city.noun}s"
        notes.warn(f"{gaps}. They take {method}.")
    whole = FilledTravel(travel, estimate, known.inside_minutes)
    return attrs.evolve(whole, inside_minutes=_inside(known, whole, city, options.speed_kmh, notes))


def _cut_off(travel: Travel, size: int) -> Bools:
    """The places that a car cannot both reach from the main part of the city and leave."""
    every, probes = np.arange(size), np.linspace(0, size - 1, min(size, _PROBES)).astype(np.int64)
    lost = np.isnan(travel.between(probes, every) + travel.between(every, probes).T)
    return np.asarray(lost[lost.sum(axis=1).argmin()])


def _gaps_at(travel: Travel, cut_off: Bools) -> int:
    """How many pairs have no way. Every one of them has an end that is cut off."""
    every, rest, count = np.arange(len(cut_off)), np.flatnonzero(~cut_off), 0
    for block in np.array_split(np.flatnonzero(cut_off), int(cut_off.sum()) // 128 + 1):
        count += int((np.isnan(travel.between(block, every)) & (block[:, None] != every)).sum())
        count += int(np.isnan(travel.between(rest, block)).sum())
    return count


def _gaps(known: Known, city: City, count: int, cut_off: Bools) -> str:
    every = np.arange(len(city.beats))
    examples: list[str] = []
    for origin in every.tolist():
        gaps = np.isnan(known.travel.between(every[[origin]], every)[0]) & (every != origin)
        examples += [f"{city.beats[origin]} to {city.beats[b]}" for b in every[gaps][:_EXAMPLES]]
        if len(examples) >= min(count, _EXAMPLES):
            break
    pairs = f"{counted(count, 'pair')} of {city.noun}s, such as {listing(examples[:_EXAMPLES])}"
    names = listing(np.array(city.beats)[cut_off])
    alone = f", as {city.noun} {names} is cut off from the rest" if names else ""
    return f"{known.name} gives no {known.lack} for {pairs}{alone}"


def _through_others(travel: PairTravel, city: City, dense: bool, name: str) -> Travel:
    from scipy.sparse.csgraph import connected_components, dijkstra

    # All pairs of a large table would make too thick a graph to cut, so ways follow neighbours.
    graph = travel.minutes if dense else travel.along(city.edges)
    parts = connected_components(graph)[1]
    apart = np.flatnonzero(parts != np.bincount(parts).argmax())
    if apart.size:
        main = city.beats[np.setdiff1d(range(len(parts)), apart)[0]]
        raise InputError(
            f"{name} gives no time between {city.noun} {listing(city.beats[b] for b in apart)} "
            f"and the rest of the city, such as {main} to {city.beats[apart[0]]}. Add a row to a "
            f"neighbour, or list the {city.noun} in exclude under [{city.noun}s]."
        )
    if dense:
        return MatrixTravel(dijkstra(graph))
    from zoneframe.inputs.travel.hubs import HubTravel

    # Steps from places far from each other stand in for coordinates.
    steps = [dijkstra(graph, indices=0, unweighted=True)]
    for _ in range(4):
        furthest = int(np.min(steps[1:] or steps, axis=0).argmax())
        steps.append(dijkstra(graph, indices=furthest, unweighted=True))
    positions = np.column_stack([steps[1] - steps[2], steps[3] - steps[4]])
    return HubTravel.of(graph, positions, np.arange(len(parts)))


def _inside(known: Known, travel: Travel, city: City, speed_kmh: float, notes: Notes) -> Floats:
    minutes = known.inside_minutes.copy()
    missing = np.flatnonzero(np.isnan(minutes))
    if not missing.size:
        return minutes
    if city.area_km2 is not None:
        minutes[missing] = inside_km(city, notes)[missing] * 60 / speed_kmh
        method = f"⅔·√area at {speed_kmh:g} km/h"
    else:
        assert isinstance(known.travel, PairTravel)
        nearest = known.travel.nearest_minutes()
        for place in missing[np.isnan(nearest[missing])] if len(minutes) > 1 else []:
            others = np.delete(np.arange(len(minutes)), place)
            nearest[place] = travel.between(others, np.array([place])).min()
        minutes[missing] = np.nan_to_num(nearest[missing]) * 2 / 3
        method = f"two thirds of the time from the nearest {city.noun}"
    names = listing(city.beats[beat] for beat in missing)
    notes.warn(
        f"{known.name} gives no time inside {city.noun} {names}. It is taken to be {method}."
    )
    return minutes
