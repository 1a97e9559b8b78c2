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
from zoneframe.model.geography.city import City

UNLIKELY_CALLS = 20
"""By chance, a stretch in which so many calls are expected is never empty."""
_FEWEST_SLOTS, _NEAR_SLOTS = 3, 56
_LOW_SHARE = 0.8
_LEAST_SHARE = 0.15
"""Of a period. A shorter life may be one event, and a shorter silence one missing figure."""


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
        return self._judged(lengths, amounts)[0]

    def note(
        self, lengths: Floats, amounts: Floats, period: str, city: City, name: str, notes: Notes
    ) -> None:
        shares, partial = self._judged(lengths, amounts)
        if len(new := np.flatnonzero(shares < 1)):
            names = listing(f"{city.beats[n]} (from {self.starts[self.first[n]]})" for n in new)
            notes.warn(
                f"{name} has demand in only the later part of {period} for {city.noun} {names}, "
                f"which is taken to be new: its rate is that of its own days. If it was cut from "
                f'another {city.noun}, set since = "{self.starts[self.first[new].max()]}".'
            )
        if len(others := np.flatnonzero(partial & (shares == 1))):
            names = listing(
                f"{city.beats[n]} ({self.starts[self.first[n]]} to {self.starts[self.last[n]]})"
                for n in others
            )
            notes.warn(
                f"{name} has demand in only part of {period} for {city.noun} {names}, which counts "
                "as zero in the rest. If it was opened, closed or renamed, set since or until."
            )

    def _judged(self, lengths: Floats, amounts: Floats) -> tuple[Floats, Bools]:
        """Each beat's own share, and whether it is silent at an end for longer than by chance."""
        passed = np.concatenate([[0], np.cumsum(lengths)])
        passed /= passed[-1]
        start, end = passed[self.first], passed[self.last + 1]
        # All of n calls miss a share s of the time with the chance (1 - s) ** n.
        surprise = -amounts * np.log(np.maximum([1 - start, end], 1e-9))
        late, ended = (surprise > UNLIKELY_CALLS) & (amounts >= UNLIKELY_CALLS)
        new = late & ~ended & (np.minimum(start, 1 - start) >= _LEAST_SHARE)
        return np.where(new, 1 - start, 1), late | ended
