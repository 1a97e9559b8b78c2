"""Which periods a table's labels fall in, and which of those are complete."""

from collections.abc import Collection, Sequence

import attrs
import numpy as np

from zoneframe.errors import InputError, listing
from zoneframe.formats.dates.labels import Span
from zoneframe.formats.notes import Notes
from zoneframe.model.arrays import Bools, Floats
from zoneframe.model.records.period import PERIODS_PER_YEAR, Frequency, Period

_PARTIAL_SHARE = 0.6
"""A last period with less than this share of the lowest before it is evidently partial."""
_LOW_SHARE = 0.8


@attrs.frozen(eq=False)
class Calendar:
    periods: list[Period]
    shares: Floats
    """By period and span: the share of the span's days that lie in the period."""
    covered: Floats
    """The share of each period's days that the spans cover."""

    @property
    def years(self) -> Floats:
        return np.asarray(self.covered * [period.years for period in self.periods])


def frequency_of(spans: Collection[Span], asked: Frequency | None, name: str) -> Frequency:
    own = min((span.frequency or "month" for span in spans), key=PERIODS_PER_YEAR.__getitem__)
    if asked is not None and PERIODS_PER_YEAR[asked] > PERIODS_PER_YEAR[own]:
        raise InputError(
            f'[demand] frequency is "{asked}", but {name} has totals by {own}. Remove the key.'
        )
    return asked or own


def calendar_of(spans: Sequence[Span], frequency: Frequency) -> Calendar:
    starts, ends = (np.array([getattr(s, n).toordinal() for s in spans]) for n in ("start", "end"))
    first = Period.of(min(span.start for span in spans), frequency)
    last = Period.of(max(span.end for span in spans), frequency)
    days = np.zeros(ends.max() - starts.min(), dtype=bool)
    for start, end in zip(starts - starts.min(), ends - starts.min(), strict=True):
        days[start:end] = True
    if (ends - starts).max() == 1:  # a day without a row is a day without calls
        days[:] = True
    periods, shares, covered = [], [], []
    for period in (first + step for step in range(last.ordinal - first.ordinal + 1)):
        start, end = period.start.toordinal(), (period + 1).start.toordinal()
        inside = np.maximum(np.minimum(ends, end) - np.maximum(starts, start), 0)
        if inside.any():
            periods.append(period)
            shares.append(inside / (ends - starts))
            covered.append(
                days[max(start - starts.min(), 0) : end - starts.min()].sum() / period.days
            )
    return Calendar(periods, np.array(shares), np.array(covered))


def complete_periods(
    calendar: Calendar, rates: Floats, obey_last: bool, name: str, notes: Notes
) -> Bools:
    """The periods to use, given each one's citywide yearly rate."""
    periods, whole = calendar.periods, calendar.covered > 1 - 1e-9
    used = whole.copy() if whole.any() else np.ones_like(whole)
    used[-1] |= obey_last
    for chosen, treatment in ((used, "scaled up to a full period"), (~used, "not used")):
        parts = [
            f"{periods[n]} ({round(calendar.covered[n] * periods[n].days)} days)"
            for n in np.flatnonzero(chosen & ~whole)
        ]
        if parts:
            notes.warn(f"{name} covers only part of {listing(parts)}, which is {treatment}.")
    between = (periods[0] + step for step in range(periods[-1].ordinal - periods[0].ordinal))
    if skipped := sorted(set(between) - set(periods)):
        notes.warn(f"{name} has no rows for {listing(skipped)}, which the history skips.")
    *earlier, last = np.flatnonzero(used)
    # A low season is no partial period, so a whole year of earlier ones is compared.
    usual = min(rates[earlier[-max(periods[last].seasons, 2) :]], default=0.0)
    if usual > 0 and rates[last] < _LOW_SHARE * usual:
        low = f"{name}: {periods[last]} has only {rates[last] / usual:.0%} of the demand before it"
        if rates[last] < _PARTIAL_SHARE * usual and not obey_last:
            used[last] = False
            notes.warn(
                f"{low}, so it is taken to be partial and is not used. "
                f'To use it, set until = "{periods[last]}" under [demand].'
            )
        else:
            notes.warn(f'{low}. If it is partial, set until = "{periods[earlier[-1]]}".')
    return used
