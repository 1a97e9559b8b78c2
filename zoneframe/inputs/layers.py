"""Further map layers that a study names: barriers, and what is drawn under a map."""

from functools import partial
from pathlib import Path

import attrs

from zoneframe.errors import InputError
from zoneframe.formats.files import locate
from zoneframe.formats.maps.reader import MapFile, read_map
from zoneframe.formats.notes import Notes
from zoneframe.inputs.travel.options import TravelTable
from zoneframe.inputs.travel.osm import is_osm, roads_of
from zoneframe.model.geography.underlay import Features, Underlay

_NAMES = (
    "full name", "full street name", "full street", "street name", "st name", "str name",
    "road name", "rd name", "label", "street", "name",
)  # fmt: skip


@attrs.frozen(kw_only=True)
class LayerFile(MapFile):
    """A layer of lines or polygons."""

    path: str
    """A map in any vector format."""


@attrs.frozen(kw_only=True)
class UnderlayTable(LayerFile):
    """The `[underlay]` table: what maps draw underneath, in place of the streets of `[travel]`."""

    name: str | None = None
    """The column with each feature's name. By default, one with a usual name."""


def underlay_of(
    options: UnderlayTable | None, travel: TravelTable, folder: Path, notes: Notes
) -> Underlay | None:
    """A layer that the study names is read at once too, so that `check` finds its faults."""
    if options is not None:
        path = locate(folder, options.path)
        _read_underlay(path, options, options.name, notes)
        return Underlay(partial(_read_underlay, path.absolute(), options, options.name, Notes()))
    if travel.streets is None:
        return None
    path = locate(folder, travel.streets).absolute()
    return Underlay(partial(_read_underlay, path, travel, None, Notes()))


def _read_underlay(path: Path, options: MapFile, name: str | None, notes: Notes) -> Features:
    import shapely

    from zoneframe.formats.maps.projection import WGS84, transformed

    found = read_map(path, notes, kind="lines", options=options)
    if found.shapes is None:
        raise InputError(f"{path.name} holds no shapes. Name a map of lines or polygons.")
    found = found.without(shapely.is_missing(found.shapes), "no geometry")
    found = roads_of(found) if is_osm(path) else found
    assert found.shapes is not None and found.crs is not None
    column = name or found.table.find(*_NAMES)
    names = [None] * len(found.table) if column is None else found.table.text(column).to_list()
    return Features(transformed(found.shapes, found.crs, WGS84), tuple(names))
