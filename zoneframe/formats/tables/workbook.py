"""Workbooks: .xlsx, .xls, .xlsb and .ods."""

import io
import re
import zipfile
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

import polars as pl

from zoneframe.errors import InputError, listing
from zoneframe.formats import limits
from zoneframe.formats.notes import Notes, counted
from zoneframe.formats.packing import ZIP_MAGIC, open_archive
from zoneframe.formats.tables.headers import HEAD_ROWS, aligned, header_row
from zoneframe.formats.tables.names import named_in
from zoneframe.formats.tables.sheet_marks import Marks, check_extent, marks_of
from zoneframe.formats.tables.source import Source, Stored, numbered
from zoneframe.formats.tables.typed import damage
from zoneframe.model.arrays import Ints
from zoneframe.model.ids import IdIndex

_Columns = dict[int, pl.Series]
"""By their positions in the sheet, and from its first row."""


def is_workbook(path: Path, start: bytes) -> bool:
    if not start.startswith(ZIP_MAGIC):
        return start.startswith(b"\xd0\xcf\x11\xe0")
    with open_archive(path, limits.TABLE_BYTES) as archive:
        return bool({"[Content_Types].xml", "content.xml"} & set(archive.namelist()))


def workbook_source(path: Path, notes: Notes, needs: Sequence[str], sheet: str | None) -> Source:
    """The named sheet, or else the first that names most of the wanted columns."""
    import fastexcel

    check_extent(path)
    with damage(path, "a workbook"):
        book = fastexcel.read_excel(_content(path))
        name, columns = _chosen(book, path, notes, needs, sheet)
        marks = marks_of(path, name)
    columns, copies = _marked(columns, marks)
    head = _head(columns)
    place = header_row(head, needs)
    # A heading that is merged downwards stands beside a lower row of headings, such as years.
    below = max((last for (row, _), last in marks.merged.items() if row == place), default=place)
    if below < len(head) and named_in(head[below], needs) >= named_in(head[place], needs):
        place = below
    header = aligned(head[place], head[place + 1 :])
    used = list(columns)[: len(header)]
    if errors := [row + 1 for row, column in marks.errors if row > place and column in used]:
        notes.warn(
            f"{path.name} has {counted(len(errors), 'cell')} with an error such as #REF!, "
            f"read as empty: row {listing(dict.fromkeys(errors), 5)}."
        )
    formulas: dict[int, dict[int, str]] = {}
    for (row, column), formula in marks.formulas.items():
        formulas.setdefault(column, {})[row + 1] = formula

    @cache  # each type takes another pass over the sheet, and few tables need one
    def typed(dtype: str) -> _Columns:
        with damage(path, "a workbook"):
            return _marked(_load(book, name, dtype)[0], Marks(merged=marks.merged))[0]

    stored = {
        position: Stored(
            is_number=partial(_is_number, typed, column),
            seconds=partial(_seconds, typed, column),
            copies=copies.get(column, ()),
            formulas=formulas.get(column, {}),
        )
        for position, column in enumerate(used)
    }
    body = {position: columns[column][place + 1 :] for position, column in enumerate(used)}
    block = numbered(body, place + 2, _height(columns) - place - 1)
    return Source(header=header, header_row=place + 1, blocks=lambda _: [block], stored=stored)


def _content(path: Path) -> bytes:
    """QGIS puts line breaks between the cells of an .ods file, and fastexcel refuses them."""
    if path.suffix.lower() != ".ods" or not zipfile.is_zipfile(path):
        return path.read_bytes()
    content = io.BytesIO()
    with open_archive(path, limits.WHOLE_FILE_BYTES) as old, zipfile.ZipFile(content, "w") as new:
        for name in dict.fromkeys(old.namelist()):
            new.writestr(name, re.sub(rb">\s+<(?=/?table:|text:p)", b"><", old.read(name)))
    return content.getvalue()


def _chosen(
    book: Any, path: Path, notes: Notes, needs: Sequence[str], sheet: str | None
) -> tuple[str, _Columns]:
    names = book.sheet_names
    try:
        names = names if sheet is None else [names[IdIndex(names, "sheet")(sheet)]]
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from error
    sheets = {}
    for name in names:
        columns, visible = _load(book, name, "string")
        if _height(columns) and (sheet or visible):
            sheets[name] = columns
    if not sheets:
        raise InputError(f"{path.name} is empty. Export it again.")
    hits = {name: max(named_in(row, needs) for row in _head(sheets[name])) for name in sheets}
    fitting = [name for name in sheets if hits[name] == max(hits.values())]
    name = fitting[0] if needs else max(fitting, key=lambda name: _height(sheets[name]))
    if others := [f'"{other}"' for other in fitting if other != name]:
        notes.warn(
            f'{path.name}: read the sheet "{name}", and not {listing(others)}. Set sheet to choose.'
        )
    return name, sheets[name]


def _load(book: Any, name: str, dtype: str) -> tuple[_Columns, bool]:
    sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes=dtype)
    frame = sheet.to_polars() if sheet.width and sheet.height else ()
    places = (column.absolute_index for column in sheet.selected_columns)
    return dict(zip(places, frame, strict=False)), sheet.visible == "visible"


def _height(columns: _Columns) -> int:
    return max(map(len, columns.values()), default=0)


def _head(columns: _Columns) -> list[list[str]]:
    rows = zip(*(cells[:HEAD_ROWS] for cells in columns.values()), strict=True)
    return [[(cell or "").strip() for cell in row] for row in rows]


def _marked(columns: _Columns, marks: Marks) -> tuple[_Columns, dict[int, list[int]]]:
    """With formulas spelled out and merged cells filled down; and by column, the rows filled."""
    height = max([_height(columns), *(row + 1 for row, _ in marks.formulas)])
    changes: dict[int, dict[int, Any]] = {}
    copies: dict[int, list[int]] = {}
    for (row, column), formula in marks.formulas.items():
        changes.setdefault(column, {})[row] = formula
    for (first, column), last in marks.merged.items():
        if column in columns and first < len(columns[column]):
            rows, value = range(first + 1, min(last + 1, height)), columns[column][first]
            changes.setdefault(column, {}).update(dict.fromkeys(rows, value))
            copies.setdefault(column, []).extend(row + 1 for row in rows if value is not None)
    marked = {}
    for column in sorted({*columns, *changes}):
        cells = columns.get(column, pl.Series(dtype=pl.String))
        marked[column] = cells = cells.extend_constant(None, height - len(cells))
        if new := changes.get(column):
            marked[column] = cells.scatter(list(new), pl.Series([*new.values()], dtype=cells.dtype))
    return marked, copies


def _is_number(typed: Callable[[str], _Columns], column: int, rows: Ints) -> pl.Series:
    """fastexcel would parse text as a float, but takes only a number for true or false."""
    return _at(typed("boolean"), column, rows).is_not_null()


def _seconds(typed: Callable[[str], _Columns], column: int, rows: Ints) -> pl.Series:
    return _at(typed("duration"), column, rows).cast(pl.Duration("ms")).to_physical() / 1000


def _at(columns: _Columns, column: int, rows: Ints) -> pl.Series:
    cells = columns.get(column, pl.Series())
    return cells.extend_constant(None, int(rows.max(initial=0))).gather(rows - 1)
