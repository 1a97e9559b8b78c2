"""Reads JSON: tables, GeoJSON, and through GDAL also TopoJSON and Esri JSON.

GDAL is not given GeoJSON, because it fetches a CRS that the file links to, and refuses pages that
are saved one after another.
"""

import json
import re
import warnings
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import polars as pl
import shapely

from zoneframe.errors import InputError
from zoneframe.formats import limits
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.layers.esri import is_esri, straightened
from zoneframe.formats.tables.layers.geometries import with_shape
from zoneframe.formats.tables.layers.layer import Kind, Layer, cut_short
from zoneframe.formats.tables.source import Source, Stored, TableFile
from zoneframe.formats.tables.typed import frame_source
from zoneframe.formats.text import read_copy
from zoneframe.model.arrays import Ints

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_GAP = re.compile(r"[\s\x1e]*")


def read_json(
    path: Path, name: str, notes: Notes, needs: Sequence[str], options: TableFile, kind: Kind | None
) -> Layer:
    """GeoJSON, with one document or a feature a line; also TopoJSON, Esri JSON and records."""
    text = read_copy(path, name, notes, limits.JSON_BYTES, options.encoding)
    documents = _documents(text, name)
    first = documents[0] if isinstance(documents[0], dict) else {}
    crs = _declared_crs(first.get("crs"))
    features = [feature for document in documents for feature in _features(document, name)]
    limits.check_count(name, len(features), limits.FEATURES, "features")
    if _is_cut_short(documents[-1], len(features)):
        notes.warn(cut_short(name, len(features)))
    if first.get("type") == "Topology" or is_esri(first, features):
        from zoneframe.formats.tables.layers.gdal import read_dataset

        copy = path.with_suffix(".topojson" if first.get("type") == "Topology" else ".json")
        if first.get("crs") and first["crs"] != {"type": "name", "properties": {"name": crs}}:
            raise InputError(f"{name} links to its CRS. Export it as GeoJSON or GeoPackage.")
        if copy.suffix == ".json":
            text = json.dumps(first | {"features": [*map(straightened, features)]}, default=str)
        copy.write_text(text, "utf-8")
        return read_dataset(copy, name, notes, needs, options, kind)
    shapes = np.full(len(features), None)
    for place, feature in enumerate(features):
        shapes[place] = next((v for v in feature.values() if isinstance(v, shapely.Geometry)), None)
    return Layer(_source([*map(_record, features)], name), shapes, crs, lonlat=True)


def _documents(text: str, name: str) -> list[Any]:
    limits.check_count(name, text.count("{") // 3, limits.FEATURES, "features")
    limits.check_count(name, text.count(",") + text.count("["), limits.CELLS, "values")
    limits.check_nesting(name, _depth(text))
    # Shapes are built as they are parsed, because lists of coordinates take far more memory.
    decoder = json.JSONDecoder(object_hook=with_shape, strict=False)
    documents, place = [], 0
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            while (gap := _GAP.match(text, place)) and gap.end() < len(text):
                document, place = decoder.raw_decode(text, gap.end())
                documents.append(document)
    except ValueError as error:
        raise InputError(f"{name} is not valid JSON: {error}. Export it again.") from error
    if not documents:
        raise InputError(f"{name} is empty. Export it again.")
    return documents


def _features(document: Any, name: str) -> list[dict[str, Any]]:
    """A collection, one feature, a list of records, or a table by rows or by columns."""
    found = document
    if isinstance(document, dict):
        if isinstance(error := document.get("error"), dict) and "message" in error:
            raise InputError(
                f'{name} holds a server\'s error, "{str(error["message"])[:200]}", and no data. '
                "Download it again."
            )
        found = document["features"] if "features" in document else _rows(document)
    # The Census Bureau's API gives a list of rows, of which the first holds the names.
    if isinstance(found, list) and found and all(isinstance(row, list) for row in found):
        header, *rows = found
        if all(isinstance(key, str) for key in header) and {*map(len, found)} == {len(header)}:
            return [dict(zip(header, row, strict=True)) for row in rows]
    if not isinstance(found, list) or not all(isinstance(each, dict) for each in found):
        raise InputError(f"{name} is JSON, but holds no features or table. Export it again.")
    return found


def _rows(document: dict[str, Any]) -> list[Any]:
    """A table in one of the forms that pandas writes, or else the document as one record."""
    if isinstance(data := document.get("data"), list):
        return [document["columns"], *data] if "columns" in document else data
    columns = list(document.values())
    if not columns or {"properties", "geometry"} & document.keys():
        return [document]
    if all(isinstance(cells, dict) and cells.keys() == columns[0].keys() for cells in columns):
        return [{key: cells[row] for key, cells in document.items()} for row in columns[0]]
    if all(isinstance(cells, list) and len(cells) == len(columns[0]) for cells in columns):
        return [list(document), *map(list, zip(*columns, strict=True))]
    return [document]


def _is_cut_short(last_page: Any, count: int) -> bool:
    """ArcGIS raises a flag, and other feature servers say how many rows they have."""
    if not isinstance(last_page, dict) or "features" not in last_page:
        return False
    flags = (last_page, last_page.get("properties"))
    totals = (last_page.get(key) for key in ("numberMatched", "totalFeatures"))
    return any(isinstance(each, dict) and each.get("exceededTransferLimit") for each in flags) or (
        any(isinstance(total, int) and total > count for total in totals)
    )


def _source(records: list[dict[str, Any]], name: str) -> Source:
    keys = list(dict.fromkeys(key for record in records for key in record))
    limits.check_count(name, len(keys) * len(records), limits.CELLS, "cells")
    columns, stored = [], {}
    for place, key in enumerate(keys):
        values = [record.get(key) for record in records]
        columns.append(pl.Series(_cell(key), [*map(_cell, values)], pl.String))
        floats = pl.Series([isinstance(value, float) for value in values])
        stored[place] = Stored(is_number=partial(_in_rows, floats))
    return attrs.evolve(frame_source(columns, len(records)), stored=stored)


def _in_rows(flags: pl.Series, rows: Ints) -> pl.Series:
    return flags.gather(rows - 1)


def _depth(text: str) -> int:
    outside = _STRING.sub("", text).encode(errors="replace")
    brackets = outside.translate(None, bytes(set(range(256)) - set(b"[]{}")))
    depth = deepest = 0
    for start in range(0, len(brackets), limits.MB):
        opens = np.isin(np.frombuffer(brackets[start : start + limits.MB], np.uint8), list(b"[{"))
        depths = depth + np.cumsum(np.where(opens, 1, -1))
        depth, deepest = int(depths[-1]), max(deepest, int(depths.max()))
        if deepest > limits.NESTING:
            break
    return deepest


def _declared_crs(crs: Any) -> str | None:
    if not crs:
        return None
    properties = crs.get("properties") if isinstance(crs, dict) else {"name": crs}
    if not isinstance(properties, dict):
        return None
    if "href" in properties or "url" in properties:
        code = re.search(r"(?i)epsg\W+(?:0/)?(\d{4,5})\b", json.dumps(properties, default=str))
        return f"EPSG:{code[1]}" if code else None
    return f"EPSG:{properties['code']}" if "code" in properties else _cell(properties.get("name"))


def _record(feature: dict[str, Any]) -> dict[str, Any]:
    if "properties" not in feature and "geometry" not in feature:
        return feature
    properties = feature.get("properties")
    record = dict(properties) if isinstance(properties, dict) else {}
    if "id" in feature and not any(key.lower() == "id" for key in record):
        record["id"] = feature["id"]
    return record


def _cell(value: Any) -> str | None:
    if value is None or isinstance(value, dict | list | shapely.Geometry):
        return None
    if isinstance(value, str):
        return value.encode(errors="replace").decode()  # JSON can spell half a surrogate pair
    return json.dumps(value).removesuffix(".0")
