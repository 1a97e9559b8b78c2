"""A table of text that knows where each row came from, and why others were left out."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import attrs
import numpy as np
import polars as pl

from zoneframe.errors import InputError
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables import numbers
from zoneframe.formats.tables.names import matches, position, unique_names
from zoneframe.formats.tables.number_columns import NumberColumns
from zoneframe.formats.tables.numbers import TimeUnit
from zoneframe.formats.tables.source import Decimal, Stored
from zoneframe.model.arrays import Bools, Floats, Ints
from zoneframe.model.records.audit import FileAccount, LeftOut

EXAMPLES = 3
LARGEST = 1e15
UNCALCULATED = (
    "The workbook holds this formula and no result. Open it in a spreadsheet, recalculate it "
    "and save it."
)


@attrs.frozen(eq=False, slots=False, kw_only=True)
class Table:
    """Every method that takes a column's name forgives its case, padding and underscores."""

    name: str
    frame: pl.DataFrame
    """Trimmed text, and null for an empty cell. Users name the columns, and `pl.col` would
    read `^a$` or `*` as a pattern: take them with `ids` or `text`."""
    rows: Ints
    """Each row's number, as a spreadsheet shows it."""
    header: tuple[str, ...]
    """The names in the file, also of columns that were not kept."""
    header_row: int = 0
    left_out: tuple[LeftOut, ...] = ()
    notes: Notes = attrs.field(factory=Notes)
    decimal: Decimal | None = None
    continental: bool = False
    stored: Mapping[str, Stored] = attrs.field(factory=dict)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def columns(self) -> list[str]:
        return self.frame.columns

    @cached_property
    def cells(self) -> dict[str, pl.Series]:
        """The columns by exact name. They carry no name that Polars could take for a pattern."""
        return {column.name: column.alias("cell") for column in self.frame}

    def column(self, name: str) -> str:
        """The table's own spelling of a column's name."""
        if name in self._names and name not in self.header:
            return name  # one that the reader gave to a blank or repeated name
        return self._names[position(name, self.header, self.name)]

    def find(self, *names: str) -> str | None:
        """The first of these columns that the table has."""
        found = (places[0] for name in names if (places := matches(name, self.header)))
        return next((self._names[place] for place in found), None)

    def ids(self, name: str) -> pl.Series:
        """A column as written, where `NA` is an id like any other."""
        return self.cells[self.column(name)]

    def text(self, name: str) -> pl.Series:
        """A column with null for `NA`, `-` and the like."""
        cells = self.ids(name)
        return cells.set(numbers.is_missing(cells), None)

    def numbers(
        self,
        name: str,
        *,
        least: float | None = 0,
        counts: bool = False,
        large: bool = False,
        strict: bool = True,
        unit: TimeUnit | None = None,
    ) -> Floats:
        """A column as numbers, with NaN where one is missing.

        Args:
            least: The lowest value allowed.
            counts: Whether whole numbers are expected, which settles `1.234` in some files.
            large: Whether thousands are expected, which settles it in others.
            strict: Whether a bad cell is an error. If not, it counts as missing.
            unit: That of a column of durations, which may then be written as `1:02:30`.
        """
        values = self.matrix(
            [name], least=least, counts=counts, large=large, strict=strict, unit=unit
        )
        return values[:, 0]

    def matrix(
        self,
        names: Sequence[str],
        *,
        least: float | None = 0,
        counts: bool = False,
        large: bool = False,
        strict: bool = True,
        unit: TimeUnit | None = None,
    ) -> Floats:
        """Several columns of one kind as numbers, by row and column."""
        known = self.cells
        columns = [
            name if len(names) > 1 and name in known else self.column(name) for name in names
        ]
        cells = pl.concat([self.cells[column] for column in columns])
        reader = NumberColumns(
            name=self.name, cells=known, rows=self.rows, stored=self.stored, notes=self.notes,
            decimal=self.decimal, continental=self.continental,
        )  # fmt: skip
        values = reader.values(columns, counts, large, unit)
        array = np.array(values.to_numpy(), dtype=float) + 0.0  # no negative zero
        good = (np.abs(array) <= LARGEST) & (array >= (-LARGEST if least is None else least))
        if strict and not good.all():
            bad = np.flatnonzero(~good & ~numbers.is_missing(cells).to_numpy())
            if bad.size:
                column, row = divmod(int(bad[0]), len(self))
                expected = "a number" if least is None else f"a number of {least:g} or more"
                if array[bad[0]] > LARGEST:
                    expected += f", up to {LARGEST:g}"
                remedy = "Fix the cell or leave it empty."
                if (kept := self.stored.get(columns[column])) and self.rows[row] in kept.formulas:
                    remedy = UNCALCULATED
                raise self.error(row, columns[column], expected, remedy)
        if strict and large:
            self._refuse_copies(columns)
        return np.where(good, array, np.nan).reshape(len(columns), len(self)).T

    def error(
        self, row: int, name: str, expected: str, remedy: str = "Fix the cell."
    ) -> InputError:
        """The error for one cell. `row` is a position in this table."""
        column = self.column(name)
        cell = self.cells[column][int(row)]
        return InputError(
            f"{self.name}, row {self.rows[row]}: {column} is {shown(cell)}; "
            f"expected {expected}. {remedy}"
        )

    def without(self, unwanted: Bools | pl.Series, reason: str, name: str | None = None) -> "Table":
        """Leave rows out for a reason. The examples show their cells in the column `name`."""
        mask = np.asarray(unwanted, dtype=bool)
        if not mask.any():
            return self
        places = np.flatnonzero(mask)
        if name is None:
            examples = [f"row {row}" for row in self.rows[places[:EXAMPLES]]]
        else:
            cells = self.ids(name).gather(places)
            first = cells.arg_unique().sort()[:EXAMPLES].to_list()
            examples = [f"row {self.rows[places[n]]}: {shown(cells[n])}" for n in first]
        return attrs.evolve(
            self,
            frame=self.frame.filter(pl.Series(~mask)),
            rows=self.rows[~mask],
            left_out=merged([*self.left_out, LeftOut(reason, len(places), tuple(examples))]),
        )

    def without_each(self, reasons: Mapping[str, Bools], name: str | None = None) -> "Table":
        """Leave out each row for the first of several reasons that applies to it."""
        table, left = self, np.ones(len(self), dtype=bool)
        for reason, unwanted in reasons.items():
            table = table.without(unwanted[left], reason, name)
            left &= ~unwanted
        return table

    def with_header(self, header: Sequence[str]) -> "Table":
        """The same columns under other names."""
        names = dict(zip(self._names, unique_names(header), strict=True))
        frame = pl.DataFrame([column.alias(names[column.name]) for column in self.frame])
        stored = {names[name]: kept for name, kept in self.stored.items()}
        return attrs.evolve(self, frame=frame, header=tuple(header), stored=stored)

    def with_header_as_row(self) -> "Table":
        """For a file that turns out to have no header."""
        cells = dict(zip(self._names, self.header, strict=True))
        first = [pl.Series(name, [cells[name] or None], pl.String) for name in self.columns]
        frame = pl.concat([pl.DataFrame(first), self.frame])
        rows = np.concatenate([[self.header_row], self.rows])
        return attrs.evolve(self, frame=frame, rows=rows).with_header([""] * len(self.header))

    def account(self, role: str) -> FileAccount:
        read = len(self) + sum(group.rows for group in self.left_out)
        return FileAccount(file=self.name, role=role, read=read, left_out=self.left_out)

    @cached_property
    def _names(self) -> list[str]:
        return unique_names(self.header)

    def _refuse_copies(self, columns: Sequence[str]) -> None:
        """An amount that is merged over several rows may be their total, or each one's."""
        for name in (name for name in columns if name in self.stored):
            if (copied := np.isin(self.rows, list(self.stored[name].copies))).any():
                remedy = "The cell is merged with the one above: unmerge it, and fill in each row."
                raise self.error(int(copied.argmax()), name, "an amount of its own", remedy)


def shown(cell: str | None) -> str:
    return "empty" if cell is None else f'"{cell[:60]}{"…" if len(cell) > 60 else ""}"'


def joined(blocks: Sequence[Table]) -> Table:
    """Blocks of one file as one table."""
    return attrs.evolve(
        blocks[0],
        frame=pl.concat([block.frame for block in blocks]),
        rows=np.concatenate([block.rows for block in blocks]),
        left_out=merged([group for block in blocks for group in block.left_out]),
    )


def merged(groups: Sequence[LeftOut]) -> tuple[LeftOut, ...]:
    """One group for each reason."""
    by_reason: dict[str, LeftOut] = {}
    for group in groups:
        known = by_reason.get(group.reason, LeftOut(group.reason, 0))
        examples = (*known.examples, *group.examples)[:EXAMPLES]
        by_reason[group.reason] = LeftOut(group.reason, known.rows + group.rows, examples)
    return tuple(by_reason.values())
