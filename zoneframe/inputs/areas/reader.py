"""Reads `[areas]`: a city of small areas, and today's beats and zones."""

from collections.abc import Mapping
from pathlib import Path

import attrs

from zoneframe.formats.files import locate
from zoneframe.formats.notes import Notes
from zoneframe.inputs.areas.labels import read_labels
from zoneframe.inputs.areas.nesting import zone_of_each_beat
from zoneframe.inputs.areas.options import AreasTable
from zoneframe.inputs.beats.features import features_of, read_features
from zoneframe.inputs.beats.islands import with_islands, with_nearest_zones
from zoneframe.inputs.beats.places import with_shapes
from zoneframe.inputs.beats.reader import Beats, beats_from
from zoneframe.model.geography.areas import Areas
from zoneframe.model.geography.city import City

__all__ = ["AreasTable", "read_areas", "settle_areas"]


def read_areas(options: AreasTable, folder: Path, notes: Notes) -> Beats:
    path = locate(folder, options.path)
    if options.cell_metres is None:
        features = read_features(options, path, notes)
    else:
        from zoneframe.inputs.areas.cells import lay_cells

        # Over a map of beats, exclude names those beats and not cells.
        kept = options if options.beat is None else attrs.evolve(options, exclude=())
        features = features_of(lay_cells(options, path, notes), kept, notes)
    features = with_shapes(features, options, notes)
    features, beats, zones = read_labels(features, options, folder, notes)
    return attrs.evolve(beats_from(features, zones, options, folder, notes), beats_today=beats)


def settle_areas(
    city: City, areas: Beats, options: AreasTable, notes: Notes
) -> tuple[City, Mapping[str, str] | None, Areas]:
    """The final graph, each beat's zone, and each area's beat. Every level is in one piece."""
    polygons, zones = areas.places.bodies, areas.zones

    def joined(city: City, groups: list[str] | None, level: str) -> City:
        return with_islands(city, groups, options.islands, polygons, areas.barriers, notes, level)

    if areas.beats_today is None:
        if zones is None:
            return joined(city, None, "zone"), None, Areas()
        notes.warn(
            "[areas] gives today's zones and no beats, so there is no plan today to compare with. "
            'To give one, add beat = "COLUMN".'
        )
        settled = with_nearest_zones(city, zones, polygons, notes)
        by_area = dict(zip(city.beats, settled, strict=True))
        return joined(city, None, "zone"), None, Areas(zones=by_area)
    beats = with_nearest_zones(city, areas.beats_today, polygons, notes, "beat")
    city = joined(city, beats, "beat")
    today = Areas(beats=dict(zip(city.beats, beats, strict=True)))
    if zones is None:
        return joined(city, None, "zone"), None, today
    current = zone_of_each_beat(city, beats, zones, polygons, notes)
    return joined(city, [current[beat] for beat in beats], "zone"), current, today
