"""The columns of the beats file beside ids and zones."""

from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from zoneframe.formats import limits
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.reader import Table
from zoneframe.model.arrays import Ints


def counts_of(table: Table, column: str, *, blanks: bool = False) -> Ints:
    """A column of units. With `blanks`, an empty cell is 0."""
    counts = table.numbers(column, counts=True)
    counts = np.nan_to_num(counts) if blanks else counts
    bad = ~((counts == np.round(counts)) & (counts <= limits.UNITS_PER_BEAT))
    if bad.any():
        expected = f"a whole number of units, from 0 to {limits.UNITS_PER_BEAT:,}"
        raise table.error(int(bad.argmax()), column, expected)
    return counts.astype(np.int64)


def attributes_of(table: Table, id_column: str) -> dict[str, Sequence[Any]]:
    """Numbers where a whole column holds them, and otherwise text. None is a missing value."""
    found: dict[str, Sequence[Any]] = {}
    quiet = attrs.evolve(table, notes=Notes())
    for name, text in table.cells.items():
        if not text.count() or name == table.column(id_column):
            continue
        alone = attrs.evolve(quiet, frame=text.to_frame(name), header=(name,))
        values = alone.numbers(name, least=None, large=True, strict=False)
        codes = text.str.contains(r"^0\d|^\d+[eE]\d+$").any()  # such as 02134 and 2E47
        if codes or not 0 < np.isfinite(values).sum() == alone.text(name).count():
            found[name] = tuple(text)
        else:
            kind = int if not np.nansum(values % 1) else float
            found[name] = tuple(None if np.isnan(value) else kind(value) for value in values)
    return found
