"""A seeded synthetic city of any size, whose true parameters are known."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import pyproj
import shapely
from scipy.cluster.vq import kmeans2
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from zoneframe.api.study import Study
from zoneframe.apps.demo.shapes import Shapes, as_geojson, draw_beats, shared_borders
from zoneframe.model.arrays import HOURS_PER_YEAR, Floats, Ints
from zoneframe.model.demand import Demand
from zoneframe.model.geography.city import City
from zoneframe.model.patrol import PAPER_PATROL, Patrol
from zoneframe.model.records.history import History
from zoneframe.model.records.period import Period

# The middle of Lake Michigan, so that nobody takes the city for a real one.
_PLANE = "+proj=aeqd +lat_0=42.9 +lon_0=-87.05 +datum=WGS84 +units=km"
_EVENING_ROUNDS = 40
_PRIORITY_SHARES = {"1": 0.15, "2": 0.35, "3": 0.5}


@attrs.frozen(eq=False, kw_only=True)
class Town:
    """A synthetic city. `city.travel_minutes` and the fields here are the truth."""

    city: City
    current: Mapping[str, str]
    history: History
    """Expected calls a year."""
    on_scene_minutes: Floats
    priorities: Mapping[str, Floats]
    timezone: str = "America/Chicago"
    patrol: Patrol = PAPER_PATROL
    """The rules by which its calls are dispatched."""

    def study(self, **fields: Any) -> Study:
        """A study of the last year, in memory."""
        demand = Demand(
            calls=self.history.rates[-1],
            on_scene_minutes=self.on_scene_minutes,
            period=str(self.history.periods[-1]),
        )
        own = {"city": self.city, "current": self.current, "history": self.history}
        chosen: dict[str, Any] = {**own, "demand": demand, **fields}
        return Study(**chosen)

    def write_map(self, path: Path) -> None:
        """GeoJSON with the columns `beat` and `zone`."""
        assert self.city.geometry is not None
        columns = [{"beat": beat, "zone": self.current[beat]} for beat in self.city.beats]
        path.write_text(as_geojson(self.city.geometry, columns), encoding="utf-8")

    def write_totals(self, path: Path) -> None:
        """A table of `beat,year,calls`."""
        rows = [
            f"{beat},{period},{calls:.0f}\n"
            for period, rates in zip(self.history.periods, self.history.rates, strict=True)
            for beat, calls in zip(self.city.beats, rates, strict=True)
        ]
        path.write_text("beat,year,calls\n" + "".join(rows), encoding="utf-8")


def make_town(
    beats: int = 30,
    zones: int = 5,
    *,
    years: range = range(2021, 2025),
    utilization: float = 0.3,
    patrol: Patrol = PAPER_PATROL,
    seed: int = 0,
) -> Town:
    """A city with contiguous zones that growth has put out of balance.

    `utilization` is about the share of the last year that the average unit spends on calls.
    """
    rng = np.random.default_rng(seed)
    shapes = draw_beats(beats, rng)
    labels = _zones(shapes, zones, rng)
    order = np.lexsort((-_centres(shapes)[:, 1], labels))
    shapes, labels = shapes[order], labels[order]
    centres, area_km2 = _centres(shapes), shapely.area(shapes)
    ids = _beat_ids(labels)

    on_scene_minutes = 40 * np.exp(0.12 * _field(centres, rng))
    rates = _rates(centres, len(years), rng)
    hours = rates[-1] * (on_scene_minutes + 5) / 60
    rates *= utilization * HOURS_PER_YEAR / hours.mean()
    odds = {
        name: share * np.exp(0.15 * _field(centres, rng))
        for name, share in _PRIORITY_SHARES.items()
    }
    return Town(
        city=City(
            beats=ids,
            edges=shared_borders(shapes),
            travel_minutes=_travel_minutes(centres, area_km2, rng),
            centroids_km=centres,
            area_km2=area_km2,
            geometry=_in_degrees(shapes),
        ),
        current={beat: str(label + 1) for beat, label in zip(ids, labels, strict=True)},
        history=History(periods=tuple(map(Period, years)), rates=rates),
        on_scene_minutes=on_scene_minutes,
        priorities={name: each / sum(odds.values()) for name, each in odds.items()},
        patrol=patrol,
    )


def _centres(shapes: Shapes) -> Floats:
    return np.asarray(shapely.get_coordinates(shapely.centroid(shapes)))


def _zones(shapes: Shapes, count: int, rng: np.random.Generator) -> Ints:
    """Each beat joins the nearest seat along the graph, which keeps every zone in one piece."""
    centres, edges = _centres(shapes), shared_borders(shapes)
    seats: list[int] = []
    for middle in kmeans2(centres, count, iter=20, minit="++", seed=rng)[0]:
        by_distance = np.argsort(np.hypot(*(centres - middle).T))
        seats.append(next(beat for beat in by_distance if beat not in seats))
    seats.sort(key=lambda beat: -centres[beat, 1])
    lengths = np.hypot(*(centres[edges[:, 0]] - centres[edges[:, 1]]).T)
    graph = coo_array((lengths, tuple(edges.T)), shape=(len(shapes), len(shapes)))
    km = dijkstra(graph, directed=False, indices=seats)
    wanted = len(shapes) / count * rng.uniform(0.85, 1.15, count)
    labels: Ints = km.argmin(axis=0)
    for _ in range(_EVENING_ROUNDS):  # a handicap on each large zone's distances evens out sizes
        km += 0.3 * (np.bincount(labels) / wanted - 1)[:, None]
        if len(set(km.argmin(axis=0))) == count:
            labels = km.argmin(axis=0)
    return labels


def _beat_ids(labels: Ints) -> list[str]:
    """101, 102, ... 201, ..., for labels in rising order."""
    numbers = np.arange(len(labels)) - np.searchsorted(labels, labels) + 1
    width = max(2, len(str(numbers.max())))
    return [f"{label + 1}{number:0{width}}" for label, number in zip(labels, numbers, strict=True)]


def _field(centres: Floats, rng: np.random.Generator) -> Floats:
    """Noise of unit variance that is alike within a few kilometres."""
    waves = 24
    phases = centres @ rng.normal(0, 1 / 3, (2, waves)) + rng.uniform(0, 2 * np.pi, waves)
    return np.asarray(np.cos(phases).sum(axis=1) * np.sqrt(2 / waves))


def _rates(centres: Floats, years: int, rng: np.random.Generator) -> Floats:
    """Calls by year and beat, up to a factor."""
    size = len(centres)
    level = 0.15 * _field(centres, rng) + rng.normal(0, 0.2, size)
    growth = 0.02 + 0.025 * _field(centres, rng)
    shocks = [0.015 * _field(centres, rng) + rng.normal(0, 0.01, size) for _ in range(years)]
    return np.asarray(np.exp(level + np.cumsum(growth + np.array(shocks), axis=0)))


def _travel_minutes(centres: Floats, area_km2: Floats, rng: np.random.Generator) -> Floats:
    """A minute to set out, then a street grid at 36 km/h, with slow and fast districts."""
    km = np.abs(centres[:, None] - centres).sum(axis=2)
    np.fill_diagonal(km, 2 / 3 * np.sqrt(area_km2))
    slowness = np.exp(0.06 * _field(centres, rng))
    return np.asarray(1 + km / 36 * 60 * np.outer(slowness, slowness))


def _in_degrees(shapes: Shapes) -> Shapes:
    project = pyproj.Transformer.from_crs(_PLANE, "EPSG:4326", always_xy=True).transform
    return np.asarray(
        shapely.transform(shapes, lambda xy: np.round(np.column_stack(project(*xy.T)), 6))
    )
