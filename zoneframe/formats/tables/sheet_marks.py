"""What a workbook says of its cells and fastexcel does not pass on: merges, formulas, errors."""

import html
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

import attrs

from zoneframe.formats import limits
from zoneframe.formats.packing import open_archive

Cell = tuple[int, int]
"""A row and a column, both from 0."""

_CELL_COLUMN = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{1,7})\d""")
_CELL_ROW = re.compile(rb"""\sr\s*=\s*["'][A-Za-z]*(\d{1,12})""")
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)""")
_ADDRESS = rb"""<(?:\w+:)?c\s(?=[^<>]*?\br=["']([A-Z]+)(\d+))"""
_ERROR = re.compile(_ADDRESS + rb"""[^<>]*\bt=["']e["']""")
_FORMULA = re.compile(
    _ADDRESS + rb"([^<>]*)>\s*<(?:\w+:)?f\b[^<>]*>(?:([^<]*)</(?:\w+:)?f>)?"
    rb"\s*(?:<(?:\w+:)?v\b[^<>/]*>([^<]*))?"
)
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


@attrs.define
class Marks:
    merged: dict[Cell, int] = attrs.field(factory=dict)
    """From the first cell of a range that is merged downwards to its last row."""
    formulas: dict[Cell, str] = attrs.field(factory=dict)
    """Those that have no stored result."""
    errors: list[Cell] = attrs.field(factory=list)


def check_extent(path: Path) -> None:
    """A sheet is held as a full rectangle, so one far cell could take all the memory."""
    limits.check_size(path.name, path.stat().st_size, limits.WHOLE_FILE_BYTES)
    if not zipfile.is_zipfile(path):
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


def marks_of(path: Path, sheet: str) -> Marks:
    """For .xlsx and .ods files. The binary formats give none."""
    if zipfile.is_zipfile(path):
        with open_archive(path, limits.WHOLE_FILE_BYTES) as archive:
            if "xl/workbook.xml" in archive.namelist():
                return _xlsx_marks(archive, sheet)
            if "content.xml" in archive.namelist():
                return Marks(merged=dict(_ods_merges(archive.read("content.xml"), sheet)))
    return Marks()


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters.upper()[::-1]))


def _cell(letters: bytes, row: bytes) -> Cell:
    return int(row) - 1, _column_number(letters) - 1


def _xlsx_marks(archive: zipfile.ZipFile, sheet: str) -> Marks:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    entry = next(e for e in book.iterfind(".//{*}sheet") if e.get("name") == sheet)
    key = next(value for name, value in entry.items() if name.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
    members = {name.lower(): name for name in archive.namelist()}
    text = archive.read(members[f"xl/{target.lower().lstrip('/').removeprefix('xl/')}"])
    settings = book.iterfind("{*}calcPr")
    postponed = any(each.get("fullCalcOnLoad") in ("1", "true") for each in settings)
    merged = {_cell(column, row): int(last) - 1 for column, row, last in _MERGE.findall(text)}
    return Marks(
        merged={cell: last for cell, last in merged.items() if last > cell[0]},
        formulas=_uncalculated(text, postponed) if re.search(rb"f(?<=[<:]f)\b", text) else {},
        errors=[_cell(*found) for found in _ERROR.findall(text)] if b't="e"' in text else [],
    )


def _uncalculated(text: bytes, postponed: bool) -> dict[Cell, str]:
    """A program that leaves the calculation to the spreadsheet stores nothing, or else 0.

    So where it is `postponed`, a 0 is believed only in a column that has other results.
    """
    found = _FORMULA.findall(text)
    calculated = {column for column, *_, value in found if value not in (b"", b"0")}
    return {
        _cell(column, row): "=" + html.unescape(formula.decode(errors="replace") or "…")
        for column, row, attributes, formula, value in found
        if (not value and b'"str"' not in attributes)
        or (postponed and value in (b"", b"0") and column not in calculated)
    }


def _ods_merges(content: bytes, sheet: str) -> Iterator[tuple[Cell, int]]:
    if b"number-rows-spanned" not in content:
        return
    tables = ElementTree.fromstring(content).iter(f"{_ODS}table")
    row = 0
    for cells in next(t for t in tables if t.get(f"{_ODS}name") == sheet).iter(f"{_ODS}table-row"):
        column = 0
        for cell in cells:
            if (rows := int(cell.get(f"{_ODS}number-rows-spanned", 1))) > 1:
                yield (row, column), row + rows - 1
            column += int(cell.get(f"{_ODS}number-columns-repeated", 1))
        row += int(cells.get(f"{_ODS}number-rows-repeated", 1))
