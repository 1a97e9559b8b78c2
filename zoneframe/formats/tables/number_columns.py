"""A table's columns as numbers: as the file stores them, or else as they are spelled."""

from collections.abc import Mapping, Sequence

import attrs
import polars as pl

from zoneframe.formats.notes import Notes
from zoneframe.formats.tables import numbers
from zoneframe.formats.tables.numbers import SECONDS_IN, TimeUnit
from zoneframe.formats.tables.source import Decimal, Stored
from zoneframe.model.arrays import Ints

_WORKBOOK_TIME = r"^(1899|19[0-9]{2})-[0-9]{2}-[0-9]{2} [0-9]{2}:"
"""The text of a duration in a workbook: a date, counted from about 1900."""


@attrs.frozen(eq=False, kw_only=True)
class NumberColumns:
    name: str
    cells: Mapping[str, pl.Series]
    """Every column, because one can show the decimal mark of another."""
    rows: Ints
    stored: Mapping[str, Stored]
    notes: Notes
    decimal: Decimal | None
    continental: bool

    def values(
        self, columns: Sequence[str], counts: bool, large: bool, unit: TimeUnit | None
    ) -> pl.Series:
        """Column after column, with null where a cell is no number."""
        cells = pl.concat([self.cells[name] for name in columns])
        values = cells.cast(pl.Float64, strict=False)
        plain = values.null_count() == cells.null_count()
        if plain and self.decimal != "," and not numbers.has_only_open_points(cells):
            return values
        return values.zip_with(self._typed(columns), self._spelled(columns, counts, large, unit))

    def _typed(self, columns: Sequence[str]) -> pl.Series:
        """Flags, column after column, on the fractions that the file stores as numbers."""
        flags = []
        for name in columns:
            pointed = self.cells[name].str.contains(r"^-?[0-9]+\.[0-9]+(e.*)?$").fill_null(False)
            kept = self.stored.get(name)
            flags.append(pointed & (kept.is_number(self.rows) if kept and pointed.any() else False))
        return pl.concat(flags)

    def _untyped(self, columns: Sequence[str]) -> pl.Series:
        """The cells whose decimal mark is left to the reader."""
        cells = pl.concat([self.cells[name] for name in columns])
        return numbers.tidy(cells.set(self._typed(columns), None))

    def _spelled(
        self, columns: Sequence[str], counts: bool, large: bool, unit: TimeUnit | None
    ) -> pl.Series:
        text = self._untyped(columns)
        values = numbers.parse(text, self._decimal_of(text, columns[0], counts, large))
        if unit is None:
            return values
        seconds = pl.concat([self._seconds(name) for name in columns])
        return values.fill_null(self._durations(text, unit)).fill_null(seconds / SECONDS_IN[unit])

    def _seconds(self, name: str) -> pl.Series:
        timed = self.cells[name].str.contains(_WORKBOOK_TIME).fill_null(False)
        if (kept := self.stored.get(name)) and kept.seconds and timed.any():
            return kept.seconds(self.rows).set(~timed, None)
        return pl.Series(dtype=pl.Float64).clear(len(self.rows))

    def _durations(self, text: pl.Series, unit: TimeUnit) -> pl.Series:
        values = numbers.durations(text, unit)
        short = values.is_not_null() & (text.str.count_matches(":") == 1)
        if unit == "minutes" and short.any():
            self.notes.warn(
                f'{self.name}: times such as "{text.filter(short)[0]}" were read as minutes and '
                "seconds. If they are hours and minutes, write them as 1:05:00."
            )
        return values

    def _decimal_of(self, text: pl.Series, column: str, counts: bool, large: bool) -> Decimal:
        if decimal := self.decimal or numbers.evident_decimal(text):
            return decimal
        undecided = numbers.open_cells(text)
        if undecided.is_empty():
            return "."
        start = {name: cells[:1000] for name, cells in self.cells.items()}
        sample = attrs.evolve(self, cells=start, rows=self.rows[:1000])
        elsewhere = numbers.evident_decimal(sample._untyped(list(start)))
        if elsewhere == "." or (elsewhere == "," and self.continental):
            return elsewhere
        decimal = elsewhere or numbers.likely_decimal(
            text, self.continental, counts=counts, large=large
        )
        fractional_count = counts and "." in undecided[0]
        if decimal == "." and not self.continental and not fractional_count:
            return decimal
        value = numbers.parse(undecided, decimal)[0]
        other = "," if decimal == "." else "."
        self.notes.warn(
            f'{self.name}: in {column}, "{undecided[0]}" was read as {value:g}. '
            f'If that is wrong, set decimal = "{other}".'
        )
        return decimal
