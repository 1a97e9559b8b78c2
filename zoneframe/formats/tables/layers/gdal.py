"""Reads a staged file through GDAL."""

import codecs
import re
import tempfile
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl
import shapely

from zoneframe.errors import InputError, listing, suggest
from zoneframe.formats import limits
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.layers import kml
from zoneframe.formats.tables.layers.deferring import deferred
from zoneframe.formats.tables.layers.guard import check_content, offline
from zoneframe.formats.tables.layers.layer import Kind, Layer, cut_short
from zoneframe.formats.tables.names import named_in
from zoneframe.formats.tables.source import TableFile
from zoneframe.formats.tables.typed import frame_source
from zoneframe.formats.text import known_encoding

with deferred("pandas", "geopandas", "pyarrow"):
    import pyogrio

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
    if path.suffix in (".kml", ".gml", ".osm"):
        kml.recode(path, name, notes, options.encoding)
    check_content(path, name)
    if path.suffix == ".shp" and not path.with_suffix(".dbf").exists():
        raise InputError(f"{name} has no .dbf file beside it, so no columns. Copy all its parts.")
    if (projection := path.with_suffix(".prj")).exists():  # pyogrio fails on one that is not UTF-8
        projection.write_bytes(projection.read_bytes().decode("ascii", "ignore").encode())
    source = _PREFIXES.get(path.suffix, "") + str(path)
    encoding = options.encoding and known_encoding(options.encoding)
    if (page := path.with_suffix(".cpg")).exists():
        encoding = encoding or _code_page(page.read_bytes(), name, notes)
        page.unlink()
    try:
        with offline(), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about rings and dimensions, which are repaired later
            layers = _layers(source, name, notes, needs, options.layer, kind)
            parts = [_read(source, name, layer, encoding, kind is not None) for layer in layers]
    except InputError:
        raise
    except _FAILURES as error:
        cause = re.split(r"\.?;|\n", str(error))[0].replace(str(path), name)[:200].rstrip(".")
        raise InputError(f"{name} cannot be read: {cause}. Export it again.") from error
    frame = pl.concat([part.frame for part in parts], how="diagonal_relaxed")
    columns = kml.columns_of(frame) if path.suffix == ".kml" else frame.get_columns()
    shapes = None
    if all(part.wkb is not None for part in parts):
        shapes = shapely.from_wkb(np.concatenate([part.wkb for part in parts]), on_invalid="fix")
    height = sum(part.length for part in parts)
    if path.suffix in (".gml", ".osm") and _is_cut_short(path):
        notes.warn(cut_short(name, height))
    return Layer(frame_source(columns, height), shapes, parts[0].crs)


def layer_types(path: Path, name: str) -> dict[str, str]:
    """The kind of shape in each layer of a staged package. It is `None` for a plain table."""
    check_content(path, name)
    try:
        with offline(), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return {str(layer): str(shape) for layer, shape in pyogrio.list_layers(path)}
    except _FAILURES as error:
        raise InputError(f"{name} cannot be read. Export it again.") from error


def without_curves(texts: pl.Series) -> pl.Series:
    """Well-known text with points along its arcs, which Shapely cannot hold."""
    content = texts.to_frame("WKT").with_row_index().write_csv(quote_style="always").encode()
    with offline(), warnings.catch_warnings(), tempfile.TemporaryDirectory() as folder:
        warnings.simplefilter("ignore")  # a shape that cannot be read is reported with its id
        (path := Path(folder, "curves.csv")).write_bytes(content)
        shapes = shapely.from_wkb(pyogrio.raw.read(path)[2], on_invalid="fix")
    return pl.Series(shapely.to_wkt(shapes, rounding_precision=-1).tolist(), dtype=pl.String)


def _code_page(content: bytes, name: str, notes: Notes) -> str | None:
    """A .cpg file gives a name or Windows' number for it: `UTF-8`, `65001`, `ANSI 1252`."""
    text = re.sub(r"[^!-~]", "", content[:100].decode("ascii", "ignore"))
    spelled = re.sub(r"^8859-?(\d+)$|^2859(\d)$", r"iso8859-\1\2", text)
    try:
        return known_encoding(re.sub(r"(?i)^(ansi|oem|windows-?)?(?=\d+$)", "cp", spelled))
    except InputError:
        notes.mention(
            f'{name}: its .cpg file says "{text}", which is no known encoding. '
            "If names look wrong, set encoding."
        )
    return None


def _is_cut_short(path: Path) -> bool:
    """A feature server says so at the start of its answer, and Overpass at the end."""
    with path.open("rb") as file:
        start = file.read(8192)
        file.seek(max(0, path.stat().st_size - 8192))
        end = file.read()
    counts = dict(re.findall(rb'number(Matched|Returned)="(\d{1,18})"', start))
    fewer = len(counts) == 2 and int(counts[b"Returned"]) < int(counts[b"Matched"])
    return fewer or bool(re.search(rb"<remark>\s*runtime error", end))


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
        words = _TYPE_WORDS[kind] if kind else ("None",)  # a table is wanted, and has no shapes
        return named_in(fields, needs), any(word in types[layer] for word in words)

    fits = {layer: fit(layer) for layer in types}
    best = [layer for layer in types if fits[layer] == max(fits.values())]
    if len(best) > 1:
        raise InputError(f"{name} has several layers: {listing(best)}. Set layer to one of them.")
    notes.warn(f'{name} has {len(types)} layers, and "{best[0]}" was read. Set layer to choose.')
    return best


def _read(source: str, name: str, layer: str, encoding: str | None, geometry: bool) -> _Part:
    shapefile = source.endswith((".shp", ".dbf"))
    # Latin-1 keeps every byte, so text is decoded here, where one flaw does not lose the file.
    as_bytes = "ISO-8859-1" if shapefile and encoding else None
    extra = {"WRITE_GFS": "NO"} if source.endswith(".gml") else {}
    if not source.endswith((".osm", ".pbf")):
        count = pyogrio.read_info(source, layer=layer, force_feature_count=True)["features"]
        limits.check_count(name, count, limits.FEATURES, "features")
    meta, ids, wkb, fields = pyogrio.raw.read(
        source, layer=layer, encoding=as_bytes, read_geometry=geometry,
        force_2d=True, datetime_as_string=True, return_fids=True, **extra,
    )  # fmt: skip
    latin = shapefile and (bool(encoding) or meta["encoding"] == "ISO-8859-1")
    decoded = partial(_recoded, encoding=encoding or "utf-8") if latin else str
    columns = {decoded(n): _column(v, decoded) for n, v in zip(meta["fields"], fields, strict=True)}
    if source.endswith((".gpkg", ".gdb", ".sqlite")):
        # The primary key is a column to the user, and no field to GDAL.
        key = pyogrio.read_info(source, layer=layer)["fid_column"]
        columns |= {key: pl.Series(ids)} if key and key not in columns else {}
    return _Part(pl.DataFrame(columns), len(ids), wkb, meta["crs"])


def _column(values: Any, decoded: Callable[[str], str]) -> pl.Series:
    if values.dtype != object:
        return pl.Series(values, nan_to_null=True)
    return pl.Series([v if v is None else decoded(str(v)) for v in values], dtype=pl.String)


def _recoded(text: str, encoding: str) -> str:
    """A DBF file that is not as declared is Windows-1252. A full field can end in mid-letter."""
    if text.isascii():
        return text
    raw = text.encode("latin-1", "replace")
    try:
        decoded = codecs.getincrementaldecoder(encoding)().decode(raw)
    except UnicodeError:
        decoded = ""
    return raw.decode("cp1252", "replace") if decoded.isascii() else decoded
