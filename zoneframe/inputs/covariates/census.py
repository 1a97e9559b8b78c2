"""What is particular to the US Census Bureau's tables: their ids, and their marks for figures."""

from collections.abc import Collection

import attrs
import polars as pl

from zoneframe.errors import listing
from zoneframe.formats.tables.reader import Table

_NO_ESTIMATE = r"^(\(X\)|N|\*+|-(2{9}|3{9}|5{9}|6{9}|8{9}|9{9})(\.0+)?)$"
_OPEN_ENDED = r"^([0-9][0-9,.]*)[-+]$"
_GEOID_DIGITS = {"state": 2, "county": 3, "tract": 6, "block group": 1, "block": 4}


def with_geoid(table: Table) -> Table:
    """The Census API gives a tract's id in parts, and its maps have them joined as GEOID."""
    parts = {part: name for part in _GEOID_DIGITS if (name := table.find(part))}
    if table.find("geoid") or not {"state", "county", "tract"} <= parts.keys():
        return table
    if "block" in parts:  # a block's first digit is its group
        parts.pop("block group", None)
    geoid = pl.Series([""] * len(table), dtype=pl.String)
    for part, name in parts.items():
        cells = table.cells[name]
        if not cells.str.contains("^[0-9]+$").all():
            return table
        geoid += cells.str.zfill(_GEOID_DIGITS[part])
    frame = pl.DataFrame({**table.cells, "GEOID": geoid})
    return attrs.evolve(table, frame=frame, header=(*table.header, "GEOID"))


def code_columns(table: Table) -> list[str]:
    """Columns of the Bureau's codes for places, which look like figures and are none."""
    names = [table.find(part) for part in _GEOID_DIGITS] if table.find("state") else []
    return [name for name in names if name]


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
    table.notes.mention(
        f"{table.name} has the census marks {shown}. One that ends in + or - is read as its "
        "bound, and any other as missing."
    )
    return attrs.evolve(table, frame=pl.DataFrame(columns))
