"""The beats, and how they lie."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from zoneframe.errors import InputError, listing
from zoneframe.model.arrays import Bools, Floats, Ints, floats, ints, optional_floats, settle
from zoneframe.model.geography.outlines import FlatMap
from zoneframe.model.geography.travel import MatrixTravel, Travel
from zoneframe.model.ids import IdIndex


def _ids(names: Iterable[object]) -> tuple[str, ...]:
    return tuple(str(name) for name in names)


def _edges(pairs: ArrayLike) -> Ints:
    ordered = np.sort(ints(pairs).reshape(-1, 2), axis=1)
    return ints(np.unique(ordered[ordered[:, 0] != ordered[:, 1]], axis=0))


@attrs.frozen(eq=False, slots=False, kw_only=True, repr=False)
class City:
    """Beats and their neighbours. Every array follows the order of `beats`."""

    beats: tuple[str, ...] = attrs.field(converter=_ids)
    """Ids. A study file's beats are in natural order, whatever the order of its rows."""
    edges: Ints = attrs.field(converter=_edges)
    """Pairs of neighbouring beats, as positions in `beats`."""
    units: Ints = attrs.field(default=1, converter=ints)
    """Units at home in each beat, or one number for all."""
    travel_minutes: Floats | None = attrs.field(default=None, converter=optional_floats)
    """τ: from a unit at home in the row's beat to a call in the column's."""
    large_travel: Travel | None = None
    """In place of `travel_minutes`, for a city too large for a dense matrix."""
    centroids_km: Floats | None = attrs.field(default=None, converter=optional_floats)
    """East and north of each beat's centre, in a plane projection."""
    area_km2: Floats | None = attrs.field(default=None, converter=optional_floats)
    geometry: NDArray[Any] | None = None
    """A Shapely polygon or multipolygon for each beat, in WGS 84."""
    flat_map: FlatMap | None = None
    """`geometry` in the plane of `centroids_km`, where a reader has it. See `shapes_km`."""
    attributes: Mapping[str, Sequence[Any]] = attrs.field(factory=dict)
    """The other columns of the beats file, such as a neighbourhood or a population."""
    noun: str = "beat"
    """What messages call one of `beats`: "area" in a study that draws beats."""

    def __attrs_post_init__(self) -> None:
        size = len(self.beats)
        if repeated := [beat for beat, count in Counter(self.beats).items() if count > 1]:
            raise InputError(f"City.beats repeats {listing(repeated)}; give each beat once.")
        if self.edges.size and not (self.edges.min() >= 0 and self.edges.max() < size):
            raise InputError(f"City.edges must hold positions in beats, from 0 to {size - 1}.")
        if self.centroids_km is not None and self.centroids_km.shape != (size, 2):
            raise InputError(
                f"City.centroids_km has shape {self.centroids_km.shape}; expected {(size, 2)}."
            )
        settle(self, "units", (size,), spread=True)
        settle(self, "travel_minutes", (size, size))
        settle(self, "area_km2", (size,), spread=True)

    def __repr__(self) -> str:
        return f"City({len(self.beats)} {self.noun}s, {len(self.edges)} edges)"

    @cached_property
    def travel(self) -> Travel | None:
        """Travel times, however they are held."""
        return (
            self.large_travel if self.travel_minutes is None else MatrixTravel(self.travel_minutes)
        )

    @cached_property
    def inside_minutes(self) -> Floats | None:
        """The trip to a call in a unit's own beat, or None for a city without travel times."""
        if self.travel_minutes is not None:
            return floats(self.travel_minutes.diagonal())
        if self.large_travel is None:
            return None
        blocks = np.array_split(np.arange(len(self.beats)), len(self.beats) // 32 + 1)
        return floats(np.hstack([self.large_travel.between(b, b).diagonal() for b in blocks]))

    @property
    def shapes_km(self) -> NDArray[Any] | None:
        """`geometry` in kilometres, in the plane of `centroids_km`, or None without a map."""
        return None if self._flat is None else self._flat.shapes_km

    @cached_property
    def border_km(self) -> Floats | None:
        """The length of the border along each of `edges`, or None for a city without a map.

        It is 0 for neighbours that share no border, such as the ends of a bridge.
        """
        return None if self._flat is None else floats(self._flat.border_km(self.edges))

    @cached_property
    def _flat(self) -> FlatMap | None:
        if self.geometry is None:
            return None
        return self.flat_map or FlatMap.of(np.asarray(self.geometry), self.centroids_km)

    def index(self, beat: object) -> int:
        """The position of a beat, forgiving case, padding and lost leading zeros."""
        return self._index(beat)

    @cached_property
    def _index(self) -> IdIndex:
        return IdIndex(self.beats, self.noun)

    @cached_property
    def neighbours(self) -> tuple[tuple[int, ...], ...]:
        """For each beat, the positions of its neighbours in rising order."""
        found: list[list[int]] = [[] for _ in self.beats]
        for first, second in self.edges.tolist():
            found[first].append(second)
            found[second].append(first)
        return tuple(tuple(sorted(beats)) for beats in found)

    @cached_property
    def distance_km(self) -> Floats | None:
        """Straight-line distance between centroids, or None for a city without them."""
        if self.centroids_km is None:
            return None
        east, north = self.centroids_km.T
        return floats(np.hypot(east[:, None] - east, north[:, None] - north))

    def hops(
        self, sources: Iterable[int], *, through: Bools | None = None, most: int | None = None
    ) -> dict[int, int]:
        """How many borders lie between `sources` and each beat that they reach, nearest first.

        A way enters only the beats that `through` marks, and crosses at `most` so many borders.
        """
        found = dict.fromkeys(map(int, sources), 0)
        queue = list(found)
        for beat in queue:
            if found[beat] == most:
                break
            for near in self.neighbours[beat]:
                if near not in found and (through is None or through[near]):
                    found[near] = found[beat] + 1
                    queue.append(near)
        return found

    def pieces(self, members: Iterable[int]) -> list[list[int]]:
        """The connected pieces of a set of beats, largest first."""
        unseen = set(map(int, members))
        found = []
        while unseen:
            piece = [min(unseen)]
            unseen.remove(piece[0])
            for beat in piece:
                reached = unseen.intersection(self.neighbours[beat])
                unseen -= reached
                piece.extend(reached)
            found.append(sorted(piece))
        return sorted(found, key=len, reverse=True)
