"""Opens each file that the user named, and keeps enough of it to guess from."""

import contextlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import attrs
import numpy as np
import polars as pl
import shapely

from zoneframe.apps.init.draft import Draft
from zoneframe.apps.init.samples import Sample
from zoneframe.errors import InputError
from zoneframe.formats import limits
from zoneframe.formats.files import expand, first_bytes
from zoneframe.formats.maps.reader import Map, MapFile, is_map_format, read_map
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.layers.staging import layers_in
from zoneframe.formats.tables.reader import Table, TableFile, read_blocks
from zoneframe.inputs.travel.osm import is_osm

_SIDECARS = (".shx", ".dbf", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".qpj", ".qmd", ".shp.xml")
_NOT_DATA = (
    ".toml",
    ".md",
    ".pdf",
    ".html",
    ".docx",
    ".png",
    ".jpg",
    ".py",
    ".gpkg-wal",
    ".gpkg-shm",
)
_LAYERED_FORMATS = (".gpkg", ".gdb", ".sqlite", ".zip", ".kml", ".kmz")
_SHAPE_TEXT = r"(?i)(POLYGON|LINESTRING)\s*Z?M?\s*\(|^0[01][0-9a-f]{60}"
_ROWS_FROM_LATER_BLOCKS = 4000


def open_samples(named: Sequence[Path], draft: Draft) -> list[Sample]:
    """The files that can be read. The draft notes the others."""
    samples, unplaced = [], []
    layer = draft.given("beats", "layer")
    for path in _data_files(named):
        try:
            samples += _open(path, draft.given("beats", "crs"), layer)
        except InputError as error:
            if _lacks_only_crs(path):
                unplaced.append((path, error))
            else:
                draft.unused.append(str(error))
    if unplaced and not any(sample.kind == "polygons" for sample in samples):
        question = f"{str(unplaced[0][1]).partition(' Set crs')[0]} Which system are they in?"
        crs = draft.insist(question, (), "Pass its code, as in --set beats.crs=EPSG:2240.")
        draft.put("beats", "crs", crs, "as given")
        return samples + [sample for path, _ in unplaced for sample in _open(path, crs, layer)]
    draft.unused += [str(error) for _, error in unplaced]
    return samples


def _data_files(named: Iterable[Path]) -> list[Path]:
    """Without what a pattern such as `data/*` sweeps up; a shapefile stands for its parts."""
    found: dict[Path, Path] = {}
    for path in (each for name in named for each in expand(Path(), str(name))):
        if not path.exists():
            first_bytes(path, limits.TABLE_BYTES)  # for its message
        for file in sorted(path.glob("[!.~]*")) if _is_folder(path) else [path]:
            if not _is_folder(file) and not file.name.lower().endswith(_NOT_DATA):
                main = _main_file(file)
                found.setdefault(main.resolve(), main)
    return sorted(found.values())


def _is_folder(path: Path) -> bool:
    return path.is_dir() and path.suffix.lower() != ".gdb"


def _main_file(path: Path) -> Path:
    for ending in _SIDECARS:
        if path.name.lower().endswith(ending):
            mains = (path.with_name(path.name[: -len(ending)] + end) for end in (".shp", ".SHP"))
            return next((main for main in mains if main.exists()), path)
    return path


def _open(path: Path, crs: str | None, layer: str | None) -> list[Sample]:
    notes = Notes()
    if is_osm(path):
        empty = Table(name=path.name, frame=pl.DataFrame(), rows=np.zeros(0, int), header=())
        return [Sample(path, "lines", empty)]
    if not is_map_format(path):
        table = _thinned(read_blocks(path, notes, skip_broken=True))
        if not any(cells[:20].str.contains(_SHAPE_TEXT).any() for cells in table.frame):
            return [Sample(path, "table", table)]
    if path.suffix.lower() not in _LAYERED_FORMATS:
        return [_sample(path, read_map(path, notes, crs=crs))]
    tables, has_maps = _tables_in(path, notes)
    if not has_maps:
        return tables
    try:
        samples = [_sample(path, read_map(path, notes, crs=crs))]
    except InputError:
        if layer is None:
            raise
        samples = [_sample(path, read_map(path, notes, crs=crs, options=MapFile(layer=layer)))]
    with contextlib.suppress(InputError):  # streets beside the beats are a bonus
        streets = _sample(path, read_map(path, notes, crs=crs, kind="lines"))
        samples += [streets] if (samples[0].kind, streets.kind) == ("polygons", "lines") else []
    return samples + tables


def _tables_in(path: Path, notes: Notes) -> tuple[list[Sample], bool]:
    """The tables and layers of points among several layers, and whether there may be others."""
    layers: dict[str, str] = {}
    with contextlib.suppress(InputError):  # reading it as a map says what is wrong
        layers = layers_in(path)
    plain = [name for name, shape in layers.items() if shape == "None" or "Point" in shape]
    tables = []
    for name in plain if len(layers) > 1 else ():
        with contextlib.suppress(InputError):
            blocks = read_blocks(path, notes, options=TableFile(layer=name))
            tables.append(Sample(path, "table", _thinned(blocks), layer=name))
    return [each for each in tables if len(each.table)], not tables or len(plain) < len(layers)


def _thinned(blocks: Iterator[Table]) -> Table:
    """The first block, and the start of each later one."""
    first = next(blocks)
    frames, rows = [first.frame], [first.rows]
    for block in blocks:
        # Through lists, because a slice would keep the whole block's text alive.
        start = block.frame[:_ROWS_FROM_LATER_BLOCKS].to_dict(as_series=False)
        frames.append(pl.DataFrame(start, first.frame.schema))
        rows.append(block.rows[:_ROWS_FROM_LATER_BLOCKS])
    return attrs.evolve(first, frame=pl.concat(frames), rows=np.concatenate(rows))


def _sample(path: Path, found: Map) -> Sample:
    if found.shapes is None:
        return Sample(path, "table", found.table)
    present = found.shapes[~shapely.is_missing(found.shapes)]
    dimensions = shapely.get_dimensions(present)
    areas = (dimensions == 2) | shapely.is_closed(present)
    if areas.mean() > 0.5:
        return Sample(path, "polygons", found.table, found.shapes, found.crs)
    return Sample(path, "lines" if (dimensions == 1).mean() > 0.5 else "table", found.table)


def _lacks_only_crs(path: Path) -> bool:
    try:
        return is_map_format(path) and len(read_map(path, Notes(), geometry=False).table) > 0
    except InputError:
        return False
