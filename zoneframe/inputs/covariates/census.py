"""The marks that the US Census Bureau's tables have in place of figures."""

from collections.abc import Collection

import attrs
import polars as pl

from zoneframe.errors import listing
from zoneframe.formats.tables.reader import Table

_NO_ESTIMATE = r"^(\(X\)|N|\*+|-(2{9}|3{9}|5{9}|6{9}|8{9}|9{9})(\.0+)?)$"
_OPEN_ENDED = r"^([0-9][0-9,.]*)[-+]$"


def without_census_marks(table: Table, names: Collection[str]) -> Table:
    """In these columns, `(X)` and -666666666 become missing, and `250,000+` its bound."""
    columns, marks = dict(table.cells), set[str]()
    for name in names:
        cells = columns[name]
        marks.update(cells.filter(cells.str.contains(f"{_NO_ESTIMATE}|{_OPEN_ENDED}")))
        missing = cells.str.contains(_NO_ESTIMATE).fill_null(False)
        columns[name] = cells.set(missing, None).str.replace(_OPEN_ENDED, "$1")
    if not marks:
        return table
    shown = listing(f'"{mark}"' for mark in sorted(marks))
    table.notes.warn(
        f"{table.name} has the census marks {shown}. One that ends in + or - is read as its "
        "bound, and any other as missing."
    )
    return attrs.evolve(table, frame=pl.DataFrame(columns))
