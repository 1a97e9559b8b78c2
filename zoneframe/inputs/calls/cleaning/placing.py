"""Puts each row of a log in a beat: by its id, or else by its coordinates."""

from collections import Counter
from functools import cached_property

import attrs
import numpy as np
import polars as pl

from zoneframe.errors import InputError, listing
from zoneframe.formats.notes import Notes, counted
from zoneframe.formats.tables.reader import Table
from zoneframe.inputs.calls.cleaning.locator import OFF_MAP, Locator
from zoneframe.inputs.calls.options import CallsTable
from zoneframe.inputs.matching import BLANK, EXCLUDED, UNKNOWN, Matcher
from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.geography.city import City

AT_ZERO, OUTSIDE = BLANK - 1, BLANK - 2
UNPLACED = {
    UNKNOWN: "in {a} {noun} that is not on the map",
    EXCLUDED: "in an excluded {noun}",
    AT_ZERO: "at the coordinates 0,0",
    BLANK: "with no {noun} or place",
    OUTSIDE: "at coordinates off the map",
}

_PAIR = r"(?:^|\()\s*(-?[0-9]+\.?[0-9]*)[,\s]+(-?[0-9]+\.?[0-9]*)\s*\)?$"


def coordinates(table: Table, lon: str, lat: str) -> tuple[Floats, Floats]:
    """From two columns, or from one that holds `POINT (x y)` or `(y, x)`, in its own order."""
    if lon == lat:
        pairs = table.ids(lon).str.extract_groups(_PAIR).struct.unnest()
        x, y = pairs.cast(pl.Float64).to_numpy().T
    else:
        x, y = (table.numbers(name, least=None, strict=False) for name in (lon, lat))
    return x, y


@attrs.define(slots=False)
class Placer:
    """Gives positions in the city's beats, or keys of `UNPLACED`."""

    table: CallsTable
    city: City
    matcher: Matcher
    _located: int = 0
    _swapped: int = 0
    _unknown: Counter[str] = attrs.field(factory=Counter)

    def beats(self, batch: Table) -> pl.Series:
        beats = np.full(len(batch), BLANK)
        if self.table.place:
            beats[:] = self.matcher.codes(batch, self.table.place)
            unknown = batch.ids(self.table.place).filter(beats == UNKNOWN)
            self._unknown.update(dict(unknown.rename("id").value_counts().iter_rows()))
        wanted = (beats == BLANK) | (beats == UNKNOWN)
        if self.table.lon and wanted.any():
            beats[wanted] = self._by_coordinates(batch.without(~wanted, "placed"), beats[wanted])
        return pl.Series(beats, dtype=pl.Int32)

    def reasons(self) -> dict[int, str]:
        """Why a row has no place, by its code."""
        noun = self.city.noun
        article = "an" if noun == "area" else "a"
        return {code: text.format(a=article, noun=noun) for code, text in UNPLACED.items()}

    def finish(self, notes: Notes) -> None:
        if self._unknown:
            ranked = sorted(self._unknown.items(), key=lambda pair: (-pair[1], pair[0]))
            names = listing(f"{name} ({counted(count, 'row')})" for name, count in ranked)
            notes.mention(f"The log names {self.city.noun}s that are not on the map: {names}.")
        if self._located and self.table.place:
            notes.mention(
                f"Coordinates placed {counted(self._located, 'row')} of the log "
                f"whose {self.city.noun} is missing or not on the map."
            )
        if self._swapped:
            notes.mention(
                f"Longitude and latitude were swapped back in {counted(self._swapped, 'row')} "
                "of the log."
            )

    def _by_coordinates(self, batch: Table, otherwise: Ints) -> Ints:
        assert self.table.lon and self.table.lat
        x, y = coordinates(batch, self.table.lon, self.table.lat)
        at_zero = (x == 0) | (y == 0)
        given = np.isfinite(x) & np.isfinite(y) & ~at_zero
        projected = np.flatnonzero(given & (np.maximum(np.abs(x), np.abs(y)) > 360))
        if self.table.crs is None and len(projected) > max(given.sum() / 2, len(batch) / 10):
            remedy = 'For feet or metres, set crs under [calls], such as crs = "EPSG:2240".'
            raise batch.error(projected[0], self.table.lon, "degrees", remedy)
        found, swapped = self._locator(x[given], y[given])
        self._located += int((found != OFF_MAP).sum())
        if self.table.lon != self.table.lat:  # a single column has no agreed order
            self._swapped += int(swapped.sum())
        beats = np.where(at_zero, AT_ZERO, BLANK)
        beats[given] = np.where(found == OFF_MAP, OUTSIDE, found)
        return np.where((beats < 0) & (otherwise == UNKNOWN), UNKNOWN, beats)

    @cached_property
    def _locator(self) -> Locator:
        if self.city.geometry is None:
            raise InputError(
                f"[calls]: lon and lat need a map to place calls on, and [{self.city.noun}s] has "
                f"no shapes. Give a map, or remove them and name the {self.city.noun} column."
            )
        return Locator(self.city.geometry, self.table.crs)
