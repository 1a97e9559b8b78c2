"""Chooses the reader for a map file. GDAL sees only a checked copy, alone in a folder."""

import contextlib
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path, PurePath, PurePosixPath
from typing import IO

import attrs

from zoneframe.errors import InputError, listing
from zoneframe.formats import files, limits, packing
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.layers.layer import Kind, Layer
from zoneframe.formats.tables.source import TableFile

JSON = (".geojson", ".json", ".topojson", ".geojsonl", ".geojsons", ".ndjson", ".jsonl")
SIDECARS = {
    ".shp": (".shx", ".dbf", ".prj", ".cpg"),
    ".gpkg": (".gpkg-wal",),
    ".tab": (".dat", ".map", ".id"),
    ".mif": (".mid",),
    ".dbf": (".cpg",),
}
FORMATS = (*JSON, *SIDECARS, ".kml", ".gml", ".fgb", ".sqlite", ".gdb", ".osm", ".pbf")
_INDIRECT = (".vrt", ".gdalg", ".wfs", ".xml")
_JSON_START = re.compile(rb'(\xef\xbb\xbf)?\s*(\[\s*[\[{]|\{)\s*"')
"""A browser saves the answer of a server under any name, or none."""


def is_map_format(path: Path) -> bool:
    """Whether a file is in a format made for maps. It may still have no geometry."""
    suffix = _suffix(path)
    if suffix == ".zip":
        files.first_bytes(path, limits.TABLE_BYTES)
        with packing.open_archive(path, limits.TABLE_BYTES) as archive:
            return bool(_datasets(packing.members_of(archive)))
    if suffix == ".tab":  # MapInfo's, or text with tabs
        return b"!table" in files.first_bytes(path, limits.TABLE_BYTES)[:20].lower()
    if suffix in (*FORMATS, *_INDIRECT, ".kmz"):
        return True
    start = b"" if path.is_dir() else files.first_bytes(path, limits.TABLE_BYTES)
    return bool(_JSON_START.match(start))


def read_layer(
    path: Path, notes: Notes, needs: Sequence[str], options: TableFile, kind: Kind | None
) -> Layer:
    options = attrs.evolve(options, layer=options.layer or options.sheet)
    if _suffix(path) in _INDIRECT:
        files.first_bytes(path, limits.WHOLE_FILE_BYTES)
        raise InputError(
            f"{path.name} is in a format that can point to other files or to the network, which "
            "a study does not follow. Name the data itself: GeoPackage, GeoJSON or a shapefile."
        )
    with _staged(path, notes, options.layer) as copy:
        try:
            if copy.suffix in JSON:
                from zoneframe.formats.tables.layers.json_layers import read_json

                return read_json(copy, path.name, notes, needs, options, kind)
            from zoneframe.formats.tables.layers.gdal import read_dataset

            return read_dataset(copy, path.name, notes, needs, options, kind)
        except InputError as error:
            raise InputError(str(error).replace(copy.name, path.name)) from error


def layers_in(path: Path) -> dict[str, str]:
    """The kind of shape in each layer of a GeoPackage or geodatabase. Other files have none."""
    from zoneframe.formats.tables.layers.gdal import layer_types

    with _staged(path, Notes(), None) as copy:
        return layer_types(copy, path.name) if copy.suffix in (".gpkg", ".gdb", ".sqlite") else {}


def _suffix(path: PurePath) -> str:
    name = path.name.lower().removesuffix(".gz").removesuffix(".bz2")
    return PurePath(name.replace(".osm.xml", ".osm")).suffix


def _datasets(members: Sequence[PurePosixPath]) -> list[PurePosixPath]:
    """The maps among a zip's files. A .dbf or .json beside them is none."""
    folders = {member.parent for member in members if member.parent.suffix.lower() == ".gdb"}
    found = sorted([*folders, *(member for member in members if member.suffix.lower() in FORMATS)])
    for minor in (".dbf", ".json"):
        found = [member for member in found if member.suffix.lower() != minor] or found
    return found


@contextlib.contextmanager
def _staged(path: Path, notes: Notes, layer: str | None) -> Iterator[Path]:
    """A copy under a plain name, so that no part of a user's path means anything to GDAL."""
    limit = limits.WHOLE_FILE_BYTES
    # Windows cannot delete a copy that GDAL or a virus scanner still holds open.
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        files.readable(path.name),
    ):
        if path.is_dir() or not files.first_bytes(path, limit).startswith(packing.ZIP_MAGIC):
            beside = sorted((path if path.is_dir() else path.parent).iterdir())

            def opened(file: PurePath) -> contextlib.AbstractContextManager[IO[bytes]]:
                files.first_bytes(Path(file), limit)
                notes.hash(Path(file))
                return packing.open_bytes(Path(file), limit)

            copy = _copy(path, beside, opened, Path(folder))
        else:
            with packing.open_archive(path, limit) as archive:
                members = packing.members_of(archive)
                main = _chosen(path.name, members, layer)
                copy = _copy(
                    main, members, lambda m: packing.open_member(archive, PurePosixPath(m)),
                    Path(folder),
                )  # fmt: skip
            notes.hash(path)
        yield copy


def _chosen(name: str, members: Sequence[PurePosixPath], layer: str | None) -> PurePosixPath:
    datasets = _datasets(members)
    if len(datasets) > 1 and layer is not None:
        named = [d for d in datasets if layer.casefold() in (d.stem.casefold(), str(d).casefold())]
        datasets = named or datasets
    if len(datasets) == 1:
        return datasets[0]
    if not datasets:
        raise InputError(f"{name} holds no map, only {listing(members)}. Unpack it first.")
    raise InputError(f"{name} holds several maps: {listing(datasets)}. Set layer to one of them.")


def _copy(
    main: PurePath,
    beside: Sequence[PurePath],
    opened: Callable[[PurePath], contextlib.AbstractContextManager[IO[bytes]]],
    folder: Path,
) -> Path:
    suffix = _suffix(main)
    copy = folder / f"staged{suffix if suffix in (*FORMATS, '.kmz') else '.json'}"
    if suffix == ".gdb":
        copy.mkdir()
        parts = [file for file in beside if file.parent == main and file.suffix.startswith(".gdb")]
        targets = {file: copy / file.name for file in parts}
    else:
        targets = {main: copy} | {
            file: copy.with_suffix(file.suffix.lower())
            for file in beside
            if (file.parent, file.stem.lower()) == (main.parent, main.stem.lower())
            and file.suffix.lower() in SIDECARS.get(suffix, ())
        }
    for file, target in targets.items():
        with opened(file) as source, target.open("wb") as destination:
            shutil.copyfileobj(source, destination)
    return copy
