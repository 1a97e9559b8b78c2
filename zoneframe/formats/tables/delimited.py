"""Delimited text, a block at a time: by Polars where it is regular, and else row by row."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import IO

import numpy as np
import polars as pl

from zoneframe.errors import InputError
from zoneframe.formats import limits
from zoneframe.formats.tables.headers import HEAD_ROWS, aligned, header_row
from zoneframe.formats.tables.names import named_in
from zoneframe.formats.tables.source import OVERFLOW, ROW, Source, trimmed

BLOCK_CHARACTERS = 4 * limits.MB
"""Larger blocks are slower, since the allocator gives their memory back after each."""
_BLOCK_CELLS = 4_000_000
_STRETCH = 2**16
_HEAD_CHARACTERS = 200_000
_SEPARATORS = "\t;|,"  # a comma also parts decimals and words, so it comes last


def delimited_source(file: IO[str], name: str, needs: Sequence[str]) -> Source:
    csv.field_size_limit(max(csv.field_size_limit(), limits.ROW_CHARACTERS))
    start = _block(file, name, _HEAD_CHARACTERS)
    declared = re.match(r'"?sep=([\t;|,:~^ ])"?[ \t,;]*\n', start, re.IGNORECASE)
    if declared:
        start = "\n" + start[declared.end() :]
    separator = declared[1] if declared else _separator(start, needs)
    head = _head(start, separator)
    if not any(map(any, head)):
        raise InputError(f"{name} is empty. Export it again.")
    place = header_row(head, needs)
    header = aligned(head[place], head[place + 1 :])
    limits.check_count(name, len(header), limits.COLUMNS, "columns")

    lines = io.StringIO(start)
    for _ in islice(csv.reader(lines, delimiter=separator, skipinitialspace=True), place + 1):
        pass

    def blocks(places: Sequence[int]) -> Iterator[pl.DataFrame]:
        row, unfinished = place + 2, ""
        rest = iter(lambda: _block(file, name, BLOCK_CHARACTERS), "")
        for block in chain([lines.read() + next(rest, "")], rest):
            for piece in _pieces(block, _BLOCK_CELLS // len(header)):
                text = unfinished + piece
                frame, unfinished = _regular(text, separator, len(header)), ""
                padded = frame is None or _may_be_padded(text, separator)
                if frame is None:
                    frame, unfinished = _irregular(text, separator, len(header))
                frame = trimmed(frame, places) if padded else frame
                yield frame.with_columns(pl.int_range(row, row + pl.len()).alias(ROW))
                row += frame.height
                limits.check_count(name, row, limits.CELLS, "rows")
                if len(unfinished) > limits.ROW_CHARACTERS:
                    raise _unclosed(name, row)
        if unfinished:
            raise _unclosed(name, row)

    return Source(
        header=header, header_row=place + 1, blocks=blocks, trims=True, continental=separator == ";"
    )


def _block(file: IO[str], name: str, size: int) -> str:
    """About `size` characters, in whole lines."""
    text = file.read(size)
    rest = file.readline(limits.ROW_CHARACTERS + 1)
    limits.check_count(name, len(rest), limits.ROW_CHARACTERS, "characters in one row")
    if not rest:
        text = text.rstrip("\x1a")  # the end-of-file mark of old exports
    text = (text + rest).replace("\0", " ")  # the padding of fixed-width ones
    return text if not text or text.endswith("\n") else text + "\n"


def _pieces(text: str, rows: int) -> Iterator[str]:
    """Short rows are padded to the header's width, so a few characters can make many cells."""
    if text.count("\n") <= rows:
        yield text
        return
    middle = text.rfind("\n", 0, len(text) // 2) + 1 or text.find("\n") + 1
    yield from _pieces(text[:middle], rows)
    yield from _pieces(text[middle:], rows)


def _unclosed(name: str, row: int) -> InputError:
    return InputError(f'{name}, row {row}: a quote (") is never closed. Close or remove it.')


def _head(text: str, separator: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows = []
    try:
        for row in islice(reader, HEAD_ROWS):
            rows.append([cell.strip().lstrip("\ufeff") for cell in row[: limits.COLUMNS + 1]])
    except csv.Error:  # reported with its row when the body is read
        pass
    return rows


def _separator(text: str, needs: Sequence[str]) -> str:
    """The one that reveals the wanted columns, or else that cuts most rows evenly."""
    named, even = {}, {}
    for separator in _SEPARATORS:
        if separator in text:
            head = _head(text, separator)
            named[separator] = max((named_in(row, needs) for row in head), default=0)
            widths = Counter(len(row) for row in head if len(row) > 1)
            even[separator] = max(widths.values(), default=0)
    best = [separator for separator in named if named[separator] == max(named.values())]
    most = max((even[separator] for separator in best), default=0)
    return next((separator for separator in best if even[separator] > 0.8 * most), ",")


def _schema(width: int) -> dict[str, type[pl.String]]:
    return dict.fromkeys([*map(str, range(width)), OVERFLOW], pl.String)


def _regular(text: str, separator: str, width: int) -> pl.DataFrame | None:
    """None unless every line is one row, and every quote stands where the standard puts it."""
    if '"' in text:
        mark = rf"\x{ord(separator):02x}"
        cell = rf'(?:"(?:[^"\n]|"")*"|[^"\n{mark}]*)'
        if not pl.Series([text]).str.contains(rf"\A(?:{cell}[\n{mark}])*\z")[0]:
            return None
    full_row = separator * width + "\n"  # Polars takes the width from the first row
    try:
        frame = pl.read_csv(
            (full_row + text).encode(), has_header=False, separator=separator, schema=_schema(width)
        )
    except pl.exceptions.PolarsError:
        return None
    return frame[1:].rechunk() if frame.height - 1 == text.count("\n") else None


def _may_be_padded(text: str, separator: str) -> bool:
    """One search of a block's text takes a third of the time of trimming its cells."""
    spaces = "\t\v\f\r" if '"' in text else "\t\v\f\r".replace(separator, "")
    if not text.isascii() or text.startswith(" ") or any(space in text for space in spaces):
        return True
    # Short stretches stay in the processor's cache.
    for start in range(0, len(text), _STRETCH):
        letters = np.frombuffer(text[start : start + _STRETCH + 1].encode(), np.uint8)
        space, quote = letters == ord(" "), letters == ord('"')
        edge = quote | (letters == ord(separator)) | (letters == ord("\n"))
        if (space[1:] & edge[:-1] | space[:-1] & edge[1:] | quote[1:] & quote[:-1]).any():
            return True
    return False


def _irregular(text: str, separator: str, width: int) -> tuple[pl.DataFrame, str]:
    """The rows of a block, and the text from a quote that it does not close."""
    lines = io.StringIO(text).readlines()
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    rows, done = [], 0
    padding = [""] * (width + 1)
    while done < len(lines):
        try:
            row = next(reader)
        except csv.Error as error:
            record = lines[done : reader.line_num]
            padded = len(record) > 1 and re.search(rf'" +[\n{re.escape(separator)}]', record[-1])
            if "expected after" not in str(error) or (len(record) > 1 and not padded):
                break
            # Text after a closing quote, as in "5" pipe, harms no other row.
            row = next(csv.reader(record, delimiter=separator, skipinitialspace=True))
        done = reader.line_num
        if len(row) > width:
            row[width:] = ["".join(row[width:])]
        rows.append(row + padding[len(row) :])
    return pl.DataFrame(rows, schema=_schema(width), orient="row"), "".join(lines[done:])
