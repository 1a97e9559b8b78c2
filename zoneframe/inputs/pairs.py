"""Tables about pairs of ids, as a labelled matrix or as a row for each pair."""

import re
from collections.abc import Sequence

import attrs
import numpy as np
import polars as pl

from zoneframe.errors import InputError, listing
from zoneframe.formats.tables.names import unique_names, words
from zoneframe.formats.tables.numbers import TimeUnit
from zoneframe.formats.tables.reader import Table
from zoneframe.inputs.matching import BLANK, EXCLUDED, UNKNOWN, Matcher, row_number_columns
from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.ids import natural_key

_FROM = r"\b(from|origin|orig|source|src|start)\b"
_TO = r"\b(to|destination|dest|dst|target|end|nbr|neighbou?r)\b"
R_PREFIX = re.compile("^[Xx](?=[0-9])")
"""What R puts before a column's name that starts with a digit."""
_LIST_COLUMNS = 3


@attrs.frozen(eq=False)
class Pairs:
    table: Table
    first: Ints
    second: Ints
    values: Floats | None
    """The cells of a matrix, with NaN for an empty one."""
    others: tuple[str, ...] = ()
    """The filled columns beside the ids, where there is a row for each pair."""

    def named(self, pattern: str) -> list[str]:
        """Those of the other columns with a word in their name that the pattern matches."""
        return [name for name in self.others if re.search(rf"(^| )({pattern})( |$)", words(name))]

    def value_column(self, noun: str, *patterns: str) -> str:
        """The one column that the earliest pattern names, or else the only one."""
        for names in (*map(self.named, patterns), self.others):
            if len(names) == 1:
                return names[0]
        raise InputError(
            f'{self.table.name} has no column "{noun}". Give a labelled matrix, '
            f"or rows of two ids and {noun}."
        )


def read_pairs(
    table: Table, firsts: Matcher, seconds: Matcher, unit: TimeUnit | None = None
) -> Pairs:
    """`unit` is that of a matrix of durations."""
    table = without_r_prefix(table, seconds)
    if firsts is seconds and len(table) == len(table.header) == firsts.known(table.header) > 2:
        table = _with_row_labels(table)
    if _is_matrix(table, firsts, seconds):
        return _from_matrix(table, firsts, seconds, unit)
    if firsts.known(table.header[:1]) and seconds.known(table.header[1:2]):
        table = table.with_header_as_row()
    if not len(table):
        raise InputError(f"{table.name} has no rows below its header. Export it again.")
    names = table.columns
    if any(table.header):
        names = names[min(len(row_number_columns(table)), max(len(names) - 2, 0)) :]
    first, second = _id_columns(table, names, firsts, seconds)
    table, _ = firsts.rows(table, first)
    table, to = seconds.rows(table, second)
    others = [name for name in names if name not in (first, second) and table.ids(name).count()]
    return Pairs(table, firsts.codes(table, first), to, None, tuple(others))


def without_r_prefix(table: Table, ids: Matcher) -> Table:
    """`X101` as `101`, where that turns the header into ids. R also names the columns of a
    list of pairs `X1`, `X2` and `X3`, so a few are no evidence."""
    header = tuple(name if ids.known([name]) else R_PREFIX.sub("", name) for name in table.header)
    if header == table.header or ids.known(set(header) - set(table.header)) <= _LIST_COLUMNS:
        return table
    return table.with_header(header)


def _with_row_labels(table: Table) -> Table:
    """For a square matrix that labels only its columns."""
    header = ("", *table.header)
    frame = pl.DataFrame([pl.Series(unique_names(header)[0], table.header), *table.frame])
    return attrs.evolve(table, frame=frame, header=header)


def _is_matrix(table: Table, firsts: Matcher, seconds: Matcher) -> bool:
    labels = table.header[1:]
    return bool(labels) and not firsts.known(table.header[:1]) and (
        seconds.known(labels) >= min(2, len(labels))
    )  # fmt: skip


def _from_matrix(table: Table, firsts: Matcher, seconds: Matcher, unit: TimeUnit | None) -> Pairs:
    try:
        codes = np.array([seconds.code(name or None) for name in table.header], dtype=np.int64)
    except InputError as error:
        raise InputError(f"{table.name}, row {table.header_row}: {error}") from error
    codes[0] = BLANK
    labelled = np.flatnonzero(codes >= EXCLUDED)
    before = table.columns[: labelled[0]]
    label = firsts.id_column(table, before)
    unknown = [table.header[n] for n in np.flatnonzero(codes == UNKNOWN) if n >= len(before)]
    if unknown:
        table.notes.warn(
            f"{table.name}: left out the columns whose {seconds.noun} is not in the study: "
            f"{listing(sorted(unknown, key=natural_key))}."
        )
    table, rows = firsts.rows(table, label)
    used = np.flatnonzero(codes >= 0)
    cells = table.matrix([table.columns[n] for n in used], unit=unit) if used.size else np.zeros(0)
    return Pairs(table, np.repeat(rows, len(used)), np.tile(codes[used], len(rows)), cells.ravel())


def _id_columns(
    table: Table, names: Sequence[str], firsts: Matcher, seconds: Matcher
) -> tuple[str, str]:
    """The columns of ids that are named as origin and destination, or else the leftmost."""

    def best(matcher: Matcher, names: Sequence[str], role: str) -> str:
        cells = {name: table.ids(name).drop_nulls().unique() for name in names[:12]}
        shares = {name: matcher.known(ids) / max(len(ids), 1) for name, ids in cells.items()}
        if not any(shares.values()):
            raise InputError(
                f"{table.name} has too few columns of {matcher.noun} ids such as "
                f"{listing(matcher.ids, 3)}. Give a labelled matrix, or a row for each pair."
            )
        named = [name for name in shares if shares[name] and re.search(role, words(name))]
        choices = named if named and firsts is seconds else list(shares)
        most = max(shares[name] for name in choices)
        return next(name for name in choices if shares[name] >= 0.6 * most)

    first = best(firsts, names, _FROM)
    return first, best(seconds, [name for name in names if name != first], _TO)
