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
_CLOCK = (
    r"^(?:[\st,:_-]|at)*(?<hour>[0-9]{1,2})"
    r"(?:[:.]?(?<minute>[0-9]{2})(?:[:.]?(?<second>[0-9]{2})(?:[.,:][0-9]+)?)?)?"
    r"\s*(?:(?<half>[ap])\.?(?:m\.?)?)?\s*(?<zone>[a-z]{0,4})\s*"
    r"(?:(?<sign>[-+])(?<zone_hours>[0-9]{1,2}):?(?<zone_minutes>[0-9]{2})?)?$"
)

_SCHEMA = pl.Schema(dict.fromkeys(("day", "day_if_day_first", "second", "offset"), pl.Int32()))


def parse_stamps(cells: pl.Series) -> pl.DataFrame:
    """A row per cell, with null for what the cell does not say or for what cannot be read.

    Returns:
        `day`: days since 1970, reading 01/02 as 2 January.
        `day_if_day_first`: the same, reading it as 1 February.
        `second`: of the day.
        `offset`: seconds ahead of UTC; null for a time on the local clock.
    """
    # Each way is slower than the one before, and sees only the cells that are still unread.
    unread = cells.rename("text").to_frame().with_row_index("place").drop_nulls()
    found = pl.DataFrame(schema=_SCHEMA).clear(len(cells))
    for way in (_iso, _number, _spelled):
        if unread.is_empty():
            break
        parts = _plausible(way(unread["text"]))
        read = parts.select(pl.any_horizontal(pl.all().is_not_null())).to_series()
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


def _plausible(parts: pl.DataFrame) -> pl.DataFrame:
    days = pl.col("day", "day_if_day_first")
    dated = pl.any_horizontal(days.is_not_null())
    in_range = pl.any_horizontal(days.is_between(_FIRST_DAY, _LAST_DAY))
    return parts.select(pl.when(~dated | in_range).then(pl.all()).name.keep()).cast(_SCHEMA)


def _parts(day: pl.Expr, seconds: pl.Expr, offset: pl.Expr) -> dict[str, pl.Expr]:
    return dict(zip(_SCHEMA, (day, day, seconds % DAY_SECONDS, offset), strict=True))


def _iso(text: pl.Series) -> pl.DataFrame:
    shaped = pl.when(pl.col("text").str.contains("^[0-9]{4}-.{5} .{8}$")).then("text")
    times = shaped.str.to_datetime("%Y-%m-%d %H:%M:%S", time_unit="ms", strict=False, cache=False)
    seconds = pl.col("text")
    return (
        text.to_frame()
        .select(times.dt.epoch("s"))
        .select(**_parts(seconds // DAY_SECONDS, seconds, pl.lit(None, pl.Int32)))
    )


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
    return number.to_frame().select(**_parts(day, seconds, offset))


def _ungrouped(text: pl.Series) -> pl.Series:
    """Without thousands separators, and with a point for a decimal comma."""
    grouped = text.str.extract_groups(
        r"^(?<whole>[1-9][0-9]{0,2}(?:[,.'\s][0-9]{3})+|[0-9]+)(?:[.,](?<part>[0-9]+))?$"
    ).struct.unnest()
    return grouped["whole"].str.replace_all("[^0-9]", "") + "." + grouped["part"].fill_null("0")


def _spelled(text: pl.Series) -> pl.DataFrame:
    """A date, a time of day or both, in figures or with names."""
    text = text.str.to_lowercase()
    date = text.str.extract(_DATE, 0)
    # Without fractions, a log of any length has a few thousand dates and 86,400 times at most.
    clock = text.str.slice(date.str.len_chars().fill_null(0))
    clock = clock.str.replace(r"[.,:][0-9]{3,}", "")
    parts = _once_each(date, _days).hstack(_once_each(clock, _seconds))
    dated = pl.any_horizontal(pl.col("day", "day_if_day_first").is_not_null())
    timed = pl.col("second").is_not_null()
    whole = (dated | pl.lit(date.is_null())) & (timed | pl.lit(clock == ""))
    # A bare number is no time of day, unless a date or a T comes before it.
    marked = dated | pl.lit(clock.str.contains(":|^t|m$"))
    return parts.select(pl.when(whole, marked).then(pl.all()).name.keep())


def _once_each(text: pl.Series, parse: Callable[[pl.Series], pl.DataFrame]) -> pl.DataFrame:
    spellings = text.drop_nulls().unique()
    places = text.cast(pl.Enum(spellings)).to_physical().cast(pl.UInt32)
    return parse(spellings).select(pl.all().gather(places))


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


def _seconds(clocks: pl.Series) -> pl.DataFrame:
    """Letters other than Z, UTC and GMT, such as EST, are taken to name the local clock."""
    hour, minute, second, zone_hours, zone_minutes = (
        pl.col(name).cast(pl.Int32)
        for name in ("hour", "minute", "second", "zone_hours", "zone_minutes")
    )
    minute, second, half = minute.fill_null(0), second.fill_null(0), pl.col("half")
    on_24 = pl.when(half.is_null() | (hour > 12)).then(hour)
    seconds = on_24.otherwise(hour % 12 + 12 * (half == "p")) * 3600 + minute * 60 + second
    ahead = zone_hours * 3600 + zone_minutes.fill_null(0) * 60
    return (
        clocks.str.extract_groups(_CLOCK)
        .struct.unnest()
        .select(
            second=pl.when(minute < 60, second <= 60, seconds <= DAY_SECONDS).then(seconds),
            offset=pl.coalesce(
                pl.when(pl.col("sign") == "-").then(-ahead).otherwise(ahead),
                pl.when(pl.col("zone").is_in(["z", "utc", "gmt"])).then(0),
            ),
        )
    )
