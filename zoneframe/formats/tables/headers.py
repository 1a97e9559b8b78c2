"""Finds the row that names a table's columns, below any title or notes."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from zoneframe.formats.tables.names import NUMBER, named_in

HEAD_ROWS = 200
"""The header is looked for in this many rows."""


def header_row(head: Sequence[Sequence[str]], needs: Sequence[str]) -> int:
    """The position of the header among a table's first rows, below any title or notes."""
    filled = [sum(map(bool, row)) for row in head]
    widths = Counter(count for count in filled if count)
    usual = max(widths, key=lambda count: (widths[count] * count, count), default=0)
    hits = [named_in(row, needs) for row in head]
    if any(hits):
        return max(range(len(head)), key=lambda place: (hits[place], filled[place] >= usual - 1))
    for place, (row, below) in enumerate(pairwise(head)):
        # A matrix may name neither its row numbers nor its labels.
        numbers = len(below) > 2 and all(map(NUMBER.fullmatch, below[2:usual]))
        if numbers and filled[place] == usual - 2 > 1 and not any(row[:2]):
            filled[place] += 1
    candidates = [
        place
        for place, row in enumerate(head)
        if filled[place] >= max(min(usual, 2), usual - 1, 1) and not _is_note(row)
    ]
    for place, following in pairwise(candidates):
        words = not any(NUMBER.fullmatch(cell) for cell in head[following])
        outdone = words and filled[following] > filled[place] and bool(head[place][0])
        # A matrix's header is one short too, and its rows hold numbers.
        if not outdone and not (words and not all(filled[place + 1 : following])):
            return place
    return candidates[-1] if candidates else next((p for p, n in enumerate(filled) if n), 0)


def _is_note(row: Sequence[str]) -> bool:
    return row[0].endswith(":") or (row[0].startswith("# ") and not row[0].startswith("# of"))


def span(row: Sequence[str]) -> int:
    """The number of cells up to the last that is filled."""
    return max((place for place, cell in enumerate(row, start=1) if cell), default=0)


def aligned(header: Sequence[str], body: Sequence[Sequence[str]]) -> list[str]:
    """The header, with a blank first name where it is one cell short, as R writes it."""
    names = list(header[: span(header)])
    rows = [row for row in body if any(row)]
    longer = sum(span(row) == len(names) + 1 for row in rows)
    unpadded = len(header) == len(names) and all(len(row) > len(names) for row in rows)
    if longer and (longer == len(rows) or unpadded):
        return ["", *names]
    # Trailing separators in the header stand for columns without a name.
    return list(header[: max([len(names), *map(span, rows)])])
