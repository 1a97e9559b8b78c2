"""Applies `keep` and `drop` to a table, or to a log's blocks one after another."""

from collections.abc import Iterator

import attrs
import polars as pl

from zoneframe.errors import suggest
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.numbers import means_missing
from zoneframe.formats.tables.reader import Table
from zoneframe.inputs.selection import Selection, listed
from zoneframe.model.ids import loose_key

_VALUES_TO_SUGGEST = 1000


@attrs.define
class Filters:
    options: Selection
    _seen: dict[str, dict[str, str]] = attrs.field(factory=dict, init=False)
    """By column and key, a spelling that the rows had."""

    def unwanted(self, table: Table) -> Iterator[tuple[str, str, pl.Series]]:
        """For each filter: `keep` or `drop`, its column, and flags on the rows that it rejects."""
        for column, values in self.options.keep.items():
            yield "keep", column, ~self._among(table, column, values)
        for column, values in self.options.drop.items():
            yield "drop", column, self._among(table, column, values)

    def finish(self, name: str, notes: Notes) -> None:
        """Warn of the values that no row had, which may be misspelt."""
        for column, values in (*self.options.keep.items(), *self.options.drop.items()):
            seen = self._seen.get(column, {})
            for value in listed(values):
                if seen and _key(value) not in seen:
                    hint = suggest(value, sorted(filter(None, seen.values())))
                    notes.warn(f'No row of {name} has "{value}" in {column}. {hint}')

    def _among(self, table: Table, column: str, values: str | tuple[str, ...]) -> pl.Series:
        wanted, seen = set(map(_key, listed(values))), self._seen.setdefault(column, {})
        cells, matching = table.ids(column).fill_null(""), []
        for cell in cells.unique().sort():
            key = _key(cell)
            if key in wanted:
                matching.append(cell)
            if key in wanted or len(seen) < _VALUES_TO_SUGGEST:
                seen[key] = cell
        return cells.is_in(matching)


def _key(value: str) -> str:
    return "" if means_missing(value) else loose_key(value)
