"""Period labels as people write them, and the days that each covers."""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Collection, Mapping
from itertools import pairwise

import attrs

from zoneframe.formats.dates.calendar import (
    DATE,
    EXCEL_EPOCH,
    WEEKDAY,
    full_year,
    month_of,
    read_date,
)
from zoneframe.model.records.period import Frequency, Period

_YEAR = r"(\d{4}|\d\d)"
_TIME = re.compile(r"(?:t|,?\s+|(?<=\d{4}):)\d{1,2}:\d\d.*$")
_UNIX_EPOCH = dt.date(1970, 1, 1)
_DAY_MILLISECONDS = 86_400_000
_FILLED_SHARE = 0.8
"""A table of monthly totals has at least this share of the months from its first to its last."""
_MONTH_DAYS = 28


@attrs.frozen(order=True)
class Span:
    """The days from `start` up to, and without, `end`."""

    start: dt.date
    end: dt.date
    frequency: Frequency | None = None
    """None for a day or some weeks."""

    @classmethod
    def of(cls, period: Period) -> "Span":
        return cls(period.start, (period + 1).start, period.frequency)


class UndecidedError(ValueError):
    """The dates could be day first or month first."""


def spans_of(
    labels: Collection[str],
    day_first: bool | None = None,
    year_first: bool = False,
    per_beat: int | None = None,
) -> dict[str, Span]:
    """The span of each label that names one. The labels together decide what each means.

    `per_beat` is the most labels that one beat has. It tells daily totals from monthly ones
    that are dated on different days.
    """
    texts = {label: _tidy(label) for label in labels}
    named = _named_spans(texts)
    rest = {label: text for label, text in texts.items() if label not in named}
    if day_first is None:
        day_first = not year_first and _is_day_first(rest.values())
    dates = {
        label: date for label, text in rest.items() if (date := _date(text, day_first, year_first))
    }
    return named | _spans_of_dates(dates, per_beat or len(dates))


def bound_of(label: str) -> Span | None:
    """The span of a `since` or an `until`, where a date is that one day."""
    text = _tidy(label)
    if period := _period(text):
        return Span.of(period)
    date = _date(text) if re.match(r"\d{4}", text) else None
    return None if date is None else Span(date, date + dt.timedelta(1))


def period_columns(header: Collection[str]) -> list[str]:
    """The names that are periods or dates, as in a table with a column for each."""
    texts = {name: _tidy(name) for name in header}
    if any(re.fullmatch("[1-9]", text) for text in texts.values()):  # so 10 is no year
        texts = {name: text for name, text in texts.items() if len(text) > 2}
    named = _named_spans(texts)
    return [name for name, text in texts.items() if name in named or re.fullmatch(DATE, text)]


def is_date(label: str) -> bool:
    return any(_date(_tidy(label), day_first) for day_first in (False, True))


def names_period(label: str) -> bool:
    """Whether a label is evidently a year, quarter or month, as a bare 16 is not."""
    bare = re.fullmatch(r"[0-9]{2}([.,]0+)?", label)
    return not bare and bool(_named_spans({label: _tidy(label)}))


def _tidy(label: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", label).lower().split())
    text = re.sub(f"^{WEEKDAY}", "", _TIME.sub("", text[:80]))
    text = re.sub(r"^(\d+)\.? (\d+)\.? (?=\d)", r"\1.\2.", text)
    text = re.sub(r"^(\d+)[.,]0+$", r"\1", re.sub(r"^([12])[,.' ](\d{3})$", r"\1\2", text))
    return re.sub(r"^(?:[fc]y|year|yr|[xy](?=\d{4}))[ _-]?|['’]", "", text)


def _named_spans(texts: Mapping[str, str]) -> dict[str, Span]:
    """Of the labels that name a year, quarter or month outright."""
    texts = {**texts, **_decimal_months(texts)}
    periods = {label: period for label, text in texts.items() if (period := _period(text))}
    periods |= _short_months(texts) or _fiscal_years(texts)
    return {label: Span.of(period) for label, period in periods.items()}


def _period(text: str) -> Period | None:
    frequency: Frequency
    if re.fullmatch(_YEAR, text):
        year, season, frequency = text, 1, "year"
    elif found := re.fullmatch(rf"{_YEAR}[ /_-]*q(?:tr|uarter)? ?([1-4])", text):
        year, season, frequency = found[1], int(found[2]), "quarter"
    elif found := re.fullmatch(
        rf"(?:q(?:tr|uarter)? ?([1-4])|([1-4])q)[ /_-]*(?:fy)?{_YEAR}", text
    ):
        year, season, frequency = found[3], int(found[1] or found[2]), "quarter"
    elif found := re.fullmatch(r"(\d{4})(?:[ ./_-]|m|(?=\d\d))(\d\d?|[a-z]{3,})", text):
        year, season, frequency = found[1], month_of(found[2]), "month"
    elif found := re.fullmatch(rf"(\d\d?(?=[ ./-]\d{{4}})|[a-z]{{3,}})[ .,/-]*{_YEAR}", text):
        year, season, frequency = found[2], month_of(found[1]), "month"
    elif found := re.fullmatch(r"(\d\d)-([a-z]{3})", text):
        year, season, frequency = found[1], month_of(found[2]), "month"
    else:
        return None
    plausible = season and 1900 <= full_year(year) <= 2200
    return Period(full_year(year), season - 1, frequency) if plausible else None


def _decimal_months(texts: Mapping[str, str]) -> dict[str, str]:
    """Respell `2022.1`, which is January, a first quarter, or an October that lost its zero.

    It becomes empty, and so is refused, where the other labels do not tell which.
    """
    found = {n: m for n, text in texts.items() if (m := re.fullmatch(r"(\d{4})\.(\d\d?)", text))}
    others = {match[2] for match in found.values()} - {"1"}
    if "10" in others:
        return {}
    if others and all(len(month) == 2 for month in others):
        month = "10"
    elif others and max(map(int, others)) in range(5, 10):
        month = "01"
    else:
        month = None
    ones = {label: match[1] for label, match in found.items() if match[2] == "1"}
    return {label: f"{year}-{month}" if month else "" for label, year in ones.items()}


def _short_months(texts: Mapping[str, str]) -> dict[str, Period]:
    """`01/22` or `22-01`, in the one order that makes the labels a run of months.

    Days without a year, such as 01/22 and 01/23, make none.
    """
    found = {n: m for n, text in texts.items() if (m := re.fullmatch(r"(\d\d?)[./-](\d\d?)", text))}
    runs = []
    for year, month in ((1, 2), (2, 1)):
        if all(len(m[year]) == 2 and month_of(m[month]) for m in found.values()):
            run = {
                n: Period(full_year(m[year]), int(m[month]) - 1, "month") for n, m in found.items()
            }
            runs += [run] if _is_run(set(run.values())) else []
    return runs[0] if len(runs) == 1 else {}


def _is_run(months: Collection[Period]) -> bool:
    if len(months) < 2:
        return False
    length = max(months).ordinal - min(months).ordinal + 1
    # All the days of a year would pass for 31 years of months.
    return len(months) >= _FILLED_SHARE * length and length < 12 * _MONTH_DAYS


def _fiscal_years(texts: Mapping[str, str]) -> dict[str, Period]:
    """`2015-16` and `15/16` count as 2016, if one of the labels cannot be a month."""
    found = {n: m for n, text in texts.items() if (m := re.fullmatch(f"{_YEAR}[/–-]{_YEAR}", text))}
    ends = {label: full_year(match[2]) for label, match in found.items()}
    consecutive = all(ends[label] == full_year(match[1]) + 1 for label, match in found.items())
    if not consecutive or all(month_of(match[2]) for match in found.values()):
        return {}
    return {label: Period(year) for label, year in ends.items() if 1900 <= year <= 2200}


def _is_day_first(texts: Collection[str]) -> bool:
    pattern = re.compile(rf"(\d\d?)[ ./-](\d\d?)[ ./-]{_YEAR}")
    pairs = [(int(m[1]), int(m[2])) for text in texts if (m := pattern.fullmatch(text))]
    as_days, as_months = (sum(pair[side] > 12 for pair in pairs) for side in (0, 1))
    if as_days or as_months:
        return as_days > as_months
    firsts, seconds = ({pair[side] for pair in pairs} for side in (0, 1))
    if all(first == second for first, second in pairs):
        return False
    if len(firsts) > 1 and len(seconds) > 1:
        raise UndecidedError
    # In a table of totals the day stands still, usually at 1, while the month moves.
    if len(firsts) == len(seconds) and 1 not in firsts | seconds:
        raise UndecidedError
    return len(firsts) < len(seconds) or (len(firsts) == len(seconds) and firsts == {1})


def _date(text: str, day_first: bool = False, year_first: bool = False) -> dt.date | None:
    if re.fullmatch(r"[2-7]\d{4}(\.\d+)?", text):
        return EXCEL_EPOCH + dt.timedelta(int(text[:5]))
    if re.fullmatch(r"[1-4]\d{12}", text):  # as ArcGIS serves dates
        return _UNIX_EPOCH + dt.timedelta(int(text) // _DAY_MILLISECONDS)
    if re.fullmatch(DATE, text):
        return read_date(text, day_first=day_first, year_first=year_first)
    return None


def _spans_of_dates(dates: Mapping[str, dt.date], per_beat: int) -> dict[str, Span]:
    """A date stands for its day, its weeks or its months, by how far the dates lie apart."""
    days = sorted(set(dates.values()))
    months = sorted({Period.of(day, "month").ordinal for day in days})
    gaps = [(later - earlier).days for earlier, later in pairwise(days)]
    step = math.gcd(*gaps)
    if gaps and (per_beat > len(months) or (len(gaps) > 1 and step == _MONTH_DAYS)):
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
