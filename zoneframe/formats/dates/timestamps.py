"""Reads dates and times of day, however each cell spells them.

Polars reads ISO timestamps. The rest is ours: of the 38 spellings in the tests, Polars infers 7,
and dateutil reads 26 at a hundred times the cost.
"""

import datetime as dt
from collections.abc import Callable
from functools import partial

import polars as pl

from zoneframe.formats.dates.calendar import DATE, read_date

DAY_SECONDS = 86_400
EPOCH = dt.date(1970, 1, 1)

_FIRST_DAY, _LAST_DAY = 2, 84_005  # 1970-01-03 and 2199-12-31: beyond lie placeholders
_EXCEL_1970 = 25_569

_HOUR = r"^(?:[\st,_-]|at)*([0-9]{1,2})$"
_AFTER_HOUR = (
    r"^(?<minute>[0-5][0-9])(?::(?<second>[0-5][0-9])(?::[0-9]+)?)?"
    r"\s*(?:(?<half>[ap])(?:\.?m\.?|\b\.?))?"  # but not the start of PST or AKDT
    r"\s*(?<zone>[a-z]{0,4})\s*(?:(?<sign>[-+])(?<hours>[0-9]{1,2}):?(?<minutes>[0-9]{2})?)?$"
)
_CLOCK = r"[0-9]{1,2}:[0-9][0-9:.]+(?: ?[ap]m)?"
_TO_DATE_FIRST = (
    (rf"(?i)^(.+) ({_CLOCK}(?: [a-z]{{3,4}}| [-+][0-9]{{4}})?) ([0-9]{{4}})$", "${1} ${3} ${2}"),
    (rf"(?i)^({_CLOCK}),? (.{{6,}})$", "${2} ${1}"),
)
_TO_COLONS = (
    (r"^[\s:t_-]*([0-9]{1,2})[.:]?([0-9]{2})[.:]?([0-9]{2})", " ${1}:${2}:${3}"),
    (r"^[\s:t_]*([0-9]{1,2})[.:h]?([0-9]{2})($|[^0-9:])", " ${1}:${2}${3}"),
    (r"^\s*([0-9]{1,2})\s*([ap]m)$", " ${1}:00 ${2}"),
)
_DAY_ZERO = r"^(?:[0-9]{1,2}[-/.]){0,2}(?:1899|1900|1969|1970)(?:[-/.][0-9]{1,2}){0,2}[ T]"
"""Where spreadsheets and databases start counting, and hang a time of day that has no date."""
_PROBE_CELLS = 100
_ISO = {rf"^\d{{4}}-\d\d-\d\d{mark}\d\d:\d\d:\d\d$": f"%Y-%m-%d{mark}%H:%M:%S" for mark in " T"}

_SCHEMA = pl.Schema(dict.fromkeys(("day", "day_if_day_first", "second", "offset"), pl.Int32()))


def parse_stamps(cells: pl.Series, *, year_first: bool = False) -> pl.DataFrame:
    """A row per cell, with null for what the cell does not say or for what cannot be read.

    Args:
        year_first: Whether 24-03-05 is in 2024.

    Returns:
        `day`: days since 1970, reading 01/02 as 2 January.
        `day_if_day_first`: the same, reading it as 1 February.
        `second`: of the day.
        `offset`: seconds ahead of UTC; null for a time on the local clock.
    """
    text = cells.rename("text")
    first, *others = _ways(text.drop_nulls()[:_PROBE_CELLS], year_first)
    found = _plausible(first(text))
    unread = (text.is_not_null() & ~is_read(found)).arg_true()
    for way in others:  # each sees only the cells that are still unread
        if unread.is_empty():
            break
        parts = _plausible(way(text[unread]))
        found = pl.DataFrame([found[name].scatter(unread, parts[name]) for name in _SCHEMA])
        unread = unread.filter(~is_read(parts))
    return found


def parse_time_of_day(cells: pl.Series) -> pl.DataFrame:
    """`second` and `offset` from a column of times alone, where 930 is half past nine."""
    digits = cells.str.extract(r"^([0-9]{1,6})(?:\.0+)?$")
    with_seconds = (digits.str.len_bytes() > 4).sum() > digits.count() / 2
    military = digits.str.zfill(6 if with_seconds else 4)
    undated = cells.str.replace(_DAY_ZERO, "")
    return parse_stamps(("T" + military).fill_null(undated)).select("second", "offset")


def whole_days(parts: pl.DataFrame) -> pl.DataFrame:
    """Stamps that stand for dates, without their times.

    A map server writes a date as a midnight in UTC. East of Greenwich, that is the evening before.
    """
    second = pl.col("second")
    evening = (pl.col("offset") == 0) & (second > DAY_SECONDS // 2) & (second % 1800 == 0)
    days = pl.col("day", "day_if_day_first") + evening.fill_null(False)
    return parts.with_columns(days, second=None, offset=None).cast(_SCHEMA)


def is_read(parts: pl.DataFrame) -> pl.Series:
    return parts.select(pl.any_horizontal(pl.all().is_not_null())).to_series()


def mostly_read(cells: pl.Series, parts: pl.DataFrame, share: float) -> bool:
    """Whether that share of the spellings was read, so that a placeholder counts only once."""
    read = is_read(parts)
    unread = cells.filter(~read).drop_nulls().n_unique()
    return not unread or (1 - share) * cells.filter(read).n_unique() >= share * unread


def _ways(probe: pl.Series, year_first: bool) -> list[Callable[[pl.Series], pl.DataFrame]]:
    """The ways to read a column that starts with these cells, the likeliest first."""
    spelled, respelled = (partial(way, year_first=year_first) for way in (_spelled, _respelled))
    for shape, spelling in _ISO.items():
        if probe.str.contains(shape).any():
            return [partial(_iso, spelling=spelling), spelled, _number, respelled]
    numeric = is_read(_number(probe)).any()
    return [_number, spelled, respelled] if numeric else [spelled, _number, respelled]


def _plausible(parts: pl.DataFrame) -> pl.DataFrame:
    parts = parts.cast(_SCHEMA)
    ends = parts[:, :2].min().row(0) + parts[:, :2].max().row(0)
    if all(day is None or _FIRST_DAY <= day <= _LAST_DAY for day in ends):
        return parts
    days = pl.col("day", "day_if_day_first")
    dated = pl.any_horizontal(days.is_not_null())
    in_range = pl.any_horizontal(days.is_between(_FIRST_DAY, _LAST_DAY))
    return parts.select(pl.when(~dated | in_range).then(pl.all()).name.keep())


def _iso(text: pl.Series, spelling: str) -> pl.DataFrame:
    times = text.str.to_datetime(spelling, time_unit="ms", strict=False, cache=False)
    day = times.dt.date().to_physical()
    second = (times.to_physical() - day.cast(pl.Int64) * (1000 * DAY_SECONDS)) // 1000
    return pl.DataFrame({"day": day, "day_if_day_first": day, "second": second, "offset": None})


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


def _spelled(text: pl.Series, year_first: bool) -> pl.DataFrame:
    """A date, a time of day with colons, or both."""
    # Cut at the first colon, millions of cells have only thousands of spellings on each side.
    head, tail = text.str.splitn(":", 2).struct.unnest()
    if tail.str.contains_any([".", ","]).any():
        tail = tail.str.replace(r"[.,][0-9]+", "")
    hour, pm = pl.col("hour"), pl.col("pm")
    on_24 = pl.when(pm.is_null() | (hour > 12)).then(hour).otherwise(hour % 12 + 12 * pm)
    second = on_24 * 3600 + pl.col("past_hour")
    whole = (second <= DAY_SECONDS) | (hour.is_null() & pl.lit(tail.is_null()))
    parts = _once_each(head, partial(_up_to_hour, year_first=year_first))
    parts = parts.hstack(_once_each(tail, _after_hour))
    return parts.with_columns(second=second).select(
        pl.when(whole).then(pl.col(list(_SCHEMA))).name.keep()
    )


def _respelled(text: pl.Series, year_first: bool) -> pl.DataFrame:
    """Times such as 1407, 14.07.09 and 2 PM, and times before the year or the whole date.

    A bare number is none, without a date or a T.
    """
    for pattern, replacement in _TO_DATE_FIRST:
        text = text.str.replace(pattern, replacement)
    date, clock = _date_and_rest(text)
    marked = date.is_not_null() | clock.str.contains("^t|[0-9]h[0-9]|m$")
    for pattern, replacement in _TO_COLONS:
        clock = clock.str.replace(pattern, replacement)
    return _spelled((date.fill_null("") + clock).set(~marked, None), year_first)


def _date_and_rest(text: pl.Series) -> tuple[pl.Series, pl.Series]:
    text = text.str.to_lowercase()
    date = text.str.extract(DATE, 0)
    return date, text.str.slice(date.str.len_chars().fill_null(0))


def _once_each(text: pl.Series, parse: Callable[[pl.Series], pl.DataFrame]) -> pl.DataFrame:
    spellings = text.drop_nulls().unique()
    places = text.cast(pl.Enum(spellings)).to_physical().cast(pl.UInt32)
    return parse(spellings).select(pl.all().gather(places))


def _up_to_hour(heads: pl.Series, year_first: bool) -> pl.DataFrame:
    date, rest = _date_and_rest(heads)
    parts = _once_each(date, partial(_days, year_first=year_first))
    parts = parts.with_columns(hour=rest.str.extract(_HOUR).cast(pl.Int32))
    date_read = is_read(parts.drop("hour")) | date.is_null()
    hour_read = parts["hour"].is_not_null() | (rest == "")
    return parts.select(pl.when(date_read & hour_read).then(pl.all()).name.keep())


def _days(texts: pl.Series, year_first: bool) -> pl.DataFrame:
    def days(day_first: bool) -> pl.Series:
        dates = [read_date(text, day_first=day_first, year_first=year_first) for text in texts]
        return pl.Series(dates, dtype=pl.Date).to_physical()

    return pl.DataFrame({"day": days(False), "day_if_day_first": days(True)})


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
