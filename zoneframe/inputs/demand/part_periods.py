"""Finds demand that covers only part of its time: an export cut short, or a new beat.

Both totals and logs are judged here, by slots: their days, weeks or months, in order.
"""

import datetime as dt
from collections.abc import Sequence

import attrs
import numpy as np

from zoneframe.errors import listing
from zoneframe.formats.notes import Notes
from zoneframe.model.arrays import Bools, Floats, Ints
from zoneframe.model.city import City

UNLIKELY_CALLS = 20
"""By chance, a stretch in which so many calls are expected is never empty."""
_FEWEST_SLOTS, _NEAR_SLOTS = 3, 56
_LOW_SHARE = 0.8


def whole_slots(amounts: Floats | Ints) -> Bools:
    """All but a first or last slot that is lower than any near it, by more than they vary."""
    whole = np.ones(len(amounts), dtype=bool)
    inner = amounts[1:-1]
    for edge, near in ((0, inner[:_NEAR_SLOTS]), (-1, inner[-_NEAR_SLOTS:])):
        if len(near) >= _FEWEST_SLOTS:
            usual = near.mean()
            chance = max(2.5 * near.std(ddof=1), 2 * np.sqrt(usual))
            whole[edge] = amounts[edge] >= min(near.min(), _LOW_SHARE * usual, usual - chance)
    return whole


@attrs.frozen(eq=False)
class Lifetimes:
    """The first and last slot in which each beat has any demand.

    The methods take `lengths`, how much of each slot lies in one period, and `amounts`, each
    beat's calls or hours in that period.
    """

    first: Ints
    last: Ints
    starts: Sequence[dt.date]
    """The first day of each slot."""

    def own_shares(self, lengths: Floats, amounts: Floats) -> Floats:
        """The share of the period in which each beat existed: 1 unless it is evidently new."""
        before, after = self._silences(lengths, amounts)
        return np.where(after > 0, 1, 1 - before)

    def note(
        self, lengths: Floats, amounts: Floats, period: str, city: City, name: str, notes: Notes
    ) -> None:
        before, after = self._silences(lengths, amounts)
        if len(new := np.flatnonzero((before > 0) & (after == 0))):
            names = listing(f"{city.beats[n]} (from {self.starts[self.first[n]]})" for n in new)
            notes.warn(
                f"{name} has demand in only the later part of {period} for {city.noun} {names}, "
                f"which is taken to be new: its rate is that of its own days. If it was cut from "
                f'another {city.noun}, set since = "{self.starts[self.first[new].max()]}".'
            )
        if len(ended := np.flatnonzero(after > 0)):
            names = listing(f"{city.beats[n]} (last on {self.starts[self.last[n]]})" for n in ended)
            notes.warn(
                f"{name} has no demand in the last part of {period} for {city.noun} {names}, which "
                "counts as zero there. If it was closed or renamed, set since to a later date."
            )

    def _silences(self, lengths: Floats, amounts: Floats) -> Floats:
        """The shares of the period before and after each beat's life, or 0 if it may be chance."""
        passed = np.concatenate([[0], np.cumsum(lengths)])
        passed /= passed[-1]
        silent = np.array([passed[self.first], 1 - passed[self.last + 1]])
        lived = 1 - silent.sum(axis=0)
        evident = (lived > 1e-9) & (amounts * silent > UNLIKELY_CALLS * lived)
        return np.where(evident, silent, 0)
