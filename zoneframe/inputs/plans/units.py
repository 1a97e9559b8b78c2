"""Reads the units of a plan file: a column `units`, one for each shift, or rows by shift."""

import numpy as np

from zoneframe.errors import InputError, listing
from zoneframe.formats.tables.table import Table
from zoneframe.inputs.matching import Matcher
from zoneframe.model.study_data import StudyData
from zoneframe.model.units import shift_names


def units_in(
    table: Table, beat_column: str, beats: Matcher, data: StudyData
) -> dict[str, dict[str, int]] | None:
    """Each beat's units by shift, or None where the file leaves them to the study."""
    shifts = shift_names(data.demand)
    columns = [table.find(f"units_{name}") or table.find("units") for name in shifts]
    if not any(columns):
        return None
    codes = beats.codes(table, beat_column)
    table, codes = table.without(codes < 0, "not a beat"), codes[codes >= 0]
    by_row = Matcher(shifts, noun="shift").codes(table, "shift") if table.find("shift") else None
    if by_row is not None and data.demand.shifts and (by_row < 0).any():
        raise table.error(int(by_row.argmin()), "shift", f"one of {listing(shifts)}")
    posts = np.full((len(shifts), len(beats.ids)), -1)
    for place, (shift, column) in enumerate(zip(shifts, columns, strict=True)):
        if column is None:
            raise InputError(f"{table.name} has no column units_{shift}. Give every shift one.")
        if np.isnan(table.numbers(column, counts=True, strict=False)).all():
            table.notes.warn(f"{table.name}: {column} holds no numbers, and was left out.")
            return None
        for row, count in enumerate(table.numbers(column, counts=True).tolist()):
            if by_row is not None and data.demand.shifts and by_row[row] != place:
                continue
            known = posts[place, codes[row]]
            if not count % 1 == 0:
                raise table.error(row, column, "a whole number", "Write 0 for an empty post.")
            if known not in (-1, count):
                expected = f"{known}, as an earlier row has for beat {beats.ids[codes[row]]}"
                raise table.error(row, column, expected, "Give each beat one number.")
            posts[place, codes[row]] = count
    if missing := [beats.ids[beat] for beat in np.flatnonzero((posts < 0).any(axis=0))]:
        raise InputError(
            f"{table.name} gives beat {listing(missing)} no units in some shift. Add the rows."
        )
    alike = len(set(columns)) < len(shifts) and by_row is None and data.areas is None
    if alike and (posts == data.city.units).all():
        return None  # the study's own table of beats, whose numbers its shifts replace
    return {
        beat: dict(zip(shifts, counts, strict=True))
        for beat, counts in zip(beats.ids, posts.T.tolist(), strict=True)
    }
