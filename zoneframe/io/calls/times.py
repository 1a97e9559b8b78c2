"""Reads dates and times of day, however each cell spells them."""

import datetime as dt
import re
from collections.abc import Callable

import polars as pl

DAY_SECONDS = 86_400
EPOCH = dt.date(1970, 1, 1)

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_FIRST_DAY, _LAST_DAY = -25_565, 84_005  # 1900-01-03 and 2199-12-31: beyond lie placeholders
_EXCEL_1970 = 25_569

_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*\.?"
_DATE = (
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?(?:"
    r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}|[0-9]{8}"
    rf"|[0-9]{{1,4}}(?:st|nd|rd|th)?[-/. ]*{_MONTH}[-/, ]*[0-9]{{1,4}}"
    rf"|{_MONTH}[-/ ]+[0-9]{{1,2}}(?:st|nd|rd|th)?[-/, ]+[0-9]{{2,4}})"
)
_HOUR = r"^(?:[\st,_-]|at)*([0-9]{1,2})$"
_AFTER_HOUR = (
    r"^(?<minute>[0-5][0-9])(?::(?<second>[0-5][0-9])(?::[0-9]+)?)?"
    r"\s*(?:(?<half>[ap])\.?(?:m\.?)?)?"
    r"\s*(?<zone>[a-z]{0,4})\s*(?:(?<sign>[-+])(?<hours>[0-9]{1,2}):?(?<minutes>[0-9]{2})?)?$"
)
_TO_COLONS = (
    (r"^[\s:t_]*([0-9]{1,2})[.:]?([0-9]{2})[.:]?([0-9]{2})", " ${1}:${2}:${3}"),
    (r"^[\s:t_]*([0-9]{1,2})[.:h]?([0-9]{2})($|[^0-9:])", " ${1}:${2}${3}"),
    (r"^\s*([0-9]{1,2})\s*([ap]m)$", " ${1}:00 ${2}"),
)
_PROBE_CELLS = 100

_SCHEMA = pl.Schema(dict.fromkeys(("day", "day_if_day_first", "second", "offset"), pl.Int32()))


def parse_stamps(cells: pl.Series) -> pl.DataFrame:
    """A row per cell, with null for what the cell does not say or for what cannot be read.

    Returns:
        `day`: days since 1970, reading 01/02 as 2 January.
        `day_if_day_first`: the same, reading it as 1 February.
        `second`: of the day.
        `offset`: seconds ahead of UTC; null for a time on the local clock.
    """
    unread = cells.rename("text").to_frame().with_row_index("place").drop_nulls()
    found = pl.DataFrame(schema=_SCHEMA).clear(len(cells))
    # Each way sees only the cells that are still unread, so the likeliest goes first.
    numeric = is_read(_number(unread["text"][:_PROBE_CELLS])).any()
    for way in (_number, _spelled, _respelled) if numeric else (_spelled, _number, _respelled):
        if unread.is_empty():
            break
        parts = _plausible(way(unread["text"]))
        read = is_read(parts)
        places, parts = unread["place"].filter(read), parts.filter(read)
        found = pl.DataFrame([found[name].scatter(places, parts[name]) for name in _SCHEMA])
        unread = unread.filter(~read)
    return found


def parse_time_of_day(cells: pl.Series) -> pl.DataFrame:
    """`second` and `offset` from a column of times alone, where 930 is half past nine."""
    digits = cells.str.extract(r"^([0-9]{1,6})(?:\.0+)?$")
    with_seconds = (digits.str.len_bytes() > 4).sum() > digits.count() / 2
    military = digits.str.zfill(6 if with_seconds else 4)
    # A spreadsheet hangs a time of day on a day in 1899.
    others = cells.str.replace(r"^(?:1899-12-3[01]|1900-01-0[01])[ T]", "")
    return parse_stamps(("T" + military).fill_null(others)).select("second", "offset")


def is_read(parts: pl.DataFrame) -> pl.Series:
    return parts.select(pl.any_horizontal(pl.all().is_not_null())).to_series()


def _plausible(parts: pl.DataFrame) -> pl.DataFrame:
    days = pl.col("day", "day_if_day_first")
    dated = pl.any_horizontal(days.is_not_null())
    in_range = pl.any_horizontal(days.is_between(_FIRST_DAY, _LAST_DAY))
    return parts.select(pl.when(~dated | in_range).then(pl.all()).name.keep()).cast(_SCHEMA)


def _number(text: pl.Series) -> pl.DataFrame:
    """A spreadsheet's serial number, or seconds since 1970 down to nanoseconds."""
    number = text.cast(pl.Float64, strict=False)
    if number.null_count() and text.str.contains(r"^[0-9.,'\s]+$").any():
        number = number.fill_null(_ungrouped(text).cast(pl.Float64, strict=False))
    value = pl.col("text")
    serial, time_alone = value.is_between(20_000, 80_000), value.is_between(0, 1, closed="none")
    seconds = pl.coalesce(
        pl.when(serial).then(((value - _EXCEL_1970) * DAY_SECONDS).round()),
        pl.when(time_alone).then((value * DAY_SECONDS).round()),
        *(
            pl.when((value / scale).is_between(5e8, 4e9)).then((value / scale).floor())
            for scale in (1, 1e3, 1e6, 1e9)
        ),
    ).cast(pl.Int64)
    day = pl.when(~time_alone).then(seconds // DAY_SECONDS)
    offset = pl.when(seconds.is_not_null(), ~serial, ~time_alone).then(0)
    return number.to_frame().select(
        day=day, day_if_day_first=day, second=seconds % DAY_SECONDS, offset=offset
    )


def _ungrouped(text: pl.Series) -> pl.Series:
    """Without thousands separators, and with a point for a decimal comma."""
    grouped = text.str.extract_groups(
        r"^(?<whole>[1-9][0-9]{0,2}(?:[,.'\s][0-9]{3})+|[0-9]+)(?:[.,](?<part>[0-9]+))?$"
    ).struct.unnest()
    return grouped["whole"].str.replace_all("[^0-9]", "") + "." + grouped["part"].fill_null("0")


def _spelled(text: pl.Series) -> pl.DataFrame:
    """A date, a time of day with colons, or both."""
    # Cut at the first colon, millions of cells have only thousands of spellings on each side.
    head, tail = text.str.splitn(":", 2).struct.unnest()
    if tail.str.contains_any([".", ","]).any():
        tail = tail.str.replace(r"[.,][0-9]+", "")
    hour, pm = pl.col("hour"), pl.col("pm")
    on_24 = pl.when(pm.is_null() | (hour > 12)).then(hour).otherwise(hour % 12 + 12 * pm)
    second = on_24 * 3600 + pl.col("past_hour")
    whole = (second <= DAY_SECONDS) | (hour.is_null() & pl.lit(tail.is_null()))
    parts = _once_each(head, _up_to_hour).hstack(_once_each(tail, _after_hour))
    return parts.with_columns(second=second).select(
        pl.when(whole).then(pl.col(list(_SCHEMA))).name.keep()
    )


def _respelled(text: pl.Series) -> pl.DataFrame:
    """Times such as 1407, 14.07.09 and 2 PM. A bare number is none, without a date or a T."""
    date, clock = _date_and_rest(text)
    marked = date.is_not_null() | clock.str.contains("^t|[0-9]h[0-9]|m$")
    for pattern, replacement in _TO_COLONS:
        clock = clock.str.replace(pattern, replacement)
    return _spelled((date.fill_null("") + clock).set(~marked, None))


def _date_and_rest(text: pl.Series) -> tuple[pl.Series, pl.Series]:
    text = text.str.to_lowercase()
    date = text.str.extract(_DATE, 0)
    return date, text.str.slice(date.str.len_chars().fill_null(0))


def _once_each(text: pl.Series, parse: Callable[[pl.Series], pl.DataFrame]) -> pl.DataFrame:
    spellings = text.drop_nulls().unique()
    places = text.cast(pl.Enum(spellings)).to_physical().cast(pl.UInt32)
    return parse(spellings).select(pl.all().gather(places))


def _up_to_hour(heads: pl.Series) -> pl.DataFrame:
    date, rest = _date_and_rest(heads)
    parts = _once_each(date, _days).with_columns(hour=rest.str.extract(_HOUR).cast(pl.Int32))
    date_read = is_read(parts.drop("hour")) | date.is_null()
    hour_read = parts["hour"].is_not_null() | (rest == "")
    return parts.select(pl.when(date_read & hour_read).then(pl.all()).name.keep())


def _days(dates: pl.Series) -> pl.DataFrame:
    readings = [(_day(date, day_first=False), _day(date, day_first=True)) for date in dates]
    return pl.DataFrame(
        readings, dict.fromkeys(("day", "day_if_day_first"), pl.Int32), orient="row"
    )


def _day(date: str, *, day_first: bool) -> int | None:
    figures = re.findall("[0-9]+", date)
    name = re.search("|".join(_MONTHS), date)
    if name:
        year, day = figures if len(figures[0]) == 4 else figures[::-1]
        month = str(_MONTHS.index(name.group()) + 1)
    elif len(figures) == 1:
        year, month, day = figures[0][:4], figures[0][4:6], figures[0][6:]
    elif len(figures[0]) == 4:
        year, month, day = figures
    else:
        month, day, year = (figures[1], figures[0], figures[2]) if day_first else figures
    century = 0 if len(year) != 2 else 2000 if year < "70" else 1900
    try:
        return (dt.date(century + int(year), int(month), int(day)) - EPOCH).days
    except ValueError:
        return None


def _after_hour(tails: pl.Series) -> pl.DataFrame:
    """Letters other than Z, UTC and GMT, such as EST, are taken to name the local clock."""
    minute, second, hours, minutes = (
        pl.col(name).cast(pl.Int32) for name in ("minute", "second", "hours", "minutes")
    )
    ahead = hours * 3600 + minutes.fill_null(0) * 60
    fields = tails.str.to_lowercase().str.extract_groups(_AFTER_HOUR).struct.unnest()
    return fields.select(
        past_hour=minute * 60 + second.fill_null(0),
        pm=pl.col("half") == "p",
        offset=pl.coalesce(
            pl.when(pl.col("sign") == "-").then(-ahead).otherwise(ahead),
            pl.when(pl.col("zone").is_in(["z", "utc", "gmt"])).then(0),
        ),
    )
