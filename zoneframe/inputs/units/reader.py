"""Gives the city and each shift their units, whichever way the study states them."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import attrs
import numpy as np

from zoneframe.errors import InputError, listing
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.reader import Table
from zoneframe.inputs.beats.columns import counts_of
from zoneframe.inputs.shifts import ShiftTable
from zoneframe.inputs.units.options import Units, column_of, is_roster
from zoneframe.inputs.units.posts import Posting
from zoneframe.inputs.units.roster import Roster, read_roster
from zoneframe.model.arrays import Ints
from zoneframe.model.demand import Demand
from zoneframe.model.geography.city import City
from zoneframe.model.ids import natural_key


@attrs.frozen(eq=False, kw_only=True)
class UnitsReader:
    city: City
    demand: Demand
    """Its shifts have their shares of calls, and wait for their units."""
    table: Table
    """A row of the beats file for each place."""
    beats: Sequence[str] | None
    """Each place's beat today."""
    zones: Sequence[str] | None
    """Each place's zone today."""
    folder: Path
    notes: Notes

    def read(
        self, units: Units, tables: Sequence[ShiftTable], logged: Mapping[str, Ints] | None
    ) -> tuple[City, Demand]:
        """A shift has its own units, or else its zones', or else those that the log shows."""
        key = f"[{self.city.noun}s] units"
        roster = self._roster(units, key) if is_roster(units) else None
        usual = self._by_beat(1 if roster else units, key)
        shifts = []
        for table, shift in zip(tables, self.demand.shifts, strict=True):
            own = f'[[shift]] "{shift.name}": units'
            if table.units is not None and not is_roster(table.units):
                posts = self._by_beat(table.units, own)
            elif given := roster if table.units is None else self._roster(table.units, own):
                posts = self._posting(given.on_duty(shift.name), shift)
            elif logged and self.beats is not None:
                posts = self._logged(logged[shift.name], shift.name)
            else:
                posts = usual
            shifts.append(attrs.evolve(shift, units=posts))
        if roster is not None and (not shifts or all(when is None for _, when in roster.counts)):
            usual = self._posting(roster.on_duty(None), None)
        elif roster is not None:
            usual = max((shift.units for shift in shifts), key=self._total)
        return attrs.evolve(self.city, units=usual), attrs.evolve(self.demand, shifts=shifts)

    def _roster(self, units: Units, key: str) -> Roster:
        if self.beats is None or self.zones is None:
            lacking = '"zone" or "plan"' if self.city.noun == "beat" else '"beat" and "zone"'
            raise InputError(
                f"{key} goes by zone, and the study has no plan today. "
                f"Add {lacking} under [{self.city.noun}s], or give one number for every beat."
            )
        zones = sorted(set(self.zones), key=natural_key)
        shifts = [shift.name for shift in self.demand.shifts]
        return read_roster(units, key, self.folder, zones, shifts, self.notes)

    @property
    def _beat_of(self) -> Ints:
        numbers: dict[str, int] = {}
        beats = self.beats or self.city.beats
        return np.array([numbers.setdefault(beat, len(numbers)) for beat in beats])

    @property
    def _posting(self) -> Posting:
        return Posting(self.city, self.demand, self._beat_of, self.zones or ())

    def _total(self, units: Ints) -> int:
        return int(units[np.unique(self._beat_of, return_index=True)[1]].sum())

    def _by_beat(self, units: Units, key: str) -> Ints:
        """A column may repeat a beat's units in each of its areas, or hold them in one."""
        column, beat_of = column_of(units), self._beat_of
        if column is None:
            return np.full(len(beat_of), units)
        counts = counts_of(self.table, column, blanks=self.city.noun == "area")
        if not counts.any():
            raise InputError(
                f"{key}: {column} in {self.table.name} is 0 for every {self.city.noun}, so there "
                "are no units. Give some beats a unit."
            )
        most = np.zeros_like(counts)
        np.maximum.at(most, beat_of, counts)
        unequal = np.flatnonzero((counts > 0) & (counts < most[beat_of]))
        if unequal.size and self.beats is not None:
            names = listing(
                sorted({self.beats[area] for area in unequal.tolist()}, key=natural_key)
            )
            self.notes.warn(
                f"{self.table.name}: {column} differs among the areas of beat {names}. "
                "A beat has the largest number that any of its areas gives."
            )
        return most[beat_of]

    def _logged(self, homes: Ints, shift: str) -> Ints:
        if not homes.any():
            raise InputError(
                f'[[shift]] "{shift}" has no units: the log shows none on duty in its hours. '
                "Give it units, or join its hours to another shift."
            )
        return np.bincount(self._beat_of, homes).astype(np.int64)[self._beat_of]
