import datetime as dt
import random

import numpy as np
import pytest
import xlsxwriter

from input_files import Folder, left_out, warned
from zoneframe import InputError

MONTHS = ["2015-12", "2016-01", "2016-02"]


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)


def read(folder, amounts, **keys):
    """Beat a has these amounts by period."""
    rows = "".join(f'a,"{label}",{amount}\n' for label, amount in amounts.items())
    folder.write("demand.csv", f"beat,when,calls\n{rows}")
    return folder.read(demand={"period": "when"} | keys)


def periods(inputs):
    return [str(period) for period in inputs.history.periods]


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("99|00|16", ["1999", "2000", "2016"]),
        ("FY2015|2016.0|2,017", ["2015", "2016", "2017"]),
        ("2011-12|2012-13", ["2012", "2013"]),
        ("2011-11|2011-12", ["2011-11", "2011-12"]),
        ("2015-12-31|2016-12-31", ["2015", "2016"]),
        ("1/1/2015|1/1/2016", ["2015", "2016"]),
        ("Q4 2015|2016Q1|2016-q2", ["2015-Q4", "2016-Q1", "2016-Q2"]),
        ("2016-01-01|2016-04-01", ["2016-Q1", "2016-Q2"]),
        ("Dec-15|January 2016|2016 Feb", MONTHS),
        ("201512|01/2016|2016M02", MONTHS),
        ("12/01/2015|01/01/2016|02/01/2016", MONTHS),
        ("01/12/2015|01/01/2016|01/02/2016", MONTHS),
        ("01.12.2015|31.01.2016|05.02.2016", MONTHS),
        ("12-01-2015|01-30-2016|2/28/16 12:00:00 AM", MONTHS),
        ("15-12-01|16-01-01|16-02-01", MONTHS),
        ("1. 12. 2015|1. 1. 2016|1. 2. 2016", MONTHS),
        ("12/15|01/16|2/16", MONTHS),
        ("15-12|16-01|16-02", MONTHS),
        ("11/09|12/09|01/10", ["2009-11", "2009-12", "2010-01"]),
        ("2022.09|2022.1|2022.11", ["2022-09", "2022-10", "2022-11"]),
        ("2022.1|2022.11|2022.12", ["2022-10", "2022-11", "2022-12"]),
        ("2022.1|2022.10", ["2022-01", "2022-10"]),
        ("2022.1|2022.6", ["2022-01", "2022-06"]),
        ("FY 21/22|FY 22/23", ["2022", "2023"]),
        ("01DEC2015:00:00:00|1451606400000|2016-02-01", MONTHS),
        ("42339|42370|42401", MONTHS),
        ("1 Dec 2015|Jan 1, 2016|2016-02-01T00:00:00Z", MONTHS),
    ],
)
def test_period_labels(folder, labels, expected):
    assert periods(read(folder, dict.fromkeys(labels.split("|"), 5))) == expected


def test_dates_that_decide_nothing_are_asked_about(folder):
    amounts = {"01/02/2016": 1, "02/03/2016": 1}
    with pytest.raises(InputError, match="Set day_first"):
        read(folder, amounts)
    assert periods(read(folder, amounts, day_first=True)) == ["2016-02", "2016-03"]


def test_a_rate_is_calls_over_the_days_covered(folder):
    inputs = read(folder, {"2016-01": 310, "2016-02": 290})
    np.testing.assert_allclose(inputs.history.rates[:, 0], 3650)
    assert inputs.demand.period == "2016-02"


@pytest.mark.parametrize("step", [1, 7, 14, 28])
def test_days_and_weeks_add_up_to_whole_months(folder, step):
    days = [dt.date(2016, 1, 20) + dt.timedelta(n) for n in range(0, 84, step)]
    inputs = read(folder, dict.fromkeys(days, 10 * step))
    assert periods(inputs) == ["2016-02", "2016-03"]
    np.testing.assert_allclose(inputs.history.rates[:, 0], 3650)


def test_monthly_totals_may_be_dated_on_any_day(folder):
    rows = [f"{b},2016-01-{28 + n},31\n{b},2016-02-{1 + n:02},29\n" for n, b in enumerate("abcd")]
    folder.write("demand.csv", "beat,when,calls\n" + "".join(rows))
    np.testing.assert_allclose(
        folder.read(demand={"period": "when"}).history.rates, [[365] * 4] * 2
    )


def test_a_part_year_of_months_is_passed_over_unless_asked_for(folder):
    amounts = {f"{2015 + n // 12}-{n % 12 + 1}": 100 for n in range(15)}
    inputs = read(folder, amounts, frequency="year")
    assert (periods(inputs), inputs.demand.calls[0]) == (["2015"], 1200)
    assert left_out(inputs, "demand") == {"a partial period": 3}
    assert warned(inputs, "only part of 2016 (91 days)")
    for keys in ({"until": 2016}, {"since": 2016}):
        asked = read(folder, amounts, frequency="year", **keys)
        assert asked.demand.calls[0] == pytest.approx(300 * 366 / 91)


def test_an_evidently_partial_last_year(folder):
    amounts = {2014: 100, 2015: 110, 2016: 40}
    assert periods(read(folder, amounts)) == periods(read(folder, amounts, until=2030))
    assert periods(read(folder, amounts)) == ["2014", "2015"]
    assert read(folder, amounts, until=2016).demand.calls[0] == 40
    assert periods(read(folder, amounts, until=14)) == ["2014"]
    low = read(folder, amounts | {2016: 70})
    assert low.demand.calls[0] == 70
    assert warned(low, "If it is partial")


def test_year_and_month_columns_and_several_files(folder):
    folder.write("d1.csv", "beat,y,m,calls\na,2015,Dec,31\n")
    folder.write("d2.csv", "Beat;Y;M;Calls\na;16;1;31\na;2016.0;02;29\n")
    inputs = folder.read(demand={"path": "d?.csv", "period": ["y", "m"]})
    assert periods(inputs) == MONTHS
    np.testing.assert_allclose(inputs.history.rates[:, 0], 365)


def test_a_column_for_each_year(folder):
    folder.write("demand.csv", "beat,2015,2016,Total\na,1,2,3\nb,4,5,9\nTotal,5,7,12\n")
    assert folder.read().history.rates.tolist() == [[1, 4, 0, 0], [2, 5, 0, 0]]


def test_rows_add_up_and_every_other_row_is_accounted_for(folder):
    folder.write(
        "demand.csv",
        "beat,type,calls\na,x,1\na,y,2\na,Total,3\nb,x,NA\nc,z,9\ne,x,9\n,x,9\nd,x,4\n",
    )
    inputs = folder.read(demand={"drop": {"Type": "Z"}})
    assert inputs.history is None
    assert inputs.demand.calls.tolist() == [3, 0, 0, 4]
    reasons = ("type is dropped", "no beat", "an unknown beat", "a total", "no amount")
    assert {k.lower(): v for k, v in left_out(inputs, "demand").items()} == dict.fromkeys(
        reasons, 1
    )
    assert warned(inputs, "no row for beat b, c")


def test_sums_do_not_depend_on_the_order_of_rows(folder):
    rng = random.Random(0)
    rows = [f"{rng.choice('abcd')},{rng.random() * 10 ** rng.randrange(6)}\n" for _ in range(300)]
    found = set()
    for _ in range(3):
        rng.shuffle(rows)
        folder.write("demand.csv", "beat,calls\n" + "".join(rows))
        found.add(folder.read().demand.calls.tobytes())
    assert len(found) == 1


def test_rare_negatives_in_an_itemised_table_are_corrections(folder):
    folder.write("demand.csv", "beat,calls\n" + "a,1\n" * 2000 + "a,-1\n" * 2)
    assert folder.read().demand.calls[0] == 1998
    with pytest.raises(InputError, match='row 2002: calls is "-1"'):
        folder.read(demand={"corrections": False})


@pytest.mark.parametrize(("rows", "cell"), [(3, "-2"), (3, "(2)"), (200, "-2"), (5000, "−2")])
def test_one_negative_is_a_mistake_unless_the_study_says_otherwise(folder, rows, cell):
    folder.write("demand.csv", "beat,calls\n" + "a,1\n" * rows + f"a,{cell}\n")
    with pytest.raises(InputError, match=f"row {rows + 2}: calls is .* 0 or more"):
        folder.read()
    assert folder.read(demand={"corrections": True}).demand.calls[0] == rows - 2


def test_ids_that_an_export_marked_as_text(folder):
    folder.write("demand.csv", 'beat,calls\n="a",1\n\'b,2\n')
    assert folder.read().demand.calls.tolist() == [1, 2, 0, 0]


def test_calls_with_workload_and_time_on_scene(folder):
    folder.write("demand.csv", "beat,n,work,scene\na,10,600,20\na,30,600,40\nb,10,400,\n")
    keys = {"calls": "n", "workload": "work", "workload_unit": "minutes"}
    demand = folder.read(demand=keys | {"on_scene_minutes": None}).demand
    np.testing.assert_allclose(demand.hours, [20, 20 / 3, 0, 0])
    np.testing.assert_allclose(demand.on_scene_minutes, [30, 40, 32, 32])
    demand = folder.read(demand=keys | {"on_scene_minutes": "scene"}).demand
    np.testing.assert_allclose(demand.on_scene_minutes, 35)
    assumed = folder.read(demand={"calls": "n", "on_scene_minutes": None})
    assert warned(assumed, "assumed to be 31.2")


@pytest.mark.parametrize(
    "rows", ["beat;hours\na;3.652\nb;4.700\n", "beat\thours\na\t3,652\nb\t4,700\n"]
)
def test_a_years_workload_runs_to_thousands(folder, rows):
    folder.write("demand.csv", rows)
    assert folder.read(demand={"workload": "hours"}).demand.hours.tolist() == [3652, 4700, 0, 0]


def test_priorities_from_numbers_and_from_counts(folder):
    folder.write("demand.csv", "beat,calls,p1,p2\na,10,1,9\na,30,9,21\nb,4,3,1\n")
    fixed = folder.read(demand={"priorities": {"high": 20, "low": 80}}).demand.priorities
    np.testing.assert_allclose(fixed["high"], [0.2] * 4)
    counted = folder.read(demand={"priorities": {"z": "p1", "a": "p2"}}).demand.priorities
    assert list(counted) == ["z", "a"]
    np.testing.assert_allclose(counted["z"], [0.25, 0.75, 0.5, 0.5])


@pytest.mark.parametrize(
    ("amounts", "keys", "message"),
    [
        ({2015: 1, 2016: -5}, {}, 'demand.csv, row 3: calls is "-5"; expected a number of 0 or'),
        ({2015: 1, "soon": 5}, {}, 'row 3: when is "soon"; expected a year'),
        ({2016: 0}, {}, "no calls in 2016"),
        ({2016: 1}, {"until": 2010}, "leave no period"),
        ({2016: 1}, {"until": "last"}, 'until is "last"'),
        ({2016: 1}, {"frequency": "month"}, "has totals by year"),
        ({2016: 1}, {"period": None, "until": 2016}, "need periods"),
        ({2016: 1}, {"beat": "when"}, "is a beat of the study"),
        ({2016: 1}, {"calls": "cals"}, 'Did you mean "calls"'),
        ({2016: 1}, {"priorities": {"a": 0.2, "b": 0.3}}, "add up to 0.5"),
    ],
)
def test_bad_demand_gets_one_message(folder, amounts, keys, message):
    with pytest.raises(InputError, match=message):
        read(folder, amounts, **keys)


@pytest.mark.parametrize("labels", ["01/22|01/23|01/24", "01/22", "01/02|02/01"])
def test_two_figures_that_make_no_run_of_months_are_refused(folder, labels):
    with pytest.raises(InputError, match="expected a year, quarter, month or date"):
        read(folder, dict.fromkeys(labels.split("|"), 5))


@pytest.mark.parametrize("labels", ["2022.1|2022.9|2022.11", "2021.4|2022.1|2022.2", "2022.1"])
def test_a_decimal_that_may_be_january_october_or_a_quarter_is_refused(folder, labels):
    with pytest.raises(InputError, match=r"2022\.1.*2016-Q2 or 2016-06"):
        read(folder, dict.fromkeys(labels.split("|"), 5))


@pytest.mark.parametrize("column", ["Month", "week_no"])
def test_parts_of_a_year_are_not_taken_for_years(folder, column):
    folder.write("demand.csv", f"beat,{column},calls\na,10,5\na,11,5\na,12,5\n")
    with pytest.raises(InputError, match=f'"{column}" names no year'):
        folder.read(demand={"period": column})


def test_the_days_of_a_year_are_not_taken_for_months(folder):
    days = [f"{dt.date(2021, 1, 1) + dt.timedelta(n):%m/%d}" for n in range(365)]
    with pytest.raises(InputError, match="expected a year"):
        read(folder, dict.fromkeys(days, 5))


def test_half_years_keep_their_rate(folder):
    inputs = read(folder, {"2021-06-30": 1810, "2021-12-31": 1840})
    assert periods(inputs) == ["2021-Q1", "2021-Q2", "2021-Q3", "2021-Q4"]
    np.testing.assert_allclose(inputs.history.rates[:, 0], 3650)


def test_doubtful_periods_are_named(folder):
    assert warned(read(folder, {"2022-06-30": 5}), "taken to stand for that month")
    assert warned(read(folder, {2014: 5, 2016: 5}), "no rows for 2015")


def test_a_years_total_is_not_added_to_its_months(folder):
    amounts = {"2016-01": 31, "2016-02": 29, "2016": 60}
    with pytest.raises(InputError, match='"2016-01" and "2016", which overlap'):
        read(folder, amounts)
    assert read(folder, amounts, drop={"when": "2016"}).demand.calls[0] == pytest.approx(365)


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("2011-12,2012-13", ["2012", "2013"]),
        ("X2015,X2016", ["2015", "2016"]),
        ("1/1/2016,2/1/2016", MONTHS[1:]),
        ("01/16,02/16", MONTHS[1:]),
    ],
)
def test_the_names_of_a_wide_tables_columns(folder, names, expected):
    folder.write("demand.csv", f"beat,{names},2017 to date\na,5,5,1\n")
    inputs = folder.read()
    assert periods(inputs) == expected
    assert warned(inputs, "are not used: 2017 to date")


def test_columns_for_the_months_of_a_year_are_not_taken_for_years(folder):
    folder.write("demand.csv", "beat,9,10,11,12\na,1,1,1,1\n")
    with pytest.raises(InputError, match="must name a column"):
        folder.read()


@pytest.mark.parametrize(
    ("names", "last"), [(["y", "request_month"], "2016-02"), (["FiscalQtr", "y"], "2016-Q2")]
)
def test_the_second_columns_name_tells_months_from_quarters(folder, names, last):
    folder.write("demand.csv", "beat,y,request_month,FiscalQtr,calls\na,2016,2,2,5\n")
    assert periods(folder.read(demand={"period": names})) == [last]


@pytest.mark.parametrize(
    ("total", "calls"), [("All calls", 12), ("Total crime", 12), ("Fraud", 24)]
)
def test_a_category_that_sums_the_others_is_a_total(folder, total, calls):
    folder.write("demand.csv", f"beat,type,calls\na,Theft,5\na,All other,7\na,{total},12\n")
    assert folder.read().demand.calls[0] == calls


def test_a_count_with_three_decimals_is_questioned(folder):
    folder.write("demand.csv", "beat,calls\na,1.234\nb,56\n")
    assert warned(folder.read(), '"1.234" was read as 1.234')


def test_text_with_tabs_is_not_taken_for_mapinfo(folder):
    demand = {"path": folder.write("d.tab", "beat\tcalls\na\t5\n")}
    assert folder.read(demand=demand).demand.calls[0] == 5


HOURS = {"workload": "work"}


@pytest.mark.parametrize(
    ("unit", "cell"),
    [
        ("hours", "1234:30"),
        ("hours", "1234:30:00"),
        ("minutes", "74070:00"),
        ("minutes", "1234:30:00"),
        ("seconds", "1234:29:59.99999"),
    ],
)
def test_durations_written_as_on_a_clock(folder, unit, cell):
    folder.write("demand.csv", f"beat,work\na,{cell}\nb,0\n")
    demand = folder.read(demand=HOURS | {"workload_unit": unit}).demand
    assert demand.hours == pytest.approx([1234.5, 0, 0, 0])


@pytest.mark.parametrize(("unit", "cell"), [("hours", "12:75"), ("seconds", "5:30")])
def test_a_duration_that_is_unclear_is_an_error(folder, unit, cell):
    folder.write("demand.csv", f"beat,work\na,{cell}\n")
    with pytest.raises(InputError, match=f'row 2: work is "{cell}"'):
        folder.read(demand=HOURS | {"workload_unit": unit})


def test_a_workbook_with_time_cells_gives_hours(folder):
    with xlsxwriter.Workbook(folder.path / "d.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["beat", "work"])
        sheet.write(1, 0, "a")
        sheet.write(1, 1, 51.4375, book.add_format({"num_format": "[h]:mm"}))
    assert folder.read(demand=HOURS | {"path": "d.xlsx"}).demand.hours[0] == pytest.approx(1234.5)
