"""Travel times from a table."""

from pathlib import Path

import numpy as np

from zoneframe.io.matching import Matcher
from zoneframe.io.notes import Notes, counted
from zoneframe.io.pairs import read_pairs, values_of
from zoneframe.io.sums import sums_by
from zoneframe.io.tables import TableFile, read_table
from zoneframe.io.tables.names import folded
from zoneframe.values.arrays import Floats

_COLUMNS = (
    "minutes", "travel_minutes", "min", "mins", "time", "travel_time", "duration", "seconds",
    "travel_seconds", "hours",
)  # fmt: skip


def observed_minutes(path: Path, options: TableFile, beats: Matcher, notes: Notes) -> Floats:
    """NaN for a pair that the table gives in neither direction."""
    table = read_table(path, notes, options=options, ids=beats.all_ids)
    pairs = read_pairs(table, beats, beats, _COLUMNS)
    values, table = values_of(pairs, _COLUMNS), pairs.table
    known = ~np.isnan(values)
    if pairs.column is not None:
        name = folded(pairs.column)
        values = values * (1 / 60 if "sec" in name else 60 if "hours" in name else 1)
        table = table.without(~known, "no time")
    notes.account(table.account("travel"))

    size = len(beats.ids)
    cells = (pairs.first * size + pairs.second)[known]
    counts = np.bincount(cells, minlength=size * size)
    if repeats := int((counts > 1).sum()):
        notes.warn(
            f"{path.name}: took the mean for {counted(repeats, 'pair')} given several times."
        )
    minutes = sums_by(cells, values[known], size * size) / np.where(counts, counts, np.nan)
    minutes = minutes.reshape(size, size)
    mirrored = np.isnan(minutes) & ~np.isnan(minutes.T)
    if mirrored.any():
        notes.warn(
            f"{path.name} gives {counted(int(mirrored.sum()), 'pair')} in one direction only. "
            "The way back takes as long."
        )
    return np.where(mirrored, minutes.T, minutes)
