"""The one table reader: delimited text (plain or packed), workbooks, Parquet and DBF."""

import contextlib
import re
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

import attrs
import numpy as np
import polars as pl

from zoneframe.errors import InputError
from zoneframe.formats import limits
from zoneframe.formats.files import first_bytes
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.delimited import delimited_source
from zoneframe.formats.tables.layers.staging import is_map_format, read_layer
from zoneframe.formats.tables.names import check_names, unique_names
from zoneframe.formats.tables.source import OVERFLOW, ROW, Source, TableFile, trimmed
from zoneframe.formats.tables.table import UNCALCULATED, Table, joined
from zoneframe.formats.tables.typed import parquet_source
from zoneframe.formats.tables.workbook import is_workbook, workbook_source
from zoneframe.formats.text import open_text
from zoneframe.model.arrays import Bools

__all__ = ["TOTAL", "Table", "TableFile", "read_blocks", "read_table", "table_of"]

TOTAL = r"(?i)^(grand |sub-? ?)?(totals?|totaal|totale|sum|summe|gesamt|citywide|all beats):?$"
_SUBTOTAL = r"(?i)^(grand )?totals?\b|\btotal:?$"
_PLAIN = TableFile()


def read_table(
    path: Path,
    notes: Notes,
    needs: Sequence[str] = (),
    *,
    options: TableFile = _PLAIN,
    only: bool = False,
    ids: Collection[str] | None = (),
    skip_broken: bool = False,
) -> Table:
    """Read a table as text, without its title, empty rows, repeated headers and totals.

    Args:
        needs: Columns that it must have. They also mark the header, separator and sheet.
        only: Keep no other columns.
        ids: Ids that a row may start with and be no total or header. None keeps all totals.
        skip_broken: Leave out a row with more cells than the header, which is else an error.
    """
    parts: list[Table] = []
    blocks = read_blocks(
        path, notes, needs, options=options, only=only, ids=ids, skip_broken=skip_broken
    )
    for part in blocks:
        parts.append(part)
        height = sum(map(len, parts))
        limits.check_count(path.name, height * part.frame.width, limits.CELLS, "cells")
    return joined(parts)


def read_blocks(
    path: Path,
    notes: Notes,
    needs: Sequence[str] = (),
    *,
    options: TableFile = _PLAIN,
    only: bool = False,
    ids: Collection[str] | None = (),
    skip_broken: bool = False,
) -> Iterator[Table]:
    """The same rows as `read_table`, in one block or more, for a file too large to hold as text."""
    with _open(path, notes, needs, options) as source:
        needed = check_names(needs, source.header, path.name, notes)
        kept = needed if only and needed else list(range(len(source.header)))
        for block in source.blocks(sorted({0, *kept})):
            table = _cleaned(block, source, kept, path.name, ids, skip_broken)
            table = attrs.evolve(table, notes=notes, decimal=options.decimal)
            _check_formulas(table, needs)
            yield table
    if path.is_file():  # a geodatabase is a folder, whose files are hashed as they are read
        notes.hash(path)


def table_of(source: Source, name: str, notes: Notes) -> Table:
    """Every row and column of a source that has one block, as a map's attributes do."""
    kept = range(len(source.header))
    [block] = source.blocks(kept)
    return attrs.evolve(_table(trimmed(block, kept), source, kept, name), notes=notes)


@contextlib.contextmanager
def _open(path: Path, notes: Notes, needs: Sequence[str], options: TableFile) -> Iterator[Source]:
    is_folder = path.is_dir() and is_map_format(path)
    start = b"" if is_folder else first_bytes(path, limits.TABLE_BYTES)
    if start.startswith(b"PAR1"):
        yield parquet_source(path)
    elif is_workbook(path, start):
        yield workbook_source(path, notes, needs, options.sheet or options.layer)
    elif is_map_format(path):
        yield read_layer(path, notes, needs, options, None).source
    elif re.match(rb"(?i)\s*<(!doctype|html|\?xml|table)", start):
        raise InputError(f"{path.name} is a web page or XML, not a table. Export it as CSV.")
    else:
        with open_text(path, notes, limits.TABLE_BYTES, options.encoding) as file:
            yield delimited_source(file, path.name, needs)


def _table(block: pl.DataFrame, source: Source, kept: Sequence[int], name: str) -> Table:
    names = unique_names(source.header)
    return Table(
        name=name,
        frame=pl.DataFrame([block.get_column(str(n)).alias(names[n]) for n in kept]),
        rows=block.get_column(ROW).to_numpy().astype(np.int64),
        header=tuple(source.header),
        header_row=source.header_row,
        continental=source.continental,
        stored={names[place]: stored for place, stored in source.stored.items()},
    )


def _check_formulas(table: Table, needs: Sequence[str]) -> None:
    """A formula without a result does no harm in a total, or in a column that is not read."""
    needed = {table.column(name) for name in needs} or set(table.columns)
    for name in table.columns:
        if name not in table.stored or not (formulas := table.stored[name].formulas):
            continue
        if table.header_row in formulas:
            raise InputError(f'{table.name}: a column is named "{name}". {UNCALCULATED}')
        total = table.frame.to_series().str.contains(TOTAL).fill_null(False).to_numpy()
        if (found := np.isin(table.rows, list(formulas)) & ~total).any():
            error = table.error(int(found.argmax()), name, "a value", UNCALCULATED)
            if name in needed:
                raise error
            table.notes.warn(str(error))


def _cleaned(
    block: pl.DataFrame,
    source: Source,
    kept: Sequence[int],
    name: str,
    ids: Collection[str] | None,
    skip_broken: bool,
) -> Table:
    places = sorted({0, *kept})
    block = block if source.trims else trimmed(block, places)
    if source.header_row and block.get_column("0").has_nulls():
        block = block.filter(pl.any_horizontal(pl.exclude(ROW).str.strip_chars() != ""))
    table = _table(block, source, kept, name)
    cells = [pl.col(str(place)) for place in places]
    label = pl.coalesce(cells[:20])
    named = [pl.col(str(place)) == source.header[place] for place in kept if source.header[place]]
    no_id = ~label.is_in(pl.Series(list(ids or ()), dtype=pl.String).implode())
    reasons = {
        "a repeat of the header": _flags(block, pl.all_horizontal(bool(named), no_id, *named[:20])),
        "a note": _flags(block, _is_note(label, source)),
    }
    if ids is not None:
        total = _flags(block, _is_total(label, cells[:20]) & no_id)
        reasons["a total"] = total & (total.mean() <= 0.5 if total.size else False)
    if OVERFLOW in block.columns:
        broken = _flags(block, pl.col(OVERFLOW).str.strip_chars() != "")
        reasons["more cells than the header"] = broken
        broken = broken & ~reasons["a note"] & ~reasons.get("a total", np.False_)
        if broken.any() and not skip_broken:
            raise InputError(
                f"{name}, row {table.rows[broken][0]} has more cells than the header's "
                f"{len(source.header)}. Put quotes around a cell that holds the separator."
            )
    return table.without_each(reasons)


def _flags(block: pl.DataFrame, test: pl.Expr) -> Bools:
    return block.with_columns(flag=test.fill_null(False)).get_column("flag").to_numpy()


def _is_note(label: pl.Expr, source: Source) -> pl.Expr:
    """A comment, or a sentence alone in its row, such as the source below a table."""
    if not source.header_row or len(source.header) < 2:
        return pl.lit(False)
    alone = pl.all_horizontal((pl.exclude(ROW, "0") == "").fill_null(True))
    gaps = pl.any_horizontal(pl.exclude(ROW, OVERFLOW).is_null())
    sentence = pl.when(alone).then(label).str.contains(r"^#|:\s|\S\s+\S+\s+\S+\s+\S")
    return (gaps & label.str.starts_with("# ")) | sentence


def _is_total(label: pl.Expr, cells: Sequence[pl.Expr]) -> pl.Expr:
    gaps = pl.any_horizontal(cell.is_null() for cell in cells)
    return label.str.contains(TOTAL) | pl.when(gaps).then(label).str.contains(_SUBTOTAL)
