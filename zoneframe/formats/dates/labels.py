"""Labels that name a year, quarter, month or week outright, as `FY2015`, `Q4 15` or `12/15` do.

No library reads these: what one label means depends on the others, as `2011-12` shows.
"""

import datetime as dt
import re
import unicodedata
from collections.abc import Collection, Mapping

import attrs

from zoneframe.formats.dates.calendar import WEEKDAY, full_year, month_of
from zoneframe.model.records.period import Frequency, Period

_YEAR = r"(?P<year>\d{4}|\d\d)"
_QUARTER = r"q(?:tr|uarter)? ?(?P<quarter>[1-4])"
_WEEK = r"w(?:k|eek)? ?(?P<week>\d\d?)"
_FORMS = (
    _YEAR,
    rf"{_YEAR}[ /_-]*{_QUARTER}",
    rf"{_QUARTER}[ /_-]*{_YEAR}",
    rf"(?P<quarter>[1-4])q[ /_-]*{_YEAR}",
    rf"{_YEAR}[ /_-]*{_WEEK}",
    rf"{_WEEK}[ ,/_-]+{_YEAR}",
    rf"{_YEAR}[ /_-]*p(?P<fiscal_month>\d\d?)",
    r"(?P<year>\d{4})(?:[ ./_-]|m|(?=\d\d))(?P<month>\d\d?|[a-z]{3,})",
    rf"(?P<month>\d\d?(?=[ ./-]\d{{4}})|[a-z]{{3,}})[ .,/_-]*{_YEAR}",
    r"(?P<year>\d\d)-(?P<month>[a-z]{3})",
)
_FISCAL = re.compile(r"(?<![a-z])(?:[sf]?fy|fiscal(?: year)?)(?![a-z])[ _-]?")
_TWO_YEARS = re.compile(r"(\d{4}|\d\d)(?: ?[/–—_-] ?| to | |(?<=\d{4}))(\d{4}|\d\d)")
_LOCAL_TIME = re.compile(r"(?:t|,?\s+|(?<=\d{4}):)\d{1,2}:\d\d(?!.*(?:z|utc|\+00(?::?00)?)$).*$")
_FILLED_SHARE = 0.8
"""A table of monthly totals has at least this share of the months from its first to its last."""
MONTH_DAYS = 28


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


class FiscalStartError(ValueError):
    """A month is named with its fiscal year, and nothing says when that year starts."""


def tidy(label: str) -> str:
    """In lower case, without what says nothing of the days, such as a weekday or `FY`."""
    text = " ".join(unicodedata.normalize("NFKC", label).lower().split())
    text = re.sub(f"^{WEEKDAY}", "", _LOCAL_TIME.sub("", text[:80]))
    text = re.sub(r"^(\d+)\.? (\d+)\.? (?=\d)", r"\1.\2.", text)
    text = re.sub(r"^(\d+)[.,]0+$", r"\1", re.sub(r"^([12])[,.' ](\d{3})$", r"\1\2", text))
    if _FISCAL.search(text):
        text = re.sub(r"^(\d\d) (?=[a-z]{3})", r"20\1 ", _FISCAL.sub("", text).strip(" _-"))
    return re.sub(r"^(?:cy|year|yr|[xy](?=\d{4}))[ _-]?|['’]", "", text)


def named_spans(labels: Collection[str], fiscal_start: int | None = None) -> dict[str, Span]:
    """The spans of those labels that name one.

    A fiscal year is known by the year in which it ends, and starts in the month `fiscal_start`.
    """
    texts = {label: tidy(label) for label in labels}
    texts |= _decimal_months(texts)
    periods = _short_months(texts) or _fiscal_years(texts)
    spans = {label: Span.of(period) for label, period in periods.items()}
    for label, text in texts.items():
        fiscal = bool(_FISCAL.search(label.lower()))
        if label not in spans and (span := _span(text, fiscal_start if fiscal else 1)):
            spans[label] = span
    return spans


def _span(text: str, first_month: int | None) -> Span | None:
    """`first_month` starts the label's year."""
    found = next((m.groupdict() for form in _FORMS if (m := re.fullmatch(form, text))), None)
    if found is None or not 1900 <= (year := full_year(found.pop("year"))) <= 2200:
        return None
    if not found:
        return Span.of(Period(year))
    [(part, value)] = found.items()
    if part == "week":
        return _week(year, int(value))
    month = 3 * int(value) - 2 if part == "quarter" else month_of(value)
    if not month:
        return None
    if first_month is None and part == "month":
        raise FiscalStartError(text)
    # Quarters and numbered periods are in order as they stand, wherever the year starts.
    start = (first_month or 1) - 1
    passed = (month - 1 - start) % 12 if part == "month" else month - 1
    first = Period(year - (start > 0), start, "month") + passed
    if part == "quarter":
        return Span(first.start, (first + 3).start, "quarter")
    return Span.of(first)


def _week(year: int, week: int) -> Span | None:
    try:
        monday = dt.date.fromisocalendar(year, week, 1)
    except ValueError:
        return None
    return Span(monday, monday + dt.timedelta(7))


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
    return len(months) >= _FILLED_SHARE * length and length < 12 * MONTH_DAYS


def _fiscal_years(texts: Mapping[str, str]) -> dict[str, Period]:
    """`2015-16` and `15/16` count as 2016, if each such label names two years in a row.

    As months, `2009-10` and `2010-11` would lie 13 months apart. One alone must be no month, or
    be marked as fiscal.
    """
    found = {n: m for n, text in texts.items() if (m := _TWO_YEARS.fullmatch(text))}
    ends = {label: full_year(match[2]) for label, match in found.items()}
    if any(ends[label] != full_year(match[1]) + 1 for label, match in found.items()):
        return {}
    months = [
        n for n, match in found.items() if month_of(match[2]) and not _FISCAL.search(n.lower())
    ]
    if len(set(ends.values())) == 1 and len(months) == len(found):
        return {}
    return {label: Period(year) for label, year in ends.items() if 1900 <= year <= 2200}
