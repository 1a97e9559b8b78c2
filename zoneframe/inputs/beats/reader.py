"""Reads `[beats]`: the city, and its current plan."""

from pathlib import Path

import attrs

from zoneframe.formats.files import locate
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.reader import Table
from zoneframe.inputs.beats.adjacency import Edges
from zoneframe.inputs.beats.columns import attributes_of, units_of
from zoneframe.inputs.beats.features import read_features
from zoneframe.inputs.beats.islands import with_islands, with_nearest_zones
from zoneframe.inputs.beats.neighbours import read_edges
from zoneframe.inputs.beats.options import BeatsTable
from zoneframe.inputs.beats.places import Places, locate_beats, with_shapes
from zoneframe.inputs.beats.zones import read_zones
from zoneframe.inputs.matching import Matcher
from zoneframe.model.city import City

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
