"""Travel times from a table."""

from pathlib import Path

import numpy as np

from zoneframe.errors import InputError
from zoneframe.formats.notes import Notes, counted
from zoneframe.formats.tables.numbers import SECONDS_IN, TimeUnit
from zoneframe.formats.tables.reader import Table, TableFile, read_table
from zoneframe.inputs.matching import Matcher
from zoneframe.inputs.pairs import Pairs, read_pairs
from zoneframe.inputs.sums import sums_by
from zoneframe.inputs.travel.known import Known, PairTravel
from zoneframe.model.arrays import Floats, Ints

_UNITS: dict[str, TimeUnit] = {
    "minutes?|mins?": "minutes",
    "seconds?|secs?|s": "seconds",
    "hours?|hrs?|h": "hours",
}
_TIME = "time|traveltime|duration"
_DISTANCE = "distance|dist|length|km|kilomet(er|re)s|met(er|re)s|miles?|mi|feet|ft"


def observed_minutes(path: Path, options: TableFile, beats: Matcher, notes: Notes) -> Known:
    from scipy.sparse import csr_array

    table = read_table(path, notes, options=options, ids=beats.all_ids)
    pairs = read_pairs(table, beats, beats, "minutes")
    values = _listed_minutes(pairs) if pairs.values is None else pairs.values
    known = ~np.isnan(values)
    table = pairs.table.without(~known, "no time") if pairs.values is None else pairs.table
    notes.account(table.account("travel"))

    size = len(beats.ids)
    cells, minutes = _means((pairs.first * size + pairs.second)[known], values[known], table)
    start, end = np.divmod(cells, size)
    back = np.searchsorted(cells, end * size + start).clip(max=len(cells) - 1)
    alone = cells[back] != end * size + start
    if alone.any():
        notes.mention(
            f"{path.name} gives {counted(int(alone.sum()), 'pair')} in one direction only. "
            "The way back takes as long."
        )
    if instant := int(((minutes == 0) & ~alone & (minutes[back] > 0)).sum()):
        notes.warn(
            f"{path.name} gives 0 minutes for {counted(instant, 'pair')} whose way back takes "
            "time. If 0 stands for unknown, leave those cells empty."
        )
    inside, apart = np.full(size, np.nan), start != end
    inside[start[~apart]] = minutes[~apart]
    ends = [
        np.concatenate([a[apart], b[alone]], dtype=np.int32)
        for a, b in ((start, end), (end, start))
    ]
    matrix = csr_array((np.concatenate([minutes[apart], minutes[alone]]), ends), (size, size))
    return Known(travel=PairTravel(matrix), inside_minutes=inside, name=path.name, lack="time")


def _means(cells: Ints, values: Floats, table: Table) -> tuple[Ints, Floats]:
    """Each cell once and in order, with the mean of its values."""
    cells, places, counts = np.unique(cells, return_inverse=True, return_counts=True)
    if repeats := int((counts > 1).sum()):
        table.notes.mention(
            f"{table.name}: took the mean for {counted(repeats, 'pair')} given several times."
        )
        return cells, sums_by(places, values, len(cells)) / counts
    return cells, np.bincount(places, values, len(cells)).astype(np.float64)


def _listed_minutes(pairs: Pairs) -> Floats:
    """From the column of times, in the unit that its name gives."""
    table, column = pairs.table, pairs.value_column("minutes", *_UNITS, _TIME)
    for pattern, unit in _UNITS.items():
        if column in pairs.named(pattern):
            return table.numbers(column, unit=unit) * (SECONDS_IN[unit] / 60)
    if column in pairs.named(_DISTANCE):
        raise InputError(
            f"{table.name}: {column} is a distance, and [travel] path needs times. "
            "Add a column named minutes."
        )
    if not table.text(column).str.contains(":").all():
        table.notes.warn(
            f"{table.name}: {column} was read as minutes. To say so, name it minutes or seconds."
        )
    return table.numbers(column, unit="minutes")
