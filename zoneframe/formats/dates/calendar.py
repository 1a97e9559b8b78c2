"""Calendar dates as people write them, in lower case."""

import datetime as dt
import re
from collections.abc import Iterable

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*\.?"

WEEKDAY = r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +"
DATE = (
    rf"^(?:{WEEKDAY})?(?:"
    r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}|[0-9]{8}"
    rf"|[0-9]{{1,4}}(?:st|nd|rd|th)?[-/. ]*{_MONTH}[-/, ]*[0-9]{{1,4}}"
    rf"|{_MONTH}[-/ ]+[0-9]{{1,2}}(?:st|nd|rd|th)?[-/, ]+[0-9]{{2,4}})"
)
"""Matches the date that a text starts with, in Python and in Polars."""
SHORT_DATE = r"^([0-9]{1,2}[-/.][0-9]{1,2}[-/.][0-9]{1,2})(?:[^0-9]|$)"
"""A date in which no figure is evidently the year."""

_VALID_SHARE = 0.9
_WEEK_DAYS, _MONTH_DAYS = 7, 28


def full_year(digits: str) -> int:
    number = int(digits)
    return number if len(digits) != 2 else number + (2000 if number < 70 else 1900)


def month_of(word: str) -> int:
    """From 1, or 0 for a word that is no month."""
    if word.isdecimal():
        return int(word) if int(word) <= 12 else 0
    return _MONTHS.index(word[:3]) + 1 if word[:3] in _MONTHS else 0


def read_date(text: str, *, day_first: bool = False, year_first: bool = False) -> dt.date | None:
    """From a text that `DATE` matches. The flags count only where the text leaves them open."""
    figures = re.findall("[0-9]+", text)
    if name := re.search(_MONTH, text):
        month = name.group()
        year, day = figures if len(figures[0]) == 4 else figures[::-1]
    elif len(figures) == 1:
        year, month, day = figures[0][:4], figures[0][4:6], figures[0][6:]
    elif len(figures[0]) == 4 or (year_first and len(figures[2]) <= 2):
        year, month, day = figures
    else:
        month, day, year = (figures[1], figures[0], figures[2]) if day_first else figures
    try:
        date = dt.date(full_year(year), month_of(month), int(day))
    except ValueError:
        return None
    return date if 1900 <= date.year <= 2200 else None


def short_dates(cells: Iterable[str]) -> list[str]:
    return sorted({found[1] for cell in cells if (found := re.match(SHORT_DATE, cell))})


def puts_year_first(texts: list[str]) -> bool | None:
    """Whether short dates such as 24-03-05 start with the year; None if they do not show it."""
    leading = _readings(texts, year_first=True)
    trailing = _readings(texts) or _readings(texts, day_first=True)
    if not leading or not trailing:
        return bool(leading)
    # Totals are dated at the edge of their month.
    if any(_at_month_edges(_readings(texts, day_first=flag)) for flag in (False, True)):
        return False
    years_if_first, years_if_last = (len({d.year for d in each}) for each in (leading, trailing))
    if _at_month_edges(leading) and years_if_first < _MONTH_DAYS:
        return True
    # Otherwise the year is the figure that changes least.
    if years_if_last >= max(_WEEK_DAYS, 2 * years_if_first):
        return True
    usual = "-" not in texts[0]  # with slashes or points, the year nearly always comes last
    return False if years_if_first + usual > years_if_last else None


def _readings(texts: list[str], **order: bool) -> list[dt.date]:
    """Nothing, if more than a few mistyped dates do not fit the order."""
    dates = [date for text in texts if (date := read_date(text, **order))]
    return dates if len(dates) >= _VALID_SHARE * len(texts) else []


def _at_month_edges(dates: list[dt.date]) -> bool:
    return bool(dates) and all(1 in (date.day, (date + dt.timedelta(1)).day) for date in dates)
