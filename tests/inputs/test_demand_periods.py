"""Fiscal years, weeks, worded columns, and periods that are only partly there."""

import datetime as dt

import numpy as np
import pytest

from input_files import Folder, warned
from zoneframe import InputError

JULY_TO_JUNE = [dt.date(2021 + (n + 6) // 12, (n + 6) % 12 + 1, 1) for n in range(18)]


def read(tmp_path, header, rows, **keys):
    folder = Folder(tmp_path)
    folder.write("demand.csv", header + "\n" + "".join(f"{row}\n" for row in rows))
    return folder.read(demand=keys)


def periods(inputs):
    return [str(period) for period in inputs.history.periods]


@pytest.mark.parametrize("style", ["20{}-{}", "{}/{}", "20{}{}", "FY 20{} - 20{}", "SFY{}_{}"])
def test_fiscal_years_that_look_like_months(tmp_path, style):
    rows = [f"a,{style.format(f'{year:02}', year + 1)},{year}" for year in (9, 10, 11)]
    inputs = read(tmp_path, "beat,when,calls", rows, period="when")
    assert (periods(inputs), inputs.demand.calls[0]) == (["2010", "2011", "2012"], 11)
    assert (
        read(tmp_path, "beat,when,calls", rows, period="when", until="2010-11").demand.calls[0]
        == 10
    )


def test_one_such_label_goes_by_its_columns_name(tmp_path):
    assert periods(read(tmp_path, "beat,Year,calls", ["a,2011-12,5"], period="year")) == ["2012"]
    inputs = read(tmp_path, "beat,when,calls", ["a,2011-12,5"], period="when")
    assert (periods(inputs), warned(inputs, "taken for a month")) == (["2011-12"], True)


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("y,month", "FY{year},{day:%b}"),
        ("month,FiscalYear", "{day.month},{year}"),
        ("y,month", "{before}-{short},{day:%B}"),
        ("when", "{day:%b} FY{short}"),
        ("when", "FY{short} {day:%b}"),
    ],
)
def test_months_of_a_fiscal_year_need_its_start(tmp_path, columns, cells):
    def row(day):
        year = day.year + (day.month > 6)
        return "a," + cells.format(day=day, year=year, short=year % 100, before=year - 1) + ",5"

    table = (tmp_path, f"beat,{columns},calls", list(map(row, JULY_TO_JUNE)))
    period = columns.split(",") if "," in columns else columns
    with pytest.raises(InputError, match="fiscal_year_start"):
        read(*table, period=period)
    inputs = read(*table, period=period, fiscal_year_start="July")
    assert periods(inputs) == [f"{day:%Y-%m}" for day in JULY_TO_JUNE]


def test_numbered_parts_of_a_fiscal_year(tmp_path):
    for name, expected in (("fiscal_month", "2022-11"), ("quarter", "2023-Q1")):
        keys = {"period": ["fy", name], "fiscal_year_start": 10}
        assert periods(read(tmp_path, f"beat,fy,{name},calls", ["a,23,2,5"], **keys)) == [expected]


@pytest.mark.parametrize(("columns", "cells"), [("week", "2021-W{:02}"), ("year,week", "2021,{}")])
def test_iso_weeks(tmp_path, columns, cells):
    rows = [f"a,{cells.format(week)},70" for week in range(1, 11)]
    period = columns.split(",") if "," in columns else columns
    inputs = read(tmp_path, f"beat,{columns},calls", rows, period=period)
    assert (periods(inputs), inputs.demand.calls[0]) == (["2021-02"], pytest.approx(3650))


def test_local_midnights_in_utc_keep_their_dates(tmp_path):
    rows = ["a,2015-12-31T23:00:00Z,31", "a,1454281200000,29"]
    assert periods(read(tmp_path, "beat,when,calls", rows, period="when")) == ["2016-01", "2016-02"]


@pytest.mark.parametrize(
    "names",
    ["Calls_2022,Calls_2023,Pop_2020", "2022 CFS,2023 CFS,x", "P1Thefts2022,P1Thefts2023,x",
     "calls (FY22),calls (FY23),calls_2024_ytd"],
)  # fmt: skip
def test_a_word_beside_each_year(tmp_path, names):
    inputs = read(tmp_path, f"beat,{names}", ["a,30,11,99"])
    assert (periods(inputs), inputs.demand.calls[0]) == (["2022", "2023"], 11)


def test_patterns_choose_among_worded_columns(tmp_path):
    table = (tmp_path, "beat,Hours_2023,Hours_2022,A_2022,A_2023,B_2022,B_2023", ["a,6,5,1,2,3,4"])
    with pytest.raises(InputError, match=r'calls = "A_\*"'):
        read(*table)
    history = read(*table, calls="b_*", workload="Hours_*").history
    assert (history.rates[:, 0].tolist(), history.hours[:, 0].tolist()) == ([3, 4], [5, 6])
    with pytest.raises(InputError, match=r'workload = "Hours_\*"'):
        read(tmp_path, "beat,Hours_2022,Hours_2023", ["a,1,2"])


def test_beats_that_start_stop_or_lapse_in_mid_year(tmp_path):
    months = {"a": range(1, 13), "b": range(7, 13), "c": range(1, 7), "d": (1, 2, 11, 12)}
    rows = [f"{beat},2023-{month},46" for beat in months for month in months[beat]]
    inputs = read(tmp_path, "beat,month,calls", rows, period="month", frequency="year")
    np.testing.assert_allclose(inputs.demand.calls, [552, 276 * 365 / 184, 276, 184])
    assert warned(inputs, "beat b (from 2023-07-01)")
    assert warned(inputs, "beat c (2023-01-01 to 2023-06-01)")
    assert warned(inputs, "middle of 2023 for beat d")


def test_a_quiet_beat_or_one_event_is_not_taken_for_a_new_one(tmp_path):
    rows = [f"a,2023-{month},46" for month in range(1, 13)] + ["b,2023-12,3", "c,2023-12,90"]
    rows += [f"d,2023-{month},46" for month in range(2, 13)]
    inputs = read(tmp_path, "beat,month,calls", rows, period="month", frequency="year")
    assert inputs.demand.calls[1:].tolist() == [3, 90, 11 * 46]
    assert warned(inputs, "only part of 2023 for beat c (2023-12-01 to 2023-12-01), d (")


def test_a_last_day_cut_short(tmp_path):
    rows = [f"a,2023-04-{day},{6 if day == 20 else 40}" for day in range(13, 21)]
    inputs = read(tmp_path, "beat,day,calls", rows, period="day")
    assert inputs.demand.calls[0] == pytest.approx(40 * 365)
    assert warned(inputs, "far less demand for 2023-04-20")
