"""Reads units by zone and shift, from a table in the study or from a file."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import attrs
import numpy as np

from zoneframe.errors import InputError, listing, suggest
from zoneframe.formats import limits
from zoneframe.formats.files import locate
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.reader import TOTAL, Table, TableFile, read_table
from zoneframe.inputs.beats.columns import counts_of
from zoneframe.inputs.units.options import Units, file_of
from zoneframe.model.ids import IdIndex
from zoneframe.plugin.options import structure

_ZONES = ("zone", "district", "division", "precinct", "sector")
_SHIFTS = ("shift", "watch", "tour")
_COUNTS = ("units", "cars", "count", "officers")
_LABEL = re.compile(rf"(?i)(?<![a-z])({'|'.join(_ZONES + _SHIFTS + _COUNTS)})(?![a-z])")
_ALL = "all"

_Entry = tuple[str, str, str | None, object]
"""Where it is written, and its zone, shift and units."""


@attrs.frozen
class Roster:
    source: str
    """The key or file, for messages."""
    zones: Sequence[str]
    counts: Mapping[tuple[str, str | None], int]
    """By zone and shift. None stands for every shift that has no figure of its own."""

    def on_duty(self, shift: str | None) -> dict[str, int]:
        """Each zone's units in a shift."""
        found = {z: self.counts.get((z, shift), self.counts.get((z, None))) for z in self.zones}
        when = "" if shift is None else f' in shift "{shift}"'
        if empty := [zone for zone, count in found.items() if not count]:
            where = "" if len(empty) == len(found) and shift else f" to zone {listing(empty)}"
            raise InputError(
                f"{self.source} gives no units{where}{when}, so calls would go unanswered. "
                "Give every zone at least one."
            )
        return {zone: count or 0 for zone, count in found.items()}


def read_roster(
    units: Units, key: str, folder: Path, zones: Sequence[str], shifts: Sequence[str], notes: Notes
) -> Roster:
    names = _Names(zones, "zone"), _Names(shifts, "shift")
    if (file := file_of(units)) is not None:
        keys = {k: v for k, v in units.items() if k != "path"} if isinstance(units, Mapping) else {}
        table = read_table(locate(folder, file), notes, options=structure(TableFile, keys))
        source, entries = table.name, _rows(table, *names)
    else:
        assert isinstance(units, Mapping)
        source, entries = key, _keys(units, key, *names)
    counts: dict[tuple[str, str | None], int] = {}
    for place, zone, shift, count in entries:
        always = shift is None or (shift.casefold() == _ALL and names[1].find(shift) is None)
        cell = names[0](zone, place), None if always else names[1](str(shift), place)
        whose = f"zone {cell[0]}" + ("" if always else f' in shift "{cell[1]}"')
        if not (type(count) is int and 0 <= count <= limits.UNITS_PER_BEAT):
            raise InputError(
                f"{place}: {whose} has {count!r} units; expected a whole number from 1 to "
                f"{limits.UNITS_PER_BEAT:,}. Change the value."
            )
        if cell in counts:
            raise InputError(f"{place}: {whose} is given twice. Keep one.")
        counts[cell] = count
    return Roster(source, zones, counts)


class _Names:
    """Zones or shifts, found also as `Zone 3` or `night_units`."""

    def __init__(self, names: Sequence[str], noun: str) -> None:
        self._index, self._noun = IdIndex(names, noun), noun

    def find(self, name: str) -> str | None:
        bare = _LABEL.sub("", name).strip(" _-")
        places = (self._index.find(spelling) for spelling in (name, bare))
        return next((self._index.ids[place] for place in places if place is not None), None)

    def __call__(self, name: str, place: str) -> str:
        if (found := self.find(name)) is not None:
            return found
        known = self._index.ids
        remedy = suggest(name, known) if known else "Add a [[shift]] table with its hours."
        raise InputError(f'{place}: there is no {self._noun} "{name}". {remedy}')

    def share(self, names: Sequence[str | None]) -> float:
        return float(np.mean([self.find(name or "") is not None for name in names] or [False]))


def _keys(units: Mapping[str, object], key: str, zones: _Names, shifts: _Names) -> Iterator[_Entry]:
    inner = [name for value in units.values() if isinstance(value, Mapping) for name in value]
    outer = list(units)
    by_shift = zones.share(inner) + shifts.share(outer) > zones.share(outer) + shifts.share(inner)
    for name, value in units.items():
        if not isinstance(value, Mapping):
            yield key, name, None, value
            continue
        for other, count in value.items():
            yield (key, other, name, count) if by_shift else (key, name, other, count)


def _rows(table: Table, zones: _Names, shifts: _Names) -> Iterator[_Entry]:
    """A row for each zone and shift, or a row for each of the one and columns for the other."""
    filled = [name for name in table.columns if table.ids(name).count()]
    zone, shift, count = table.find(*_ZONES), table.find(*_SHIFTS), table.find(*_COUNTS)
    by_zone = [name for name in filled if name != shift and zones.find(name)]
    if filled and zone is None and shift is None:
        first = table.ids(filled[0]).to_list()
        is_shift = shifts.share(first) > zones.share(first)
        zone, shift = (None, filled[0]) if is_shift else (filled[0], None)
    rest = [name for name in filled if name not in (zone, shift)]
    by_shift = [name for name in rest if shift is None and shifts.find(name)]
    count = count or (rest[0] if len(rest) == 1 else None)
    columns = by_zone if zone is None else by_shift or ([count] if count else [])
    if not columns:
        raise InputError(
            f"{table.name} lacks a column of zones or units among {listing(table.columns)}. Give "
            "the columns zone, shift and units, or zone and a column named for each [[shift]]."
        )
    labels = [table.ids(name).str.contains(TOTAL) for name in (zone, shift) if name]
    total = np.any([flags.fill_null(False).to_numpy() for flags in labels], axis=0)
    table = table.without(total, "a total")
    for name in filter(None, (zone, shift)):
        if table.ids(name).null_count():
            raise table.error(
                table.ids(name).is_null().arg_true()[0], name, "a name", "Fill it in."
            )
    table.notes.account(table.account("units"))
    for column in columns:
        for row, units in enumerate(counts_of(table, column).tolist()):
            when = table.ids(shift)[row] if shift else column if by_shift else None
            place = f"{table.name}, row {table.rows[row]}"
            yield place, table.ids(zone)[row] if zone else column, when, units
