"""Works out which days a log covers, so that its calls are divided by the right span."""

import datetime as dt

import attrs
import numpy as np

from zoneframe.formats.dates.timestamps import DAY_SECONDS, EPOCH
from zoneframe.inputs.calls.cleaning.clock import date_of
from zoneframe.inputs.demand.part_periods import UNLIKELY_CALLS, whole_slots
from zoneframe.model.arrays import Bools, Floats, Ints
from zoneframe.model.records.period import Period

_THIN_SHARE = 0.1
"""A day with less than this share of a typical day's calls holds only strays."""
_SHORTEST_GAP_DAYS = 7
_PLAUSIBLE_CALLS = 9
"""A log's first or last hours or days may well be empty if no more are expected in them."""


@attrs.frozen(eq=False)
class Coverage:
    """Days are counted from 1970."""

    days: Ints
    """In rising order."""
    shares: Floats
    """How much of each day's calls the log can hold: less than 1 where it starts or stops."""

    cut_short: tuple[dt.date, ...] = ()
    """The days at its ends that are left out because the export holds only part of them."""

    def __str__(self) -> str:
        return f"{date_of(self.days[0])} to {date_of(self.days[-1])}"

    def between(self, first: dt.date, last: dt.date) -> "Coverage":
        cut = tuple(day for day in self.cut_short if first <= day <= last)
        kept = (self.days >= day_of(first)) & (self.days <= day_of(last))
        return Coverage(self.days[kept], self.shares[kept], cut)

    def days_in(self, period: Period) -> float:
        start = day_of(period.start)
        return float(
            self.shares[slice(*np.searchsorted(self.days, [start, start + period.days]))].sum()
        )

    def holds(self, seconds: Ints) -> Bools:
        return np.isin(seconds // DAY_SECONDS, self.days, kind="table")

    def gaps(self) -> list[tuple[dt.date, dt.date]]:
        """The first and last day of each stretch that is missing in the middle."""
        breaks = np.flatnonzero(np.diff(self.days) > 1)
        return [(date_of(self.days[at] + 1), date_of(self.days[at + 1] - 1)) for at in breaks]


def day_of(date: dt.date) -> int:
    return (date - EPOCH).days


def find_coverage(seconds: Ints) -> Coverage:
    """From the local times of a log's calls."""
    day, time_of_day = np.divmod(seconds, DAY_SECONDS)
    per_day = np.bincount(day - day.min())
    ranked = np.sort(per_day)
    typical = ranked[np.searchsorted(np.cumsum(ranked), len(day) / 2)]  # the median call's day
    active = np.flatnonzero(per_day >= max(_THIN_SHARE * typical, 1))
    counts, active = per_day[active], active + day.min()

    weekly, cut = False, []
    if not time_of_day.any() and len(active) > 1:  # dates alone, so only a count can show a cut
        weekly = typical > _PLAUSIBLE_CALLS and not (np.diff(active) % 7).any()
        whole = whole_slots(counts)
        cut, counts, active = list(map(date_of, active[~whole])), counts[whole], active[whole]

    # A sparse log, or one dated by the week or month, has empty days that are no gap.
    spacing = float(np.median(np.diff(active))) if len(active) > 1 else 1.0
    gap = max(_SHORTEST_GAP_DAYS, spacing * max(4, UNLIKELY_CALLS / max(typical - 1, 1)))
    runs = np.split(np.arange(len(active)), np.flatnonzero(np.diff(active) > gap) + 1)
    most = max(counts[run].sum() for run in runs)
    earlier = np.cumsum(np.bincount(time_of_day, minlength=DAY_SECONDS)) / len(day)
    days, shares = [], []
    for run in runs:
        first, last, calls = active[run[0]], active[run[-1]], counts[run].sum()
        if len(run) < _SHORTEST_GAP_DAYS and 3 * calls <= most:
            continue  # a mistyped year, or a placeholder such as 1970-01-01
        rate = calls / (last - first + spacing)
        slack = max(spacing - 1, _PLAUSIBLE_CALLS / rate)
        span = np.arange(*_out_to_months(first, last, slack))
        if weekly:
            span = np.arange(first, last + int(spacing))
        share = np.ones(len(span))
        opening, closing = time_of_day[day == first].min(), time_of_day[day == last].max()
        missed = (earlier[opening - 1] if opening else 0.0, 1 - earlier[closing])
        for edge, part in zip((0, -1), missed, strict=True):
            if part * rate > _PLAUSIBLE_CALLS:
                share[edge] -= part
        days.append(span)
        shares.append(share)
    covered, firsts = np.unique(np.concatenate(days), return_index=True)
    return Coverage(covered, np.concatenate(shares)[firsts], tuple(cut))


def _out_to_months(first: int, last: int, slack_days: float) -> tuple[int, int]:
    """A run of days, stretched to the edge of its year or month where that lies close by."""
    start, end = first, last + 1
    for frequency in ("month", "year"):
        opening = day_of(Period.of(date_of(first), frequency).start)
        closing = day_of((Period.of(date_of(last), frequency) + 1).start)
        start = opening if first - opening <= slack_days else start
        end = closing if closing - last - 1 <= slack_days else end
    return start, end
