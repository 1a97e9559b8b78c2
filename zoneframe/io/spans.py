"""Period labels as people write them, and the days that each covers."""

import datetime as dt
import re
import unicodedata
from collections.abc import Collection, Mapping
from itertools import pairwise

import attrs

from zoneframe.io.dates import DATE, EXCEL_EPOCH, WEEKDAY, full_year, month_of, read_date
from zoneframe.values.period import Frequency, Period

_YEAR = r"(\d{4}|\d\d)"
_TIME = re.compile(r"(?:t|,?\s+)\d{1,2}:\d\d.*$")


@attrs.frozen(order=True)
class Span:
    """The days from `start` up to, and without, `end`."""

    start: dt.date
    end: dt.date
    frequency: Frequency | None = None
    """None for a day or a week."""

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
    if fiscal := _fiscal_years(texts):
        return fiscal
    periods = {label: _period(text) for label, text in texts.items()}
    rest = {label: text for label, text in texts.items() if periods[label] is None}
    if day_first is None:
        day_first = not year_first and _is_day_first(rest.values())
    dates = {
        label: date for label, text in rest.items() if (date := _date(text, day_first, year_first))
    }
    named = {label: Span.of(period) for label, period in periods.items() if period}
    return named | _spans_of_dates(dates, per_beat or len(dates))


def bound_of(label: str) -> Span | None:
    """The span of a `since` or an `until`, where a date is that one day."""
    text = _tidy(label)
    if period := _period(text):
        return Span.of(period)
    date = _date(text) if re.match(r"\d{4}", text) else None
    return None if date is None else Span(date, date + dt.timedelta(1))


def names_period(label: str) -> bool:
    """Whether a label is evidently a year, quarter or month, as a bare 16 is not."""
    text = _tidy(label)
    return not re.fullmatch(r"[0-9]{2}([.,]0+)?", label) and bool(
        _period(text) or _fiscal_years({label: text})
    )


def _tidy(label: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", label).lower().split())
    text = re.sub(f"^{WEEKDAY}", "", _TIME.sub("", text[:80]))
    text = re.sub(r"^(\d+)\.? (\d+)\.? (?=\d)", r"\1.\2.", text)
    text = re.sub(r"^(\d+)[.,]0+$", r"\1", re.sub(r"^([12])[,.' ](\d{3})$", r"\1\2", text))
    return re.sub(r"^(?:[fc]y|year|yr)[ _-]?|['’]", "", text)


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


def _fiscal_years(texts: Mapping[str, str]) -> dict[str, Span]:
    """`2015-16` counts as 2016. Only `2011-12` and earlier could be months instead."""
    found = {label: re.fullmatch(rf"(\d{{4}})[/–-]{_YEAR}", text) for label, text in texts.items()}
    ends = {
        label: full_year(m[2])
        for label, m in found.items()
        if m and full_year(m[2]) == int(m[1]) + 1
    }
    if len(ends) < sum(map(bool, found.values())) or not any(
        _period(texts[n]) is None for n in ends
    ):
        return {}
    return {label: Span.of(Period(year)) for label, year in ends.items() if 1900 <= year <= 2200}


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
    if re.fullmatch(DATE, text):
        return read_date(text, day_first=day_first, year_first=year_first)
    return None


def _spans_of_dates(dates: Mapping[str, dt.date], per_beat: int) -> dict[str, Span]:
    """A date stands for its day, week, month, quarter or year, by how far the dates lie apart."""
    days = sorted(set(dates.values()))
    if not days:
        return {}
    months = sorted({Period.of(day, "month").ordinal for day in days})
    gaps = [(later - earlier).days for earlier, later in pairwise(days)]
    if gaps and per_beat > len(months):
        weekly = all(gap % 7 == 0 for gap in gaps)
        if weekly or sum(gaps) < 3 * len(gaps):
            length = dt.timedelta(7 if weekly else 1)
            return {label: Span(day, day + length) for label, day in dates.items()}
    steps = [later - earlier for earlier, later in pairwise(months)]
    frequency: Frequency = "month"
    if not steps:
        frequency = "year" if {(d.month, d.day) for d in days} <= {(1, 1), (12, 31)} else "month"
    elif all(step % 3 == 0 for step in steps):
        frequency = "year" if all(step % 12 == 0 for step in steps) else "quarter"
    return {label: Span.of(Period.of(day, frequency)) for label, day in dates.items()}
