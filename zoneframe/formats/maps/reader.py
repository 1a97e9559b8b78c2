"""The one map reader: any vector format, or a table with or without a column of shapes."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import attrs
import numpy as np
import polars as pl

from zoneframe.formats.maps.layer import Shapes
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.layers.layer import Kind
from zoneframe.formats.tables.layers.staging import is_map_format, read_layer
from zoneframe.formats.tables.names import check_names
from zoneframe.formats.tables.reader import Table, TableFile, read_table, table_of
from zoneframe.model.arrays import Bools

if TYPE_CHECKING:
    import pyproj

__all__ = ["Map", "MapFile", "is_map_format", "read_map"]

_CURVES = "CURVEPOLYGON|MULTISURFACE|MULTICURVE|COMPOUNDCURVE|CIRCULARSTRING"
_WKT = rf"(?i)^(SRID=\d+;)?((MULTI)?(POLYGON|LINESTRING)|{_CURVES})\s*Z?M?\s*\("
_WKB = r"(?i)^(01|00000)0[2356][0-9a-f]{60,}$"
_SRID = r"(?i)^SRID=(\d+);"
_SAMPLE_ROWS = 20
_PLAIN = TableFile()


@attrs.frozen(kw_only=True)
class MapFile(TableFile):
    """The keys of every table of a study that names a map."""

    crs: str | None = None
    """The coordinate system of a file that lacks one, such as `EPSG:2240`."""


@attrs.frozen(eq=False)
class Map:
    table: Table
    """A row for each feature."""
    shapes: Shapes | None
    """Flat and not yet repaired, with None for a feature without one. None for a plain table."""
    crs: "pyproj.CRS | None"

    def without(self, unwanted: Bools, reason: str, name: str | None = None) -> "Map":
        shapes = None if self.shapes is None else self.shapes[~unwanted]
        return Map(self.table.without(unwanted, reason, name), shapes, self.crs)


def read_map(
    path: Path,
    notes: Notes,
    needs: Sequence[str] = (),
    *,
    kind: Kind = "polygons",
    crs: str | None = None,
    options: TableFile = _PLAIN,
    geometry: bool = True,
) -> Map:
    """Read a map's features.

    Args:
        needs: Columns that it must have. With `kind`, they choose among several layers.
        crs: For a file that declares none.
        geometry: False gives the attributes alone, and asks for no CRS.
    """
    declared, lonlat = None, False
    if isinstance(options, MapFile):
        crs = options.crs
    if is_map_format(path):
        layer = read_layer(path, notes, needs, options, kind)
        table = attrs.evolve(table_of(layer.source, path.name, notes), decimal=options.decimal)
        shapes, declared, lonlat = layer.shapes, layer.crs, layer.lonlat
        check_names(needs if len(table) else (), table.header, path.name, notes)
    else:
        table = read_table(path, notes, needs, options=options, ids=None)
        table, shapes, declared = _shape_column(table)
    if shapes is None or not geometry:
        return Map(table, None, None)

    import shapely

    from zoneframe.formats.maps.projection import placed

    points, owners = shapely.get_coordinates(shapes, return_index=True)
    usable = ~shapely.is_empty(shapes) & ~shapely.is_missing(shapes)
    usable[owners[~np.isfinite(points).all(axis=1)]] = False
    if not usable.any():
        return Map(table, None, None)
    shapes = shapely.force_2d(shapes)
    shapes[~usable] = None
    return Map(table, *placed(shapes, declared, crs, lonlat, path.name, notes))


def _shape_column(table: Table) -> tuple[Table, Shapes | None, str | None]:
    """The other columns, the shapes and their CRS.

    Open-data portals export maps as CSV with well-known text, and GeoParquet holds binary.
    """
    for column, cells in table.cells.items():
        first = cells.drop_nulls()[:_SAMPLE_ROWS]
        is_text, is_binary = (first.str.contains(form).any() for form in (_WKT, _WKB))
        if is_text or is_binary:
            import shapely

            # GEOS recurses through nested collections, so they are not passed to it.
            cells = cells.set(~cells.str.contains(_WKT if is_text else _WKB).fill_null(False), None)
            cells = cells.str.replace(_SRID, "")
            if (curved := cells.str.contains(f"(?i)^({_CURVES})").fill_null(False)).any():
                from zoneframe.formats.tables.layers.gdal import without_curves

                cells = cells.scatter(curved.arg_true(), without_curves(cells.filter(curved)))
            texts = cells.to_numpy()
            shapes = (shapely.from_wkt if is_text else shapely.from_wkb)(texts, on_invalid="fix")
            others = pl.DataFrame([each for each in table.frame if each.name != column])
            codes = first.str.extract(_SRID).drop_nulls()
            crs = f"EPSG:{codes[0]}" if len(codes) else None
            return attrs.evolve(table, frame=others), shapes, crs
    return table, None, None
