"""Matches a table's ids to the city's beats, and accounts for the rows that match none."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import polars as pl

from zoneframe.errors import InputError, listing
from zoneframe.formats.formulas import unprotect
from zoneframe.formats.notes import counted
from zoneframe.formats.tables.names import words
from zoneframe.formats.tables.numbers import means_missing
from zoneframe.formats.tables.reader import TOTAL, Table
from zoneframe.model.arrays import Ints
from zoneframe.model.ids import IdIndex, a_or_an, natural_key

EXCLUDED, UNKNOWN, BLANK = -1, -2, -3

_AS_TEXT = re.compile(r"""^(?:="(.*)"|'(.*))$""")
"""How exports keep a spreadsheet from dropping leading zeros: `="011"` and `'011`."""
_EXPONENT = re.compile(r"[0-9][.,]([0-9]+)([eE])\+?[0-9]+|[0-9]e\+[0-9]+|[0-9]{22,}")
"""What a program makes of an id that it takes for a number: `2E47` becomes `2.00E+47`."""
_NUMBER = re.compile(r"[0-9]+([eE][0-9]+)?")
_ROW_NUMBER = re.compile(
    r"(?i)(objectid|oid_?|fid|index|row[ _]?(id|no|num|number)?|unnamed: \d|#|\.\.\.1|field_?1)?"
)
"""ArcGIS numbers its rows, and R and pandas do so under no name."""
CENSUS_PREFIX = r"^([0-9]{3}[0-9A-Z]{4}US|ZCTA5 )"
"""What the US Census Bureau's tables put before an area's id, and its maps do not."""


class Matcher:
    """The ids that a study uses, and those that it knowingly left out."""

    def __init__(self, ids: Sequence[str], excluded: Iterable[str] = (), noun: str = "beat"):
        self.ids, self.noun = tuple(ids), noun
        # An id that is left out still counts, so that its rows are never taken for another's.
        self._index = IdIndex(dict.fromkeys([*ids, *excluded]), noun)

    @property
    def all_ids(self) -> tuple[str, ...]:
        return self._index.ids

    def code(self, name: str | None) -> int:
        """A position in `ids`, or the negative code of the reason that there is none."""
        if name is None:
            return BLANK
        found = self._index.find(name)
        if found is None:
            bare = _AS_TEXT.sub(r"\1\2", unprotect(name))
            found = self._index.find(re.sub(CENSUS_PREFIX, "", bare))
        if found is None and (spelling := _EXPONENT.fullmatch(name)):
            found = self._by_value(spelling)
        if found is None:
            return BLANK if means_missing(name) else UNKNOWN
        return found if found < len(self.ids) else EXCLUDED

    def known(self, names: Iterable[str | None]) -> int:
        """How many different names are ids, or ambiguous spellings of ids."""
        count = 0
        for name in set(names):
            try:
                count += self.code(name) >= EXCLUDED
            except InputError:
                count += 1
        return count

    def id_column(self, table: Table, names: Sequence[str]) -> str:
        """The one of these columns that holds the ids. Row numbers can pass for ids, so of the
        columns that hold nearly the most, one that only counts the rows comes last."""
        hits = {name: self.known(table.cells[name].unique()) for name in names}
        most, numbering = max(hits.values()), row_number_columns(table)

        def rank(name: str) -> tuple[bool, bool, bool, bool, int]:
            cells, named = table.cells[name], self.noun in words(name).split()
            near = hits[name] >= 0.6 * most and (named or cells.drop_nulls().is_unique().all())
            fits = near or hits[name] == most
            return fits, name not in numbering, named, not _counts_rows(cells), hits[name]

        return max(names, key=rank)

    def codes(self, table: Table, column: str) -> Ints:
        cells = table.ids(column).fill_null("")
        by_name = {}
        for name in cells.unique().sort():
            try:
                by_name[name] = self.code(name or None)
            except InputError as error:
                row = table.rows[cells.index_of(name)]
                raise InputError(f"{table.name}, row {row}: {error}") from error
        return cells.replace_strict(by_name, return_dtype=pl.Int64).to_numpy().astype(np.int64)

    def rows(self, table: Table, column: str) -> tuple[Table, Ints]:
        """The rows whose id the study uses, and the positions of those ids."""
        codes, cells = self.codes(table, column), table.ids(column)
        if not len(table):
            raise InputError(f"{table.name} has no rows below its header. Export it again.")
        if not (codes >= 0).any():
            raise InputError(
                f"{table.name}: no value of {table.column(column)} "
                f"({listing(cells.drop_nulls().unique(maintain_order=True), 3) or 'all empty'}) "
                f"is {a_or_an(self.noun)} of the study ({listing(self.ids, 3)}). "
                "Check the column and the file."
            )
        total = (codes == UNKNOWN) & cells.str.contains(TOTAL).fill_null(False).to_numpy()
        unknown = (codes == UNKNOWN) & ~total
        if unknown.any():
            names = sorted(cells.filter(unknown).unique(), key=natural_key)
            table.notes.warn(
                f"{table.name}: left out {counted(int(unknown.sum()), 'row')} whose {self.noun} "
                f"is not in the study: {listing(names)}."
            )
        if blanks := int((codes == BLANK).sum()):
            table.notes.warn(
                f"{table.name}: left out {counted(blanks, 'row')} with no {self.noun}. "
                "If an empty cell stands for the one above, fill it in."
            )
        reasons = {
            "a total": total,
            f"no {self.noun}": codes == BLANK,
            f"an unknown {self.noun}": unknown,
            f"an excluded {self.noun}": codes == EXCLUDED,
        }
        return table.without_each(reasons, column), codes[codes >= 0]

    def _by_value(self, spelling: re.Match[str]) -> int | None:
        value = float(spelling[0].replace(",", "."))
        numbers = {name: float(name) for name in self.all_ids if _NUMBER.fullmatch(name)}
        alike = [name for name, number in numbers.items() if number == value]
        if alike and spelling[2] == "E":  # a spreadsheet's, which rounds
            form = f".{len(spelling[1])}e"
            alike = [name for name in numbers if f"{numbers[name]:{form}}" == f"{value:{form}}"]
        if len(alike) > 1:
            raise InputError(
                f'{self.noun} "{spelling[0]}" could be any of {listing(alike)}. '
                "Save the column as text, so that no id is turned into a number."
            )
        return self._index.find(alike[0]) if alike else None


def row_number_columns(table: Table) -> list[str]:
    """The leading columns that have a name for row numbers, or none, and repeat no value."""
    found = []
    for heading, name in zip(table.header, table.columns, strict=False):
        cells = table.cells[name]
        vague = heading.lower() in ("id", "no", "no.", "nr", "n", "x") and _counts_rows(cells)
        if not (vague or _ROW_NUMBER.fullmatch(heading)) or cells.is_duplicated().any():
            break
        found.append(name)
    return found


def _counts_rows(cells: pl.Series) -> bool:
    numbers = cells.cast(pl.Int64, strict=False).drop_nulls()
    return len(numbers) > 1 and numbers[0] in (0, 1) and bool((numbers.diff()[1:] == 1).all())
