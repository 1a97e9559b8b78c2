import datetime as dt

import numpy as np
import polars as pl
import pytest

import zoneframe as zf
from dispatches import LEAST_KEYS, calls, counts, left_out, load, on_day, warned
from zoneframe.apps.demo.export import export
from zoneframe.formats.notes import Notes
from zoneframe.inputs.calls.estimates.coverage import day_of, find_coverage
from zoneframe.inputs.calls.logged_demand import CallsTable, read_calls
from zoneframe.plugin.options import structure

MONTH, YEAR = pl.col("Received").dt.month(), pl.col("Received").dt.year()
START = day_of(dt.date(2023, 1, 1)) * 86_400


def read(folder, rows, **keys):
    return load(folder, export(rows).select("Received", "Beat"), LEAST_KEYS, **keys)


def longer():
    return calls("2022-07-01", "2024-03-11")


def test_demand_is_the_latest_whole_year(tmp_path):
    study = read(tmp_path, longer())
    assert [str(period) for period in study.history.periods] == ["2023"]
    assert (study.demand.calls == counts(longer().filter(YEAR == 2023))).all()
    assert len(study.demand.log) == study.demand.calls.sum() < len(study.log)
    assert warned(study, "2022 (184 of 365 days)", "2024 (70 of 366 days)")


def test_months_on_request(tmp_path):
    study = read(tmp_path, longer(), frequency="month")
    assert (len(study.history.periods), study.demand.period) == (20, "2024-02")
    february = counts(longer().filter(YEAR == 2024, MONTH == 2))
    assert study.demand.calls == pytest.approx(february * 365 / 29)


def test_since_and_until(tmp_path):
    study = read(tmp_path, longer(), since="2022-10", until="2022-12-15")
    kept = longer().filter(
        pl.col("Received").dt.date().is_between(dt.date(2022, 10, 1), dt.date(2022, 12, 15))
    )
    assert study.demand.calls == pytest.approx(counts(kept) * 365 / 76)
    assert left_out(study) == {"before since or after until": len(longer()) - len(kept)}
    with pytest.raises(zf.InputError, match="runs from 2022-07-01 to 2024-03-10"):
        read(tmp_path, longer(), until=2019)
    with pytest.raises(zf.InputError, match='until is "last year"'):
        read(tmp_path, longer(), until="last year")


def test_a_missing_month_is_not_a_quiet_one(tmp_path):
    rows = calls().filter(MONTH != 6)
    mistyped = calls().filter(MONTH == 6).gather_every(500)
    study = read(tmp_path, pl.concat([rows, mistyped]))
    assert warned(study, "2023-06-01 to 2023-06-30")
    assert study.demand.calls == pytest.approx(counts(rows) * 365 / 335)
    assert len(study.history.periods) == 11


@pytest.mark.parametrize("days", [-3650, -365, -25, 30, 7305])
def test_a_stray_date_does_not_stretch_the_span(tmp_path, days):
    rows = calls("2023-05-03", "2023-05-24")
    stray = rows[-1].with_columns(pl.col("Received") + dt.timedelta(days))
    study = read(tmp_path, pl.concat([rows, stray]))
    assert study.demand.calls == pytest.approx(counts(rows) * 365 / 21)
    assert left_out(study) == {"dated outside the days that the log covers": 1}


def test_a_placeholder_date_on_many_rows(tmp_path):
    rows = calls("2023-05-03", "2023-05-24")
    placeholders = rows[:300].with_columns(pl.col("Received").dt.replace(year=1970, month=1, day=1))
    assert len(read(tmp_path, pl.concat([rows, placeholders])).log) == len(rows)


def test_a_log_that_starts_and_stops_at_noon(tmp_path):
    morning = pl.col("Received").dt.hour() < 12
    cut = (on_day("2023-05-03") & morning) | (on_day("2023-05-10") & ~morning)
    rows = calls("2023-05-03", "2023-05-11").filter(~cut)
    assert read(tmp_path, rows).demand.calls == pytest.approx(counts(rows) * 365 / 7, rel=0.005)


@pytest.mark.parametrize("calls_a_year", [60, 300, 2000, 50_000])
def test_chance_alone_makes_no_gap_or_partial_year(calls_a_year):
    for seed in range(20):
        seconds = START + np.random.default_rng(seed).integers(0, 365 * 86_400, calls_a_year)
        coverage = find_coverage(seconds)
        assert coverage.holds(seconds).all()
        assert coverage.shares.sum() == 365


def test_calls_dated_by_the_month_cover_their_months():
    firsts = [day_of(dt.date(2023, month, 1)) * 86_400 for month in range(1, 13)]
    assert find_coverage(np.repeat(firsts, 500)).shares.sum() == 365


def test_the_long_tail_of_atlantas_dates_of_occurrence(data):
    """Crimes reported in 2015 and 2016 are dated back as far as the last century."""
    table = {
        "path": "incidents_*.csv",
        "lon": "x",
        "lat": "y",
        "received": ["occur_date", "occur_time"],
    }
    folder = data / "atlanta"
    study = zf.load(folder / "observed.toml")
    found = read_calls(structure(CallsTable, table), folder, study.city, Notes())
    assert [period.year for period in found.history.periods] == [2015, 2016]
    rows = pl.read_csv(folder / "incidents_*.csv", infer_schema=False)
    rows = rows.filter(
        pl.col("occur_date").str.ends_with("2016"), pl.col("beat").is_in(study.city.beats)
    )
    assert found.demand.calls.sum() == pytest.approx(len(rows), rel=0.02)


def dated(folder, days, tables=None, **keys):
    """A log of beat 101 with so many calls on each date."""
    text = "Beat,Received\n" + "".join(f"101,{day}\n" * count for day, count in days.items())
    return load(folder, text, LEAST_KEYS, tables, **keys)


@pytest.mark.parametrize("cut", [13, 20])
def test_a_date_that_the_export_cut_short(tmp_path, cut):
    study = dated(tmp_path, {f"2023-04-{day}": 12 if day == cut else 40 for day in range(13, 21)})
    assert study.demand.calls[0] == pytest.approx(40 * 365)
    assert warned(study, f"far fewer calls dated 2023-04-{cut}")


def test_calls_dated_by_the_week_cover_their_last_week(tmp_path):
    study = dated(tmp_path, {dt.date(2023, 4, 10) + dt.timedelta(7 * n): 70 for n in range(6)})
    assert study.demand.calls[0] == pytest.approx(3650)


@pytest.mark.parametrize("style", ["{ms}", "{day}T00:00:00Z", "{day:%Y/%m/%d} 00:00:00+00"])
def test_dates_at_midnight_in_utc_keep_their_day(tmp_path, style):
    days = [dt.date(2023, 4, 10) + dt.timedelta(n) for n in range(10)]
    cells = {style.format(day=day, ms=day_of(day) * 86_400_000): 30 for day in days}
    shifts = {"shift": [{"name": "day", "hours": [6, 18]}, {"name": "night"}]}
    study = dated(tmp_path, cells, shifts, timezone="America/Denver")
    assert study.demand.period == "2023-04-10 to 2023-04-19"
    assert study.demand.shifts[0].call_share[0] == 0.5
    assert warned(study, "dates without times")


def test_a_new_beats_rate_is_that_of_its_own_days(tmp_path):
    rows = calls().filter((pl.col("Beat") != "101") | (MONTH > 6))
    study = read(tmp_path, rows)
    assert study.demand.calls == pytest.approx(counts(rows) * [365 / 184, *[1] * 11])
    assert warned(study, "beat 101 (from 2023-07-01)")


def test_one_late_call_makes_no_new_beat(tmp_path):
    late = calls().filter(on_day("2023-12-28"), pl.col("Beat") == "101")[:1]
    study = read(tmp_path, pl.concat([calls().filter(pl.col("Beat") != "101"), late]))
    assert study.demand.calls[0] == 1
    assert not warned(study, "101")
