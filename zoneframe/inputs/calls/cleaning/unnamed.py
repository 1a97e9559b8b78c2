"""Looks into the columns of a log that its study does not name, in order to give advice."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import polars as pl

from zoneframe.errors import listing
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.names import words
from zoneframe.formats.tables.reader import read_blocks
from zoneframe.inputs.calls.cleaning.crews import DESK_NAME, units_in
from zoneframe.inputs.calls.options import CallsTable
from zoneframe.model.ids import natural_key

_UNITS = r"units?( ids?| assigned)?|call ?sign"
_CLEARED = r"((date|time|call) )*(cleared?|closed?)( (date|time|at))*"


def note_desks(path: Path, header: Sequence[str], table: CallsTable, notes: Notes) -> None:
    """A study that does not name the log's column of units counts desks' calls as patrol's."""
    column = _named(header, _UNITS)
    if table.unit or table.count_desk_calls or column is None:
        return
    cells = next(_blocks(path, column, table)).drop_nulls().unique()
    names = units_in(cells).explode().drop_nulls().unique()
    if desks := sorted(filter(DESK_NAME.fullmatch, names), key=natural_key):
        notes.warn(
            f"{path.name}: the column {column} lists what look like desks ({listing(desks, 3)}), "
            f'whose calls count as work for patrol. To leave them out, set unit = "{column}" '
            "under [calls]."
        )


def empty_cleared_column(path: Path, header: Sequence[str], table: CallsTable) -> str | None:
    """The column that would give `cleared`, if it is wholly empty."""
    column = _named(header, _CLEARED)
    if column is None or any(cells.count() for cells in _blocks(path, column, table)):
        return None
    return column


def _named(header: Sequence[str], pattern: str) -> str | None:
    found = [name for name in header if re.fullmatch(pattern, words(name))]
    return found[0] if len(found) == 1 else None


def _blocks(path: Path, column: str, table: CallsTable) -> Iterator[pl.Series]:
    needs = [*table.columns(), column]  # the others mark the same header and sheet
    blocks = read_blocks(path, Notes(), needs, options=table, only=True, skip_broken=True)
    return (block.text(column) for block in blocks)
