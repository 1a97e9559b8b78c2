"""Tables about pairs of ids, as a labelled matrix or as a row for each pair."""

from collections.abc import Sequence

import attrs
import numpy as np

from zoneframe.errors import InputError, listing
from zoneframe.io.matching import BLANK, EXCLUDED, UNKNOWN, Matcher
from zoneframe.io.tables import Table
from zoneframe.values.arrays import Floats, Ints
from zoneframe.values.ids import natural_key

_FROM = ("from", "from_beat", "origin", "source", "start")
_TO = ("to", "to_beat", "destination", "dest", "target", "end")


@attrs.frozen(eq=False)
class Pairs:
    table: Table
    first: Ints
    second: Ints
    values: Floats | None
    """The cells of a matrix, with NaN for an empty one."""
    column: str | None = None
    """The column of values, where there is a row for each pair."""


def read_pairs(table: Table, firsts: Matcher, seconds: Matcher, values: Sequence[str]) -> Pairs:
    """`values` are names by which to know the column of values, if there are several."""
    if _is_matrix(table, firsts, seconds):
        return _from_matrix(table, firsts, seconds)
    if firsts.known(table.header[:1]) and seconds.known(table.header[1:2]):
        table = table.with_header_as_row()
    if not len(table):
        raise InputError(f"{table.name} has no rows below its header. Export it again.")
    first, second = _id_columns(table, firsts, seconds)
    table, _ = firsts.rows(table, first)
    table, to = seconds.rows(table, second)
    rest = [
        name for name in table.columns if name not in (first, second) and table.ids(name).count()
    ]
    named = [name for name in rest if name == table.find(*values)]
    column = (named or rest)[0] if len(named or rest) == 1 else None
    return Pairs(table, firsts.codes(table, first), to, None, column)


def values_of(pairs: Pairs, values: Sequence[str]) -> Floats:
    """For a table that must have a value for each pair."""
    if pairs.values is not None:
        return pairs.values
    if pairs.column is None:
        raise InputError(
            f'{pairs.table.name} has no column "{values[0]}". Give a labelled matrix, '
            f"or rows of two ids and {values[0]}."
        )
    return pairs.table.numbers(pairs.column)


def _is_matrix(table: Table, firsts: Matcher, seconds: Matcher) -> bool:
    labels = table.header[1:]
    return bool(labels) and not firsts.known(table.header[:1]) and (
        seconds.known(labels) >= min(2, len(labels))
    )  # fmt: skip


def _from_matrix(table: Table, firsts: Matcher, seconds: Matcher) -> Pairs:
    try:
        codes = np.array([seconds.code(name or None) for name in table.header], dtype=np.int64)
    except InputError as error:
        raise InputError(f"{table.name}, row {table.header_row}: {error}") from error
    codes[0] = BLANK
    labelled = np.flatnonzero(codes >= EXCLUDED)
    before = table.columns[: labelled[0]]
    label = max(before, key=lambda name: firsts.known(table.ids(name)))
    unknown = [table.header[n] for n in np.flatnonzero(codes == UNKNOWN) if n >= len(before)]
    if unknown:
        table.notes.warn(
            f"{table.name}: left out the columns whose {seconds.noun} is not in the study: "
            f"{listing(sorted(unknown, key=natural_key))}."
        )
    table, rows = firsts.rows(table, label)
    used = np.flatnonzero(codes >= 0)
    cells = table.matrix([table.columns[n] for n in used]) if used.size else np.zeros(0)
    return Pairs(table, np.repeat(rows, len(used)), np.tile(codes[used], len(rows)), cells.ravel())


def _id_columns(table: Table, firsts: Matcher, seconds: Matcher) -> tuple[str, str]:
    """By name, or else the leftmost columns that hold mostly ids."""
    first, second = table.find(*_FROM), table.find(*_TO)
    if first and second and firsts is seconds:
        return first, second

    def best(matcher: Matcher, names: Sequence[str]) -> str:
        cells = {name: table.ids(name).drop_nulls().unique() for name in names[:12]}
        shares = {name: matcher.known(ids) / max(len(ids), 1) for name, ids in cells.items()}
        if not any(shares.values()):
            raise InputError(
                f"{table.name} has too few columns of {matcher.noun} ids such as "
                f"{listing(matcher.ids, 3)}. Give a labelled matrix, or a row for each pair."
            )
        return next(name for name in shares if shares[name] >= 0.6 * max(shares.values()))

    # R and pandas write row numbers first, under no name.
    names = table.columns[not table.header[0] and any(table.header) and len(table.header) > 2 :]
    first = best(firsts, names)
    return first, best(seconds, [name for name in names if name != first])
