"""Small input files, and studies that read them."""

import json
from pathlib import Path

import numpy as np
import pyogrio
import shapely

from zoneframe.inputs.study_data import InputTables, read_inputs
from zoneframe.plugin.options import structure

UTM = "EPSG:32616"
ORIGIN = (500_000, 3_730_000)


def square(column, row, size=1000):
    return shapely.box(column * size, row * size, (column + 1) * size, (row + 1) * size)


def write_map(path, shapes, crs=UTM, origin=ORIGIN, options=None, **columns):
    """Shapes are in metres from the origin."""
    moved = shapely.transform(np.array(shapes, dtype=object), lambda xy: xy + origin)
    fields = [
        np.array(v, dtype=object if isinstance(v[0], str) else None) for v in columns.values()
    ]
    keys = {"crs": crs, "geometry_type": "Unknown"} | (options or {})
    pyogrio.raw.write(str(path), shapely.to_wkb(moved), fields, list(columns), **keys)
    return path


def write_geojson(path, shapes, properties, **members):
    features = [
        {"type": "Feature", "properties": row, "geometry": shape and shape.__geo_interface__}
        for shape, row in zip(shapes, properties, strict=True)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", **members, "features": features}))
    return path


class Folder:
    """A study of four beats in a row, a b | c d, whose files and keys a test replaces."""

    def __init__(self, path):
        self.path = Path(path)
        self.write("study.toml", "")
        self.write("beats.csv", "beat,zone\na,1\nb,1\nc,2\nd,2\n")
        self.write("edges.csv", "from,to\na,b\nb,c\nc,d\n")
        self.write("demand.csv", "beat,calls\na,10\nb,20\nc,30\nd,40\n")

    def write(self, name, content):
        (self.path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def map(self, shapes, name="map.gpkg", **columns):
        """The keys of `[beats]` for these shapes, named a, b, c and so on."""
        defaults = {"beat": list("abcdefghijkl"[: len(shapes)]), "zone": ["1"] * len(shapes)}
        write_map(self.path / name, shapes, **defaults | columns)
        return {"path": name, "adjacency": None}

    def read(self, beats=None, demand=None, **others):
        tables = {
            "beats": {"path": "beats.csv", "zone": "zone", "adjacency": "edges.csv"}
            | (beats or {}),
            "demand": {"path": "demand.csv", "on_scene_minutes": 30} | (demand or {}),
        }
        given = {n: {k: v for k, v in keys.items() if v is not None} for n, keys in tables.items()}
        return read_inputs(structure(InputTables, given | others), self.path / "study.toml")


def edges(inputs):
    beats = inputs.city.beats
    return {beats[first] + beats[second] for first, second in inputs.city.edges}


def warned(inputs, text):
    return any(text in warning for warning in inputs.audit.warnings)


def left_out(inputs, role):
    [account] = [account for account in inputs.audit.files if account.role == role]
    return {group.reason: group.rows for group in account.left_out}
