"""Guesses which of a log's columns names the units that were sent."""

import polars as pl

from zoneframe.apps.init.draft import Candidate, Draft
from zoneframe.apps.init.samples import Column
from zoneframe.inputs.calls.cleaning.crews import DESK_NAME, units_in
from zoneframe.model.ids import natural_key

_UNIT = r"unit(?!y)|\bcars?\b|call ?sign|radio|apparatus|vehicle"
_NO_UNIT = r"count|type|total|time|radio code|make|model|colou?r|plate|year"
_BADGE = r"^[A-Za-z]{0,3}[ #-]?[0-9][\w-]*$"
_PERSON = r"^\p{L}[\p{L}'.-]*[, ] *\p{L}[\p{L}'.-]*([, ]|$)"
_MOST_ROWS = 20_000


def as_unit(column: Column) -> Candidate[str] | None:
    """A person's name is no unit: it may be whoever wrote the report, and `Smith, J` is not two."""
    if not column.says(f"{_UNIT}|officer") or column.says(_NO_UNIT) or not column.distinct:
        return None
    names = _names(column)
    count = names.n_unique()
    if not 3 <= count <= len(names) / 2:
        return None
    if not column.says(_UNIT):
        fits = _mostly(names, _BADGE)
    else:
        fits = _mostly(names, "[0-9]") or not _mostly(column.filled, _PERSON)
    is_tally = column.says("units|cars|officers") and _mostly(column.filled, r"^\d(\.0)?$")
    if not fits or is_tally:
        return None
    why = f"its name, and its {count:,} values"
    return Candidate(column.name, 0.2 * column.says("unit|sign"), column.name, why)


def offer_desks(column: Column, draft: Draft) -> None:
    if desks := sorted(filter(DESK_NAME.fullmatch, _names(column).unique()), key=natural_key):
        why = "calls that list only desks hold no unit. Desks are found unaided; this names them"
        draft.put("calls", "desk_units", desks, why, active=False)


def _names(column: Column) -> pl.Series:
    """Every unit of every row, in a sample of the rows."""
    cells = column.filled.gather_every(len(column.filled) // _MOST_ROWS + 1)
    return units_in(cells).explode().drop_nulls()


def _mostly(cells: pl.Series, pattern: str) -> bool:
    return bool(cells.str.contains(pattern).sum() > 0.6 * len(cells))
