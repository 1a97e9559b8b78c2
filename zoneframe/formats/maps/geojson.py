"""Reads GeoJSON without GDAL, which would fetch a CRS that the file links to."""

import json
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
import shapely

from zoneframe.errors import InputError
from zoneframe.formats import limits
from zoneframe.formats.maps.geometries import with_shape
from zoneframe.formats.maps.layer import Kind, Layer
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.source import TableFile
from zoneframe.formats.tables.typed import frame_source
from zoneframe.formats.text import read_copy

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
    if first.get("type") == "Topology" or "geometryType" in first or "fieldAliases" in first:
        from zoneframe.formats.maps.gdal import read_dataset

        copy = path.with_suffix(".topojson" if first.get("type") == "Topology" else ".json")
        if first.get("crs") and first["crs"] != {"type": "name", "properties": {"name": crs}}:
            raise InputError(f"{name} links to its CRS. Export it as GeoJSON or GeoPackage.")
        copy.write_text(text, "utf-8")
        return read_dataset(copy, name, notes, needs, options, kind)
    features = _features(documents, name)
    limits.check_count(name, len(features), limits.FEATURES, "features")
    records = [_record(feature) for feature in features]
    keys = list(dict.fromkeys(key for record in records for key in record))
    limits.check_count(name, len(keys) * len(records), limits.CELLS, "cells")
    columns = [
        pl.Series(_cell(key), [_cell(r.get(key)) for r in records], pl.String) for key in keys
    ]
    shapes = np.full(len(features), None)
    for place, feature in enumerate(features):
        shapes[place] = next((v for v in feature.values() if isinstance(v, shapely.Geometry)), None)
    return Layer(frame_source(columns, len(records)), shapes, crs, lonlat=True)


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


def _features(documents: list[Any], name: str) -> list[dict[str, Any]]:
    """Each document is a collection, a list of records or one feature."""
    features = []
    for document in documents:
        found = document.get("features", [document]) if isinstance(document, dict) else document
        if not isinstance(found, list) or not all(isinstance(each, dict) for each in found):
            raise InputError(f"{name} is JSON, but holds no features. Export it as GeoJSON.")
        features += found
    return features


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
