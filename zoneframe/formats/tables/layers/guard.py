"""Keeps GDAL to the one local file that it is given.

GDAL picks a driver by a file's content, and some drivers follow links. So the content must be
what the name says, and free of anything that points elsewhere.
"""

import contextlib
import re
import sqlite3
import threading
from collections.abc import Iterator
from pathlib import Path
from xml.parsers import expat

from zoneframe.errors import InputError
from zoneframe.formats import limits
from zoneframe.formats.tables.layers.deferring import deferred

with deferred("pandas", "geopandas", "pyarrow"):
    import pyogrio

_MAGIC = {
    ".shp": rb"\x00\x00\x27\x0a",
    ".dbf": rb"[\x02-\x05\x30-\x32\x43\x63\x83\x8b\x8e\xcb\xf5\xfb].[\x00-\x0c][\x00-\x1f]",
    ".gpkg": rb"SQLite format 3\x00",
    ".sqlite": rb"SQLite format 3\x00",
    ".fgb": rb"fgb",
    ".pbf": rb"\x00\x00.{4}OSMHeader",
    ".tab": rb"(?i)\s*!table",
    ".mif": rb"(?i)\s*version",
}
_XML_ROOTS = {".kml": "kml|Document|Folder", ".osm": "osm", ".gml": r"(?!OGR|VRT|GDAL|.*Capab).*"}
_POINTERS = (
    rb"ogrvrtdatasource", rb"ogrwfsdatasource", rb"wfs_capabilities", rb"gdal_streamed_alg",
    rb"isseamless", rb"open\s+table",
)  # fmt: skip
"""Each is looked for alone and in lower case, which is twenty times as fast as one pattern."""
_SETTINGS = {
    "CPL_VSIL_CURL_ALLOWED_FILENAME": "none",
    "GML_DOWNLOAD_SCHEMA": "NO",
    "GML_DOWNLOAD_WFS_SCHEMA": "NO",
    "GML_SKIP_RESOLVE_ELEMS": "ALL",
    "LIBKML_EXTERNAL_STYLE": "NO",
    "OGR_SQLITE_STATIC_VIRTUAL_OGR": "NO",
    "OSM_USE_CUSTOM_INDEXING": "NO",  # it needs nodes in order, and Overpass gives them in none
    "SHAPE_RESTORE_SHX": "YES",
}
_lock = threading.Lock()


@contextlib.contextmanager
def offline() -> Iterator[None]:
    """GDAL's settings belong to the process, so they are put back afterwards."""
    with _lock:
        before = {key: pyogrio.get_gdal_config_option(key) for key in _SETTINGS}
        pyogrio.set_gdal_config_options(_SETTINGS)
        try:
            yield
        finally:
            pyogrio.set_gdal_config_options(before)


def check_content(path: Path, name: str) -> None:
    if path.is_dir():
        return
    with path.open("rb") as file:
        start = file.read(limits.MB)
    lowered = start.lower()
    if any(re.search(pointer, lowered) for pointer in _POINTERS):
        raise _points_elsewhere(name)
    if path.suffix in _XML_ROOTS:
        _check_xml(path, name)
    elif path.suffix in _MAGIC and not re.match(_MAGIC[path.suffix], start, re.DOTALL):
        raise _not_as_named(path, name)
    # A shapefile gives its length in words of two bytes, and GDAL drops the shapes that it lacks.
    if path.suffix == ".shp" and 2 * int.from_bytes(start[24:28]) > path.stat().st_size:
        raise InputError(f"{name} is cut short, and lacks its last shapes. Copy it again.")
    if start.startswith(b"SQLite"):
        _check_database(path, name)


def _points_elsewhere(name: str) -> InputError:
    return InputError(
        f"{name} points to other files or to the network, which a study does not follow. "
        "Export the data itself as GeoPackage or GeoJSON."
    )


def _not_as_named(path: Path, name: str, cause: str = "") -> InputError:
    return InputError(f"{name} is not a valid {path.suffix} file{cause}. Export it again.")


def _check_xml(path: Path, name: str) -> None:
    depth = 0

    def opened(tag: str, attributes: object) -> None:
        nonlocal depth
        if depth == 0 and not re.fullmatch(_XML_ROOTS[path.suffix], tag.rpartition(":")[2]):
            raise _not_as_named(path, name)
        depth += 1
        limits.check_nesting(name, depth)

    def closed(tag: str) -> None:
        nonlocal depth
        depth -= 1

    def declared(*_: object) -> None:
        raise InputError(
            f"{name} has a DOCTYPE, whose entities can point to other files or grow without "
            "limit. Remove it, or export the map again."
        )

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.StartDoctypeDeclHandler = declared
    try:
        with path.open("rb") as file:
            parser.ParseFile(file)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise _not_as_named(path, name, f" ({error})") from error


def _check_database(path: Path, name: str) -> None:
    """Virtual tables can open other files, and a recursive view need never end."""
    try:
        with contextlib.closing(sqlite3.connect(path)) as database:
            definitions = [str(sql) for (sql,) in database.execute("SELECT sql FROM sqlite_master")]
    except (sqlite3.Error, UnicodeError) as error:
        raise _not_as_named(path, name, f" ({error})") from error
    risky = r"(?is)Virtual(OGR|Shape|Text|Dbf|XL|GeoJSON|Postgres)|\bogr_(geocode|datasource)"
    endless = r"(?is)^CREATE\s+VIEW.*\bWITH\b"
    if any(re.search(risky, sql) or re.search(endless, sql) for sql in definitions):
        raise _points_elsewhere(name)
