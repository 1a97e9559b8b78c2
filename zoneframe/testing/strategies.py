"""Hypothesis strategies for small cities and what happens in them.

Hypothesis draws the structure. Amounts come from a drawn seed, so that even the simplest example
has uneven beats, on which a wrong formula shows.
"""

from string import ascii_uppercase

import numpy as np
from hypothesis import strategies as st

from zoneframe.api.study import Study
from zoneframe.model.arrays import HOURS_PER_YEAR, Floats, Ints
from zoneframe.model.demand import Demand, Shift
from zoneframe.model.geography.city import City
from zoneframe.model.geography.outlines import FlatMap
from zoneframe.model.options.run_options import RunOptions
from zoneframe.model.records.history import History, Measure
from zoneframe.model.records.period import PERIODS_PER_YEAR, Period
from zoneframe.model.zone import Zone
from zoneframe.testing.partitions import grown_plan

_SEEDS = st.integers(0, 2**32 - 1)
_MEASURES: tuple[Measure, ...] = ("calls", "hours")
_MINUTES_PER_KM = 2.0
_AROUND = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
_KM_PER_DEGREE = np.array([111.32, 110.574])
"""Of longitude and latitude on the equator, where the cities lie."""


@st.composite
def cities(draw: st.DrawFn, min_beats: int = 4, max_beats: int = 9) -> City:
    """Connected cities with beats "1", "2", ... and one or two units in each.

    Each beat has a shape. Its attributes are `name` and `neighbourhood` (text), `population`,
    `renters` and `owners` (residents), `households` and `income`.
    """
    import shapely

    size = draw(st.integers(min_beats, max_beats))
    columns = draw(st.sampled_from((2, 3, 1)))
    rng = np.random.default_rng(draw(_SEEDS))
    cells = np.column_stack(np.divmod(np.arange(size), columns))
    lattice = np.moveaxis(np.indices((size + 1, columns + 1)), 0, -1)
    corners = lattice + rng.uniform(-0.3, 0.3, lattice.shape)
    outlines_km = corners[tuple(np.moveaxis(cells[:, None] + _AROUND, -1, 0))]
    shapes_km = shapely.polygons(outlines_km)
    centroids_km = shapely.get_coordinates(shapely.centroid(shapes_km))
    area_km2 = shapely.area(shapes_km)
    trips_km = _rectilinear(centroids_km) + np.diag(2 / 3 * np.sqrt(area_km2))
    renters, owners = rng.integers(100, 3000, (2, size))
    return City(
        beats=range(1, size + 1),
        edges=np.argwhere(_rectilinear(cells) == 1),
        units=np.where(rng.random(size) < 0.2, 2, 1),
        travel_minutes=_MINUTES_PER_KM * trips_km * rng.uniform(0.9, 1.1, (size, size)),
        centroids_km=centroids_km,
        area_km2=area_km2,
        geometry=shapely.polygons(outlines_km / _KM_PER_DEGREE),
        flat_map=FlatMap(shapes_km),
        attributes={
            "name": tuple(f"Beat {beat + 1}" for beat in range(size)),
            "neighbourhood": tuple(
                ("North", "Centre", "South")[3 * b // size] for b in range(size)
            ),
            "population": tuple((renters + owners).tolist()),
            "renters": tuple(renters.tolist()),
            "owners": tuple(owners.tolist()),
            "households": tuple(((renters + owners) // 2).tolist()),
            "income": tuple(rng.integers(20_000, 90_000, size).tolist()),
        },
    )


@st.composite
def plans(draw: st.DrawFn, city: City, zones: int) -> Ints:
    """Labels that cut a connected city into so many contiguous zones."""
    return grown_plan(city, zones, np.random.default_rng(draw(_SEEDS)))


@st.composite
def zones(draw: st.DrawFn, *, min_beats: int = 1, overloaded: bool = False) -> Zone:
    """Zones of up to six beats, which have a steady state unless `overloaded`."""
    city = draw(cities(min_beats, max(min_beats, 6)))
    demand = draw(_demands(city, overloaded))
    return Zone(
        calls_per_hour=np.asarray(demand.calls) / HOURS_PER_YEAR,
        on_scene_minutes=demand.on_scene_minutes,
        travel_minutes=city.travel_minutes,
        units=city.units,
        priorities=demand.priorities,
        observed_hours=demand.hours,
    )


@st.composite
def histories(draw: st.DrawFn, city: City) -> History:
    """Five or six whole years by year, quarter or month, with mild seasons, growth and noise."""
    first = Period(2015, 0, draw(st.sampled_from(list(PERIODS_PER_YEAR))))
    count = draw(st.integers(5, 6)) * first.seasons
    rng = np.random.default_rng(draw(_SEEDS))
    size, years = len(city.beats), np.arange(count)[:, None] / first.seasons
    swing = rng.normal(0, 0.02, size) * years + 0.15 * np.sin(2 * np.pi * years)
    income = rng.uniform(20, 90, size)
    return History(
        periods=tuple(first + step for step in range(count)),
        rates=rng.uniform(500, 3500, size) * np.exp(swing + rng.normal(0, 0.05, swing.shape)),
        measure=draw(st.sampled_from(_MEASURES)),
        covariates={"income": {0: income}} if draw(st.booleans()) else {},
    )


@st.composite
def studies(
    draw: st.DrawFn, *, max_beats: int = 9, current: bool = True, overloaded: bool = False
) -> Study:
    """Studies with the default plugins and two or three zones, some with priorities or shifts.

    With a `current` plan, its zones are "A", "B" and perhaps "C".
    """
    city = draw(cities(max_beats=max_beats))
    count = draw(st.integers(2, 3))
    names = [ascii_uppercase[label] for label in draw(plans(city, count))]
    return Study(
        city=city,
        demand=draw(_demands(city, overloaded)),
        current=dict(zip(city.beats, names, strict=True)) if current else None,
        options=RunOptions(seed=draw(_SEEDS), zones=count, workers=1),
    )


@st.composite
def _demands(draw: st.DrawFn, city: City, overloaded: bool) -> Demand:
    rng = np.random.default_rng(draw(_SEEDS))
    size = len(city.beats)
    # At these rates every set of beats is steady, or overloaded, so every plan is too.
    calls = city.units * rng.uniform(500, 3500, size) * (200 if overloaded else 1)
    on_scene_minutes = rng.uniform(20, 40, size)
    urgent = rng.uniform(0.1, 0.5, size)
    day = np.arange(168) % 24 < 12
    shifts = (
        Shift(name="day", hours=day, call_share=0.6, units=city.units),
        Shift(name="night", hours=~day, call_share=0.4, units=city.units),
    )
    return Demand(
        calls=calls,
        hours=calls * (on_scene_minutes + 5) / 60 if draw(st.booleans()) else None,
        on_scene_minutes=on_scene_minutes,
        priorities={"1": urgent, "2": 1 - urgent} if draw(st.booleans()) else {},
        shifts=shifts if draw(st.booleans()) else (),
    )


def _rectilinear(points: Floats | Ints) -> Floats:
    return np.asarray(np.abs(points[:, None] - points).sum(axis=2), dtype=float)
