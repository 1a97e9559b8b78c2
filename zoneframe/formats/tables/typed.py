"""Tables whose cells have types: workbooks and Parquet."""

import contextlib
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import polars as pl

from zoneframe.errors import InputError, listing
from zoneframe.formats import limits
from zoneframe.formats.notes import Notes
from zoneframe.formats.packing import ZIP_MAGIC, open_archive
from zoneframe.formats.tables.names import HEAD_ROWS, aligned, header_row, named_in
from zoneframe.formats.tables.source import Source, numbered
from zoneframe.model.ids import IdIndex

_BLOCK_ROWS = 500_000
_STDERR = 2
_CELL_COLUMN = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{1,7})\d""")
_CELL_ROW = re.compile(rb"""\sr\s*=\s*["'][A-Za-z]*(\d{1,12})""")


def is_workbook(path: Path, start: bytes) -> bool:
    if not start.startswith(ZIP_MAGIC):
        return start.startswith(b"\xd0\xcf\x11\xe0")
    with open_archive(path, limits.TABLE_BYTES) as archive:
        return bool({"[Content_Types].xml", "content.xml"} & set(archive.namelist()))


def workbook_source(path: Path, notes: Notes, needs: Sequence[str], sheet: str | None) -> Source:
    """The named sheet, or else the first that names most of the wanted columns."""
    import fastexcel

    _check_extent(path)
    with _damage(path, "a workbook"):
        book = fastexcel.read_excel(path.read_bytes())
        names = book.sheet_names
        if sheet is not None:
            names = [names[_sheet_position(path, names, sheet)]]
        found = []
        for name in names:
            loaded = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
            if loaded.width and loaded.height and (sheet or loaded.visible == "visible"):
                frame = loaded.to_polars()
                head = [[(cell or "").strip() for cell in row] for row in frame[:HEAD_ROWS].rows()]
                found.append((max(named_in(row, needs) for row in head), name, frame, head))
    if not found:
        raise InputError(f"{path.name} is empty. Export it again.")
    most = max(hits for hits, *_ in found)
    fitting = [entry for entry in found if entry[0] == most]
    _, name, frame, head = fitting[0] if needs else max(fitting, key=lambda entry: len(entry[2]))
    if others := [f'"{entry[1]}"' for entry in fitting if entry[1] != name]:
        notes.warn(
            f'{path.name}: read the sheet "{name}", and not {listing(others)}. Set sheet to choose.'
        )
    place = header_row(head, needs)
    header = aligned(head[place], head[place + 1 :])
    body = frame[place + 1 :]
    block = numbered(dict(enumerate(body[:, : len(header)])), place + 2, body.height)
    return Source(header=header, header_row=place + 1, blocks=lambda _: [block])


def _sheet_position(path: Path, names: Sequence[str], sheet: str) -> int:
    try:
        return IdIndex(names, "sheet")(sheet)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from error


def _check_extent(path: Path) -> None:
    """A sheet is held as a full rectangle, so one far cell could take all the memory."""
    limits.check_size(path.name, path.stat().st_size, limits.WHOLE_FILE_BYTES)
    with path.open("rb") as file:
        if file.read(4) != ZIP_MAGIC:
            return
    with open_archive(path, limits.WHOLE_FILE_BYTES) as archive:
        for member in archive.infolist():
            rows, columns, tail = 0, 0, b""
            with archive.open(member) as stream:
                while block := stream.read(4 * limits.MB):
                    text, tail = tail + block, block[-64:]
                    rows = max([rows, *map(int, set(_CELL_ROW.findall(text)))])
                    columns = max([columns, *map(_column_number, set(_CELL_COLUMN.findall(text)))])
                    limits.check_count(path.name, rows * columns, limits.CELLS, "cells")


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters.upper()[::-1]))


def parquet_source(path: Path) -> Source:
    with _damage(path, "Parquet"):
        scan = pl.scan_parquet(path.resolve(), glob=False, hive_partitioning=False)
        header = scan.collect_schema().names()
        height = scan.select(pl.len()).collect().item()
    limits.check_count(path.name, height, limits.CELLS, "rows")

    def blocks(wanted: Sequence[int]) -> Iterator[pl.DataFrame]:
        for start in range(0, max(height, 1), _BLOCK_ROWS):
            with _damage(path, "Parquet"):
                frame = scan.select(pl.nth(wanted)).slice(start, _BLOCK_ROWS).collect()
                block = numbered(dict(zip(wanted, frame, strict=True)), start + 1, frame.height)
            yield block

    return Source(header=[name.strip() for name in header], header_row=0, blocks=blocks)


def frame_source(columns: Sequence[pl.Series], height: int) -> Source:
    """The attributes of a map or a DBF file, whose rows count from 1."""
    block = numbered(dict(enumerate(columns)), 1, height)
    header = [column.name.strip() for column in columns]
    return Source(header=header, header_row=0, blocks=lambda _: [block])


@contextlib.contextmanager
def _damage(path: Path, kind: str) -> Iterator[None]:
    try:
        with _without_stderr():
            yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a Rust panic is no Exception
        cause = str(error).partition("\n")[0]
        raise InputError(
            f"{path.name} cannot be read as {kind}: {cause}. Export it again."
        ) from error


@contextlib.contextmanager
def _without_stderr() -> Iterator[None]:
    """Rust prints a panic straight to the descriptor, before Python can catch it."""
    try:
        saved = os.dup(_STDERR)
    except OSError:  # the process has none
        yield
        return
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), _STDERR)
        yield
    finally:
        os.dup2(saved, _STDERR)
        os.close(saved)
