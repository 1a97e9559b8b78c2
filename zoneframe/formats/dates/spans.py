"""The days that each of a table's period labels covers, whether it is a name or a date."""

import datetime as dt
import math
import re
from collections.abc import Collection, Mapping
from itertools import pairwise

import polars as pl

from zoneframe.formats.dates.calendar import DATE
from zoneframe.formats.dates.labels import MONTH_DAYS, Span, named_spans, tidy
from zoneframe.formats.dates.timestamps import parse_stamps, whole_days
from zoneframe.model.records.period import Frequency, Period

_Readings = tuple[dt.date | None, dt.date | None]
"""A date as read month first, and as read day first."""


class UndecidedError(ValueError):
    """The dates could be day first or month first."""


def spans_of(
    labels: Collection[str],
    day_first: bool | None = None,
    year_first: bool = False,
    per_beat: int | None = None,
    fiscal_start: int | None = 1,
) -> dict[str, Span]:
    """The span of each label that names one. The labels together decide what each means.

    `per_beat` is the most labels that one beat has. It tells daily totals from monthly ones
    that are dated on different days. `fiscal_start` is a fiscal year's first month, if known.
    """
    named = named_spans(labels, fiscal_start)
    readings = _readings([label for label in labels if label not in named], year_first)
    if day_first is None:
        day_first = _is_day_first(readings.values())
    dates = {label: date for label, both in readings.items() if (date := both[day_first])}
    return named | _spans_of_dates(dates, per_beat or len(dates))


def bound_of(label: str) -> Span | None:
    """The span of a `since` or an `until`, where a date is that one day."""
    if span := named_spans([label], 1).get(label):
        return span
    date = _readings([label])[label][0] if re.match(r"\d{4}", tidy(label)) else None
    return None if date is None else Span(date, date + dt.timedelta(1))


def period_columns(header: Collection[str]) -> list[str]:
    """The names that are periods or dates, as in a table with a column for each."""
    texts = {name: tidy(name) for name in header}
    if any(re.fullmatch("[1-9]", text) for text in texts.values()):  # so 10 is no year
        texts = {name: text for name, text in texts.items() if len(text) > 2}
    named, dated = named_spans(texts, 1), rf"{DATE}(?:[t ]\d\d:.*)?"
    return [name for name, text in texts.items() if name in named or re.fullmatch(dated, text)]


def is_date(label: str) -> bool:
    return any(_readings([label])[label])


def names_period(label: str) -> bool:
    """Whether a label is evidently a year, quarter or month, as a bare 16 is not."""
    return not re.fullmatch(r"[0-9]{2}([.,]0+)?", label) and bool(named_spans([label], 1))


def _readings(labels: list[str], year_first: bool = False) -> dict[str, _Readings]:
    if not labels:
        return {}
    parts = parse_stamps(pl.Series([tidy(label) for label in labels]), year_first=year_first)
    return dict(zip(labels, whole_days(parts)[:, :2].cast(pl.Date).rows(), strict=True))


def _is_day_first(readings: Collection[_Readings]) -> bool:
    as_days, as_months = (sum(both[side] is None for both in readings) for side in (0, 1))
    if as_days != as_months or any(None in both for both in readings if any(both)):
        return as_days > as_months
    if all(one == other for one, other in readings):
        return False
    dates = [one for one, other in readings if one and (one != other or one.day == one.month)]
    firsts, seconds = {date.month for date in dates}, {date.day for date in dates}
    if len(firsts) > 1 and len(seconds) > 1:
        raise UndecidedError
    # In a table of totals the day stands still, usually at 1, while the month moves.
    if len(firsts) == len(seconds) and 1 not in firsts | seconds:
        raise UndecidedError
    return len(firsts) < len(seconds) or (len(firsts) == len(seconds) and firsts == {1})


def _spans_of_dates(dates: Mapping[str, dt.date], per_beat: int) -> dict[str, Span]:
    """A date stands for its day, its weeks or its months, by how far the dates lie apart."""
    days = sorted(set(dates.values()))
    months = sorted({Period.of(day, "month").ordinal for day in days})
    gaps = [(later - earlier).days for earlier, later in pairwise(days)]
    step = math.gcd(*gaps)
    if gaps and (per_beat > len(months) or (len(gaps) > 1 and step == MONTH_DAYS)):
        weekly = step in (7, 14, 28)
        if weekly or sum(gaps) < 3 * len(gaps):
            length = dt.timedelta(step if weekly else 1)
            return {label: Span(day, day + length) for label, day in dates.items()}
    if len(months) == 1:
        count = 12 if {(day.month, day.day) for day in days} <= {(1, 1), (12, 31)} else 1
    else:
        step = math.gcd(*(later - earlier for earlier, later in pairwise(months)))
        count = next(count for count in (12, 6, 3, 1) if step % count == 0)
    return {label: _months_around(day, count) for label, day in dates.items()}


def _months_around(day: dt.date, count: int) -> Span:
    """The calendar's month, quarter, half or year that holds a day."""
    first = Period(day.year, (day.month - 1) // count * count, "month")
    frequency: Frequency = "year" if count == 12 else "month" if count == 1 else "quarter"
    return Span(first.start, (first + count).start, frequency)
