"""Reads `[beats]`: the city, and its current plan."""

from pathlib import Path

import attrs

from zoneframe.io.beats.adjacency import Edges
from zoneframe.io.beats.columns import attributes_of, units_of
from zoneframe.io.beats.features import read_features
from zoneframe.io.beats.islands import with_islands, with_nearest_zones
from zoneframe.io.beats.neighbours import read_edges
from zoneframe.io.beats.options import BeatsTable
from zoneframe.io.beats.places import Places, locate_beats, with_shapes
from zoneframe.io.beats.zones import read_zones
from zoneframe.io.files import locate
from zoneframe.io.matching import Matcher
from zoneframe.io.notes import Notes
from zoneframe.io.tables import Table
from zoneframe.values.city import City

__all__ = ["Beats", "BeatsTable", "read_beats", "settle_plan"]


@attrs.frozen(eq=False, kw_only=True)
class Beats:
    """What the other readers need to know of the beats."""

    city: City
    matcher: Matcher
    places: Places
    table: Table
    """A row of the beats file for each beat."""
    zones: list[str | None] | None
    barriers: Edges


def read_beats(options: BeatsTable, folder: Path, notes: Notes) -> Beats:
    features = read_features(options, locate(folder, options.path), notes)
    features, zones = read_zones(with_shapes(features, options, notes), options, folder, notes)
    notes.account(features.source.account("beats"))
    matcher = Matcher(features.ids, features.excluded)
    places = locate_beats(features, options, notes)
    edges, barriers = read_edges(options, folder, matcher, places, notes)
    units = options.units
    city = City(
        beats=features.ids,
        edges=sorted(edges),
        units=units_of(features.table, units) if isinstance(units, str) else units,
        centroids_km=places.centroids_km,
        area_km2=places.area_km2,
        geometry=places.geometry,
        attributes=attributes_of(features.table, options.id),
    )
    return Beats(
        city=city, matcher=matcher, places=places, table=features.table, zones=zones,
        barriers=barriers,
    )  # fmt: skip


def settle_plan(
    city: City, beats: Beats, options: BeatsTable, notes: Notes
) -> tuple[City, dict[str, str] | None]:
    """The final graph and current plan. It comes after travel, which may say what is nearest."""
    polygons = beats.places.polygons
    zones = None if beats.zones is None else with_nearest_zones(city, beats.zones, polygons, notes)
    city = with_islands(city, zones, options.islands, polygons, beats.barriers, notes)
    return city, None if zones is None else dict(zip(city.beats, zones, strict=True))
