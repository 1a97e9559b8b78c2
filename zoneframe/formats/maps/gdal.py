"""Reads a staged file through GDAL."""

import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl
import pyogrio
import shapely

from zoneframe.errors import InputError, listing, suggest
from zoneframe.formats import limits
from zoneframe.formats.maps import kml
from zoneframe.formats.maps.guard import check_content, offline
from zoneframe.formats.maps.layer import Kind, Layer
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.names import named_in
from zoneframe.formats.tables.source import TableFile, as_text
from zoneframe.formats.tables.typed import frame_source
from zoneframe.formats.text import known_encoding

_FAILURES = (RuntimeError, ValueError, OverflowError, LookupError, UnboundLocalError)
_PREFIXES = {".topojson": "TopoJSON:", ".json": "ESRIJSON:"}
_TYPE_WORDS = {"polygons": ("Polygon", "Surface"), "lines": ("Line", "Curve")}


class _Part(NamedTuple):
    frame: pl.DataFrame
    length: int
    wkb: Any
    crs: str | None


def read_dataset(
    path: Path, name: str, notes: Notes, needs: Sequence[str], options: TableFile, kind: Kind | None
) -> Layer:
    if path.suffix == ".kml":
        kml.recode(path, name, notes, options.encoding)
    check_content(path, name)
    if path.suffix == ".shp" and not path.with_suffix(".dbf").exists():
        raise InputError(f"{name} has no .dbf file beside it, so no columns. Copy all its parts.")
    if (projection := path.with_suffix(".prj")).exists():  # pyogrio fails on one that is not UTF-8
        projection.write_bytes(projection.read_bytes().decode("ascii", "ignore").encode())
    source = _PREFIXES.get(path.suffix, "") + str(path)
    encoding = options.encoding and known_encoding(options.encoding)
    try:
        with offline(), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about rings and dimensions, which are repaired later
            layers = _layers(source, name, notes, needs, options.sheet, kind)
            parts = [_read(source, name, layer, encoding, kind is not None) for layer in layers]
    except InputError:
        raise
    except _FAILURES as error:
        cause = re.split(r"\.?;|\n", str(error))[0].replace(str(path), name)[:200].rstrip(".")
        raise InputError(f"{name} cannot be read: {cause}. Export it again.") from error
    frame = pl.concat([part.frame for part in parts], how="diagonal")
    columns = kml.columns_of(frame) if path.suffix == ".kml" else frame.get_columns()
    shapes = None
    if all(part.wkb is not None for part in parts):
        shapes = shapely.from_wkb(np.concatenate([part.wkb for part in parts]), on_invalid="fix")
    return Layer(frame_source(columns, sum(part.length for part in parts)), shapes, parts[0].crs)


def _layers(
    source: str,
    name: str,
    notes: Notes,
    needs: Sequence[str],
    wanted: str | None,
    kind: Kind | None,
) -> list[str]:
    types = {str(layer): str(shape) for layer, shape in pyogrio.list_layers(source)}
    if not types:
        raise InputError(f"{name} holds no features. Export it again.")
    if wanted is not None and len(types) > 1:
        if chosen := [layer for layer in types if layer.casefold() == wanted.casefold()]:
            return chosen[:1]
        raise InputError(f'{name} has no layer "{wanted}". {suggest(wanted, types)}')
    if source.endswith((".osm", ".pbf")):
        return ["multipolygons" if kind == "polygons" else "lines"]
    if source.endswith(".kml") or len(types) == 1:  # each KML folder is a layer
        return list(types)

    def fit(layer: str) -> tuple[int, bool]:
        fields = list(pyogrio.read_info(source, layer=layer)["fields"])
        words = _TYPE_WORDS[kind] if kind else ("",)
        return named_in(fields, needs), any(word in types[layer] for word in words)

    fits = {layer: fit(layer) for layer in types}
    best = [layer for layer in types if fits[layer] == max(fits.values())]
    if len(best) > 1:
        raise InputError(f"{name} has several layers: {listing(best)}. Set layer to one of them.")
    notes.warn(f'{name} has {len(types)} layers, and "{best[0]}" was read. Set layer to choose.')
    return best


def _read(source: str, name: str, layer: str, encoding: str | None, geometry: bool) -> _Part:
    shapefile = source.endswith((".shp", ".dbf"))
    undeclared = shapefile and not Path(source).with_suffix(".cpg").exists()
    extra = {"WRITE_GFS": "NO"} if source.endswith(".gml") else {}
    if not source.endswith((".osm", ".pbf")):
        count = pyogrio.read_info(source, layer=layer, force_feature_count=True)["features"]
        limits.check_count(name, count, limits.FEATURES, "features")
    meta, ids, wkb, fields = pyogrio.raw.read(
        source, layer=layer, encoding=encoding if shapefile else None, read_geometry=geometry,
        force_2d=True, datetime_as_string=True, return_fids=True, **extra,
    )  # fmt: skip
    latin = undeclared and not encoding and meta["encoding"] == "ISO-8859-1"
    columns = {str(n): _column(v, latin) for n, v in zip(meta["fields"], fields, strict=True)}
    if source.endswith((".gpkg", ".gdb", ".sqlite")):
        # The primary key is a column to the user, and no field to GDAL.
        key = pyogrio.read_info(source, layer=layer)["fid_column"]
        columns |= {key: _column(ids, False)} if key and key not in columns else {}
    return _Part(pl.DataFrame(columns), len(ids), wkb, meta["crs"])


def _column(values: Any, latin: bool) -> pl.Series:
    if values.dtype != object:
        return as_text(pl.Series(values))
    texts = [None if value is None else str(value) for value in values]
    return pl.Series(
        [text and _recoded(text) for text in texts] if latin else texts, dtype=pl.String
    )


def _recoded(text: str) -> str:
    """A DBF file that declares no encoding is UTF-8 or Windows-1252, and GDAL says Latin-1."""
    if text.isascii():
        return text
    raw = text.encode("latin-1", "replace")
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("cp1252", "replace")
