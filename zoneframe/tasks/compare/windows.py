"""Which days of a log to compare: the year from a date, and the two years before it."""

import datetime as dt

import numpy as np

from zoneframe.errors import InputError
from zoneframe.inputs.calls.cleaning.clock import date_of
from zoneframe.inputs.calls.estimates.coverage import day_of, find_coverage
from zoneframe.model.arrays import Ints
from zoneframe.model.records.log import CallLog

FEWEST_DAYS = 28
NO_EARLIER_YEAR = (
    "The data does not reach back a second year before the date, so the change that was already "
    "under way is unknown: there is no earlier year-on-year change."
)

_BUSY_DAY = 20  # calls; in a quieter town, a single day without any is no sign of an outage
_NEARLY = 0.9


def days_of(log: CallLog) -> Ints:
    """Each call's day, counted from 1970."""
    return log.received.astype("datetime64[D]").astype(np.int64)


def choose_windows(log: CallLog, date: dt.date, warnings: list[str]) -> dict[str, Ints]:
    """Each stage's days, in order of time, and over the same seasons where the log allows."""
    covered = _whole_days(log)
    if not covered[0] < day_of(date) <= covered[-1]:
        raise _too_few_days(covered, date)

    def between(first: dt.date, end: dt.date) -> Ints:
        return np.asarray(covered[(covered >= day_of(first)) & (covered < day_of(end))])

    after, whole_year = between(date, _years_from(date, 1)), between(_years_from(date, -1), date)
    if min(len(after), len(whole_year)) < FEWEST_DAYS:
        raise _too_few_days(covered, date)
    end = date_of(after[-1] + 1)
    before, earlier = (between(_years_from(date, -n), _years_from(end, -n)) for n in (1, 2))
    windows = {"earlier": earlier, "before": before, "after": after}
    if len(before) < max(_NEARLY * len(after), FEWEST_DAYS):
        windows = {"before": whole_year, "after": after}
        warnings.append(
            f"The log has {len(whole_year)} days in the year before the date and {len(after)} in "
            "the year after, and not the same days of the year, so seasons may explain any change."
        )
    elif (end - date).days < 365:
        warnings.append(
            f"The log ends {(end - date).days} days after the date, so those days are compared "
            "with the same days of earlier years. Rates are scaled to a year."
        )
    if "earlier" not in windows or len(earlier) < max(len(before) / 2, FEWEST_DAYS):
        windows.pop("earlier", None)
        warnings.append(f"{NO_EARLIER_YEAR} Plain differences replace differences in differences.")
    elif len(earlier) < _NEARLY * len(before):
        warnings.append(
            f"The log has only {len(earlier)} days of the second year before the date, so seasons "
            "may explain that year's change. The difference in differences uses those days alone."
        )
    if gaps := sum(days[-1] + 1 - days[0] - len(days) for days in windows.values()):
        warnings.append(
            f"Days with no calls or almost none are taken as gaps in the log and left out: {gaps}."
        )
    return windows


def _whole_days(log: CallLog) -> Ints:
    """The days on which the log was kept: not gaps, outages, stray dates or half days."""
    coverage = find_coverage(log.received.astype("datetime64[s]").astype(np.int64))
    whole = coverage.days[coverage.shares >= min(_NEARLY, coverage.shares.max())]
    days, counts = np.unique(days_of(log), return_counts=True)
    usual = np.median(counts[np.isin(days, whole)])
    return whole if usual < _BUSY_DAY else np.intersect1d(whole, days[counts > usual / 10])


def _years_from(date: dt.date, years: int) -> dt.date:
    """The same day in another year. 29 February becomes 1 March."""
    return dt.date(date.year + years, date.month, 1) + dt.timedelta(date.day - 1)


def _too_few_days(covered: Ints, date: dt.date) -> InputError:
    return InputError(
        f"--date {date}: a comparison needs {FEWEST_DAYS} days of calls in the year before the "
        f"date and in the year from it, and the log runs from {date_of(covered[0])} to "
        f"{date_of(covered[-1])}. Check the date, and path, since and until under [calls]."
    )
