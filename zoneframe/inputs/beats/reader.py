"""Reads `[beats]`: the city, and its current plan."""

from pathlib import Path

import attrs

from zoneframe.formats.files import locate
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.reader import Table
from zoneframe.inputs.beats.adjacency import Edges
from zoneframe.inputs.beats.columns import attributes_of
from zoneframe.inputs.beats.features import Features, read_features
from zoneframe.inputs.beats.islands import with_islands, with_nearest_zones
from zoneframe.inputs.beats.neighbours import read_edges
from zoneframe.inputs.beats.options import BeatsTable
from zoneframe.inputs.beats.places import Places, locate_beats, with_shapes
from zoneframe.inputs.beats.zones import Labels, read_zones
from zoneframe.inputs.matching import Matcher
from zoneframe.model.geography.city import City
from zoneframe.model.geography.outlines import FlatMap

__all__ = ["Beats", "BeatsTable", "beats_from", "read_beats", "settle_plan"]


@attrs.frozen(eq=False, kw_only=True)
class Beats:
    """What the other readers need to know of the beats."""

    city: City
    matcher: Matcher
    places: Places
    table: Table
    """A row of the beats file for each beat."""
    zones: Labels | None
    barriers: Edges
    beats_today: Labels | None = None
    """Where these are small areas, the beat of each."""


def read_beats(options: BeatsTable, folder: Path, notes: Notes) -> Beats:
    features = read_features(options, locate(folder, options.path), notes)
    features, zones = read_zones(with_shapes(features, options, notes), options, folder, notes)
    return beats_from(features, zones, options, folder, notes)


def beats_from(
    features: Features, zones: Labels | None, options: BeatsTable, folder: Path, notes: Notes
) -> Beats:
    notes.account(features.source.account(f"{options.noun}s"))
    matcher = Matcher(features.ids, features.excluded, options.noun)
    places = locate_beats(features, options, notes)
    edges, barriers = read_edges(options, folder, matcher, places, notes)
    city = City(
        beats=features.ids,
        edges=sorted(edges),
        centroids_km=places.centroids_km,
        area_km2=places.area_km2,
        geometry=places.geometry,
        flat_map=_flat_map(places, options.gap_metres),
        noun=options.noun,
        attributes=attributes_of(features.table, options.id),
    )
    return Beats(
        city=city, matcher=matcher, places=places, table=features.table, zones=zones,
        barriers=barriers,
    )  # fmt: skip


def _flat_map(places: Places, gap_metres: float) -> FlatMap | None:
    if places.polygons is None:
        return None
    import shapely

    return FlatMap(shapely.transform(places.polygons, lambda xy: xy / 1000), gap_metres / 1000)


def settle_plan(
    city: City, beats: Beats, options: BeatsTable, notes: Notes
) -> tuple[City, dict[str, str] | None]:
    """The final graph and current plan. It comes after travel, which may say what is nearest."""
    polygons = beats.places.bodies
    zones = None if beats.zones is None else with_nearest_zones(city, beats.zones, polygons, notes)
    city = with_islands(city, zones, options.islands, polygons, beats.barriers, notes)
    return city, None if zones is None else dict(zip(city.beats, zones, strict=True))
