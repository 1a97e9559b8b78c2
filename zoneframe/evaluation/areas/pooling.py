"""Adds areas up into a city of beats and its demand."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from numbers import Real
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.demand import Demand
from zoneframe.model.geography.city import City
from zoneframe.model.geography.dissolve import dissolved


@attrs.frozen(eq=False, slots=False)
class Pooling:
    """Sums and means by beat."""

    labels: Ints
    """Each area's beat."""
    size: int
    calls: Floats

    def total(self, by_area: Floats) -> Floats:
        return np.asarray(np.bincount(self.labels, by_area, self.size), dtype=float)

    def mean(self, by_area: Floats) -> Floats:
        """Weighted by calls. A beat without calls takes the plain mean."""
        return self.total(self.weights * by_area)

    @cached_property
    def weights(self) -> Floats:
        calls = np.where(self.total(self.calls)[self.labels] > 0, self.calls, 1.0)
        return np.asarray(calls / self.total(calls)[self.labels])


def beat_city(areas: City, beats: Sequence[str], pool: Pooling, centres: Ints, units: Ints) -> City:
    """Travel runs from a beat's centre to the mean call of another."""
    first, second = np.sort(pool.labels[areas.edges], axis=1).T
    pairs = np.unique((first * pool.size + second)[first != second])
    travel = centroids = None
    if areas.travel is not None:
        trips = areas.travel.between(centres, np.arange(len(areas.beats))) * pool.weights
        travel = np.array([pool.total(row) for row in trips])
    if areas.centroids_km is not None:
        extent = np.ones(len(areas.beats)) if areas.area_km2 is None else areas.area_km2
        by_extent = attrs.evolve(pool, calls=extent)
        centroids = np.column_stack([by_extent.mean(axis) for axis in areas.centroids_km.T])
    return _BeatCity(
        beats=beats,
        edges=np.column_stack(np.divmod(pairs, pool.size)),
        units=units,
        travel_minutes=travel,
        centroids_km=centroids,
        area_km2=None if areas.area_km2 is None else pool.total(areas.area_km2),
        attributes=_PooledColumns(areas.attributes, pool),
        areas=areas,
        labels=pool.labels,
    )


def beat_demand(demand: Demand, pool: Pooling, posts: Ints) -> Demand:
    """It has no log, whose calls are placed by area."""
    return attrs.evolve(
        demand,
        calls=pool.total(pool.calls),
        hours=None if demand.hours is None else pool.total(demand.hours),
        on_scene_minutes=pool.mean(demand.on_scene_minutes),
        priorities={
            name: _share(pool, share, len(demand.priorities))
            for name, share in demand.priorities.items()
        },
        shifts=[
            attrs.evolve(shift, call_share=_share(pool, shift.call_share, len(posts)), units=units)
            for shift, units in zip(demand.shifts, posts, strict=False)
        ],
        log=None,
    )


def _share(pool: Pooling, share: Floats, parts: int) -> Floats:
    """A draft may leave a beat with no areas, whose shares must still add up to 1."""
    return np.where(pool.total(pool.weights) > 0, pool.mean(share), 1 / parts)


@attrs.frozen(eq=False, slots=False, kw_only=True, repr=False)
class _BeatCity(City):
    """Its shapes are merged only if they are read, because a search draws thousands of these."""

    _areas: City
    _labels: Ints

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        del vars(self)["geometry"]

    @cached_property
    def geometry(self) -> NDArray[Any] | None:
        shapes = self._areas.geometry
        return None if shapes is None else dissolved(shapes, self._labels, len(self.beats))


@attrs.frozen(eq=False)
class _PooledColumns(Mapping[str, Sequence[Any]]):
    """Whole numbers are taken for counts and added up. Other numbers are averaged, and text is
    the commonest in the beat."""

    columns: Mapping[str, Sequence[Any]]
    pool: Pooling

    def __getitem__(self, name: str) -> Sequence[Any]:
        by_beat: list[list[Any]] = [[] for _ in range(self.pool.size)]
        for beat, value in zip(self.pool.labels.tolist(), self.columns[name], strict=True):
            if value is not None and value == value:
                by_beat[beat].append(value)
        known = [value for values in by_beat for value in values]
        if not all(isinstance(value, Real) for value in known):
            return [Counter(each).most_common(1)[0][0] if each else None for each in by_beat]
        counts = all(value % 1 == 0 for value in known)
        return [sum(each) / (1 if counts else len(each)) if each else None for each in by_beat]

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def __len__(self) -> int:
        return len(self.columns)
