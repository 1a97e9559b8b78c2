"""Ids that come in several rows: the pieces of one beat, or different beats by one name."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from zoneframe.errors import InputError, listing
from zoneframe.formats.tables.reader import Table
from zoneframe.inputs.beats.options import BeatsTable
from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.ids import loose_key, natural_key

_GROUPS = ("zone", "district", "division", "precinct", "sector", "tract")
"""Columns within which ids may start afresh, though the study does not name them."""
_LEAST_PIECE = 0.1
"""A piece below this share of its id's largest is no place of its own."""
_MOST_CLASHING = 0.25
"""The share of ids that may lie in several groups, as beats that straddle a border do."""


def check_repeats(
    table: Table, ids: Sequence[str], owners: Ints, sizes: Floats | None, options: BeatsTable
) -> None:
    """`owners` has the position in `ids` of each row, and `sizes` its area if there is a map."""
    order = np.argsort(owners, kind="stable")
    groups = np.split(order, np.cumsum(np.bincount(owners))[:-1])
    repeated = {name: rows for name, rows in zip(ids, groups, strict=True) if len(rows) > 1}
    if not repeated:
        return
    large = {
        name: rows if sizes is None else rows[sizes[rows] >= _LEAST_PIECE * sizes[rows].max()]
        for name, rows in repeated.items()
    }
    named = options.single_valued_columns()
    others = [table.find(name) for name in _GROUPS if options.group_column() is None]
    for column in filter(None, [options.group_column(), options.zone, *others]):
        _refuse_namesakes(table, column, large, len(ids), options)
    noun = options.noun
    table.notes.mention(
        f"{table.name}: merged the several rows of each of these {noun}s: {listing(repeated, 20)}."
    )
    for column in named:
        for name, values in _clashes(table, column, repeated).items():
            clash = f"{table.name}: {noun} {name} has {column} {' and '.join(values[:5])}"
            if sizes is None:
                rows = listing(table.rows[repeated[name]])
                raise InputError(f"{clash}, in rows {rows}. Keep one row.")
            table.notes.warn(f"{clash}. It takes that of its largest piece.")


def _refuse_namesakes(
    table: Table, column: str, repeated: dict[str, Ints], count: int, options: BeatsTable
) -> None:
    """Ids start afresh if many lie in several groups, or if some group has none of its own."""
    clashes = _clashes(table, column, repeated, ignored="0")
    sizes = Counter(loose_key(cell) for cell in table.text(column) if cell)
    shared = Counter(loose_key(value) for values in clashes.values() for value in values)
    swallowed = any(sizes[group] == ids > 1 for group, ids in shared.items())
    if not swallowed and len(clashes) < max(2, _MOST_CLASHING * count):
        return
    (name, values), noun = next(iter(clashes.items())), options.noun
    raise InputError(
        f"{table.name}: the ids in {options.id} repeat in each {column}. {noun.title()} {name} "
        f"has {column} {' and '.join(values[:5])}, in rows {listing(table.rows[repeated[name]])}, "
        f"and is one of {len(clashes):,} such ids. Give each {noun} an id of its own, such as "
        f"{values[-1]}-{name}, here and in the study's other files."
    )


def _clashes(
    table: Table, column: str, repeated: dict[str, Ints], ignored: str | None = None
) -> dict[str, list[str]]:
    """The ids whose rows differ in a column, with their values."""
    cells, found = table.text(column).to_list(), {}
    for name, rows in repeated.items():
        values = {loose_key(cells[row]): cells[row] for row in rows if cells[row]}
        values.pop(ignored or "", None)
        if len(values) > 1:
            found[name] = sorted(values.values(), key=natural_key)
    return found
