"""A result's tables as an Excel workbook."""

import io
import math
import zipfile
from collections.abc import Mapping, Sequence
from typing import Any

import xlsxwriter

from zoneframe.formats.signature import SIGNATURE
from zoneframe.model.results.result import Result
from zoneframe.outputs import palette
from zoneframe.outputs.frames import RESULT_TABLES, result_frame
from zoneframe.wording import is_penalty

_SHARES = (
    "utilization", "busy", "wait_probability", "outside_share", "share_within_target",
    "chance_better",
)  # fmt: skip


Sheet = tuple[Sequence[str], Sequence[Sequence[Any]]]
"""A header and rows."""


def workbook(result: Result) -> bytes:
    """A sheet for each table that has rows, and one for the warnings."""
    frames = {name: result_frame(result, name) for name in RESULT_TABLES}
    sheets = {
        name: (frame.columns, frame.rows())
        for name, frame in frames.items()
        if frame.height or name == "plans"
    }
    return workbook_of(result.about.name, sheets, result.warnings)


def workbook_of(title: str, sheets: Mapping[str, Sheet], warnings: Sequence[str]) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"title": title})
        for name, (header, rows) in sheets.items():
            _sheet(book, name, header, rows)
        if warnings:
            _sheet(book, "warnings", ["warning"], [(text,) for text in warnings])
    return _signed(buffer)


def _signed(archive: io.BytesIO) -> bytes:
    """The mark goes in the archive's comment, which Excel drops if the user edits the file."""
    with zipfile.ZipFile(archive, "a") as package:
        package.comment = SIGNATURE.encode()
    return archive.getvalue()


def _sheet(book: Any, name: str, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    sheet = book.add_worksheet(name)
    sheet.write_row(0, 0, header, book.add_format({"bold": True, "bg_color": palette.WASH}))
    # A text format keeps an id such as =1+1 or 050 as it is, also after its cell is edited.
    text = book.add_format({"num_format": "@"})
    for column, title in enumerate(header):
        values = [row[column] for row in rows]
        style = book.add_format({"num_format": _number_format(title, values)})
        longest = max((len(value) for value in values if isinstance(value, str)), default=10)
        sheet.set_column(column, column, min(max(len(title), longest) + 4, 100))
        for row, value in enumerate(values, start=1):
            if isinstance(value, str):
                sheet.write_string(row, column, value, text)
            elif isinstance(value, bool):
                sheet.write_boolean(row, column, value)
            elif value is not None and is_penalty(value):
                sheet.write_string(row, column, "overloaded")
            elif value is not None and math.isfinite(value):
                sheet.write_number(row, column, value, style)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(header) - 1)


def _number_format(title: str, values: list[Any]) -> str:
    if title in _SHARES:
        return "0.0%"
    if title.endswith(("_minutes", "_per_hour")):
        return "0.00"
    large = any(isinstance(value, float) and value >= 1000 for value in values)
    return "#,##0" if large and not any(v and is_penalty(v) for v in values) else "General"
