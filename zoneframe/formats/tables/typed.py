"""Tables whose cells have types: Parquet, and the attributes of maps."""

import contextlib
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

import polars as pl

from zoneframe.errors import InputError
from zoneframe.formats import limits
from zoneframe.formats.tables.source import Source, Stored, numbered

_BLOCK_ROWS = 500_000
_STDERR = 2


def parquet_source(path: Path) -> Source:
    with damage(path, "Parquet"):
        scan = pl.scan_parquet(path.resolve(), glob=False, hive_partitioning=False)
        schema = scan.collect_schema()
        height = scan.select(pl.len()).collect().item()
    limits.check_count(path.name, height, limits.CELLS, "rows")

    def blocks(wanted: Sequence[int]) -> Iterator[pl.DataFrame]:
        for start in range(0, max(height, 1), _BLOCK_ROWS):
            with damage(path, "Parquet"):
                frame = scan.select(pl.nth(wanted)).slice(start, _BLOCK_ROWS).collect()
                block = numbered(dict(zip(wanted, frame, strict=True)), start + 1, frame.height)
            yield block

    header = [name.strip() for name in schema]
    return Source(header=header, header_row=0, blocks=blocks, stored=_numeric(schema.dtypes()))


def frame_source(columns: Sequence[pl.Series], height: int) -> Source:
    """The attributes of a map or a DBF file, whose rows count from 1."""
    block = numbered(dict(enumerate(columns)), 1, height)
    header = [column.name.strip() for column in columns]
    stored = _numeric([column.dtype for column in columns])
    return Source(header=header, header_row=0, blocks=lambda _: [block], stored=stored)


def _numeric(dtypes: Sequence[pl.DataType]) -> dict[int, Stored]:
    numbers = Stored(is_number=lambda rows: pl.repeat(True, len(rows), eager=True))
    return {place: numbers for place, dtype in enumerate(dtypes) if dtype.is_numeric()}


@contextlib.contextmanager
def damage(path: Path, kind: str) -> Iterator[None]:
    """Turns the ways in which a library in Rust fails into one message."""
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
