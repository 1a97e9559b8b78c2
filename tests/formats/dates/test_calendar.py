import datetime as dt

import pytest

from zoneframe.formats.dates.calendar import puts_year_first, short_dates


def days(start, count):
    return [dt.date.fromisoformat(start) + dt.timedelta(n) for n in range(count)]


SERIES = {
    "ten days": days("2024-03-13", 10),
    "a month": days("2023-03-01", 31),
    "five years": days("2019-06-01", 1826),
    "month starts": [day for day in days("2010-01-01", 4000) if day.day == 1],
    "month ends": [day - dt.timedelta(1) for day in days("2016-02-01", 2500) if day.day == 1],
    "weeks": days("2022-01-03", 730)[::7],
    "the last century": days("1998-01-01", 90),
}


@pytest.mark.parametrize("series", SERIES)
@pytest.mark.parametrize("style", ["%y-%m-%d", "%y/%m/%d", "%d-%m-%y", "%d.%m.%y", "%m/%d/%y"])
def test_the_dates_show_where_the_year_is(series, style):
    texts = short_dates(f"{day:{style}} 10:00" for day in SERIES[series])
    assert puts_year_first(texts) is style.startswith("%y")


@pytest.mark.parametrize("texts", [["24-03-15"], ["24-03-15", "24-03-16"]])
def test_a_few_dates_leave_it_open(texts):
    assert puts_year_first(texts) is None


def test_a_date_with_a_whole_year_is_not_short():
    assert short_dates(["03/05/2024", "2024-03-05", "3/5/24 1:00", "soon"]) == ["3/5/24"]
