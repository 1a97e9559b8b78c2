import datetime as dt

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from zoneframe.formats.dates.timestamps import EPOCH, parse_stamps, parse_time_of_day

DAY = (dt.date(2024, 3, 5) - EPOCH).days
SECOND = 14 * 3600 + 7 * 60 + 9


def parsed(*cells):
    return parse_stamps(pl.Series(cells, dtype=pl.String)).rows()


@pytest.mark.parametrize(
    ("text", "second", "offset"),
    [
        ("2024-03-05 14:07:09", SECOND, None),
        ("2024-03-05T14:07:09.123Z", SECOND, 0),
        ("2024-03-05T14:07:09-05:00", SECOND, -5 * 3600),
        ("2024-03-05T14:07-05:00", SECOND - 9, -5 * 3600),
        ("2024-03-05 14:07:09 +0530", SECOND, 5.5 * 3600),
        ("2024/03/05 14:07:09+00", SECOND, 0),
        ("2024-03-05 14:07:09 EST", SECOND, None),
        ("2024-03-05 02:07:09 PST", SECOND - 12 * 3600, None),
        ("2024-03-05 12:07:09 AKST", SECOND - 2 * 3600, None),
        ("2024-03-05 2:07:09 PM PST", SECOND, None),
        ("2024-03-05 2:07:09p", SECOND, None),
        ("20240305020709PS", SECOND - 12 * 3600, None),
        ("2024-03-05 14:07:09:250", SECOND, None),
        ("2024-03-05  2:07:09 pm", SECOND, None),
        ("2024-03-05 12:07 AM", 7 * 60, None),
        ("2024-03-05 12:07 PM", 12 * 3600 + 7 * 60, None),
        ("2024-03-05 2 PM", 14 * 3600, None),
        ("2024-03-05 1407", SECOND - 9, None),
        ("2024-03-05 24:00", 86_400, None),
        ("2024-03-05", None, None),
        ("05-MAR-24 02.07.09.000000 PM", SECOND, None),
        ("05MAR2024:14:07:09", SECOND, None),
        ("Tuesday, March 5th, 2024 at 2:07 p.m.", SECOND - 9, None),
        ("2024 Mar 05 02:07:09 PM", SECOND, None),
        ("Tue Mar 05 14:07:09 2024", SECOND, None),
        ("Tue Mar  5 14:07:09 UTC 2024", SECOND, 0),
        ("2:07:09 PM 2024-03-05", SECOND, None),
        ("2024-03-05-14.07.09.000000", SECOND, None),
        ("20240305", None, None),
        ("20240305140709", SECOND, None),
        ("20240305T140709Z", SECOND, 0),
        ("45356.5883", SECOND, None),
        ("45356,5883", SECOND, None),
        ("45,356.5883", SECOND, None),
        ("1709647629", SECOND, 0),
        ("1,709,647,629", SECOND, 0),
        ("1709647629000", SECOND, 0),
        ("1709647629000000000", SECOND, 0),
    ],
)
def test_spellings(text, second, offset):
    assert parsed(text) == [(DAY, DAY, second, offset)]
    assert parsed("2001-01-01 00:00", text, "36892")[1] == (DAY, DAY, second, offset)


def test_both_orders_of_day_and_month_are_kept():
    assert [row[:2] for row in parsed("3/5/24", "13.03.2024 1:00", "3-13-2024")] == [
        (DAY, DAY + 59),
        (None, DAY + 8),
        (DAY + 8, None),
    ]


@pytest.mark.parametrize(
    "text",
    ["2024-02-30 10:00", "2024-03-05 25:00", "2024-03-05 10:61", "1900-01-01 00:00:00",
     "1970-01-01 00:00", "9999-12-31", "0", "17", "2024", "nan", "inf", "pending",
     "٢٠٢٤-03-05", None],
)  # fmt: skip
def test_placeholders_and_nonsense_are_no_times(text):
    assert parsed(text) == [(None, None, None, None)]


@pytest.mark.parametrize(
    ("cells", "seconds"),
    [
        (["1530", "930", "5", "0"], [55_800, 34_200, 300, 0]),
        (["153000", "93000", "500"], [55_800, 34_200, 300]),
        (["3:30 PM", "1899-12-31 15:30:00", "0.5", None], [55_800, 55_800, 43_200, None]),
        (["12/30/1899 3:30:00 PM", "1970-01-01T15:30:00"], [55_800, 55_800]),
    ],
)
def test_times_of_day(cells, seconds):
    assert parse_time_of_day(pl.Series(cells))["second"].to_list() == seconds


@given(
    st.lists(st.datetimes(dt.datetime(1990, 1, 1), dt.datetime(2060, 1, 1)), min_size=1),
    st.sampled_from(["%m/%d/%Y %I:%M:%S %p", "%d-%b-%y %H:%M:%S", "%Y%m%d %H%M%S", "%FT%T.%f"]),
)
def test_reads_what_strftime_writes(times, style):
    found = parsed(*(time.strftime(style) for time in times))
    assert [dt.datetime(1970, 1, 1) + dt.timedelta(row[0], row[2]) for row in found] == [
        time.replace(microsecond=0, fold=0) for time in times
    ]


@given(st.lists(st.text("0123456789-/.:, TZ+apmMarçİ٣", max_size=30) | st.text(), max_size=200))
def test_any_text_gives_a_valid_time_or_none(cells):
    for day, _, second, _ in parsed(*cells):
        assert day is None or 1900 <= (EPOCH + dt.timedelta(day)).year < 2200
        assert second is None or 0 <= second <= 86_400
    assert len(parse_time_of_day(pl.Series(cells, dtype=pl.String))) == len(cells)
