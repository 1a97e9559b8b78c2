"""Small logs whose every row is written out."""

import numpy as np
import polars as pl
import pyproj
import pytest

from dispatches import ALL_KEYS, LEAST_KEYS, counts, left_out, load, warned, weeks
from zoneframe import InputError
from zoneframe.apps.demo.export import export

HEADER = "Incident,Unit,Beat,Priority,Received,Dispatched,Arrived,Cleared\n"
BY_PLACE = {"received": "Received", "lon": "Longitude", "lat": "Latitude"}


def durations(study):
    log = study.log
    return np.column_stack([log.wait_minutes, log.travel_minutes, log.on_scene_minutes]).tolist()


def stamped(day, *calls):
    rows = [",".join(f"{day} {time}" if time else "" for time in call.split(",")) for call in calls]
    return HEADER + "".join(f"{number},A,101,1,{row}\n" for number, row in enumerate(rows, 1))


def test_clocks_go_back(tmp_path):
    text = stamped("2023-11-05", "00:50,00:55,01:05,01:45", "01:50,01:55,01:05,02:10")
    assert durations(load(tmp_path, text)) == [[5, 10, 40], [5, 10, 65]]


def test_clocks_go_forward(tmp_path):
    text = stamped("2023-03-12", "01:50,01:55,03:05,03:45", "01:51,01:58,02:04,03:30")
    assert durations(load(tmp_path, text)) == [[5, 10, 40], [7, 6, 26]]


def test_faulty_durations_are_blanked_and_their_calls_kept(tmp_path):
    text = stamped(
        "2023-05-01", "01:00,01:01,,01:30", "02:00,02:01,02:40,02:10", "03:00,03:01,03:05,23:00"
    )
    study = load(tmp_path, text)
    nan = np.nan
    np.testing.assert_equal(durations(study), [[1, nan, nan], [1, nan, nan], [1, 4, nan]])
    assert warned(study, "time on scene", "missing for 1 (log.csv, row 2)", "over 12 hours for 1")
    assert durations(load(tmp_path, text, longest_hours=24))[2][2] == 19 * 60 + 55


@pytest.mark.parametrize("later", [lambda name: name, lambda name: ["Date", name]])
def test_times_of_day_run_past_midnight(tmp_path, later):
    text = "Date,Beat,In,Out,At,Done\n5/31/2023,101,2350,23:55,0005,12:35 AM\n"
    keys = {"dispatched": later("Out"), "arrived": later("At"), "cleared": later("Done")}
    study = load(tmp_path, text, {"beat": "Beat", "received": ["Date", "In"]} | keys)
    assert str(study.log.received[0]) == "2023-05-31T23:50:00"
    assert durations(study) == [[5, 10, 30]]


def test_ambiguous_dates_ask(tmp_path):
    text = "Beat,Received\n101,01/01/2023 10:00\n101,01/02/2023 10:00\n"
    with pytest.raises(InputError, match=r"log\.csv, row 3: .* day_first = true"):
        load(tmp_path, text, LEAST_KEYS)
    assert (
        str(load(tmp_path, text, LEAST_KEYS, day_first=True).log.received[1])[:10] == "2023-02-01"
    )
    other = "Beat,Received\n101,01/13/2023 10:00\n"
    study = load(tmp_path, {"a.csv": text, "b.csv": other}, LEAST_KEYS)
    assert str(study.log.received[1])[:10] == "2023-01-02"


def test_a_two_digit_year_may_come_first(tmp_path):
    rows = [f"101,24-03-{day} 10:00,24-03-{day} 10:30\n" for day in range(10, 20)]
    head, keys = "Beat,Received,Cleared\n", LEAST_KEYS | {"cleared": "Cleared"}
    study = load(tmp_path, head + "".join(rows), keys)
    assert (len(study.log), str(study.log.received[0])) == (10, "2024-03-10T10:00:00")
    assert warned(study, '"24-03-10" is 2024-03-10')
    with pytest.raises(InputError, match="set year_first = true"):
        load(tmp_path, head + rows[0], keys)
    for key, day in (("year_first", "2024-03-10"), ("day_first", "2010-03-24")):
        assert str(load(tmp_path, head + rows[0], keys | {key: True}).log.received[0])[:10] == day


def test_contradictory_dates_are_an_error(tmp_path):
    with pytest.raises(InputError, match=r"row 2: the date has the day first, but row 3"):
        load(tmp_path, "Beat,Received\n101,13/01/2023\n101,01/14/2023\n", LEAST_KEYS)


def test_utc_needs_a_timezone_to_be_local(tmp_path):
    text = "Beat,Received,Arrived\n101,2023-05-01T03:00:00Z,2023-04-30 22:10\n"
    assert warned(load(tmp_path, text, LEAST_KEYS), "UTC", "timezone")
    study = load(tmp_path, text, LEAST_KEYS, timezone="america/chicago")
    assert str(study.log.received[0]) == "2023-04-30T22:00:00"
    with pytest.raises(InputError, match="some times are in UTC"):
        load(tmp_path, text, LEAST_KEYS, arrived="Arrived")


def test_the_first_unit_sent_that_arrived_stands_for_the_call(tmp_path):
    text = HEADER + (
        "07,C,101,1,2023-05-01 10:00,10:05,10:10,10:20\n"
        "7,A,101,1,2023-05-01 10:00,10:01,,10:03\n"
        "7.0,B,101,1,2023-05-01 10:00,10:02,10:06,10:46\n"
        "7,B,101,1,2023-05-01 10:00,10:02,10:06,\n"
        "7,B,101,1,2023-05-03 10:00,10:01,10:02,10:12\n"
    )
    study = load(tmp_path, text)
    assert durations(study) == [[2, 4, 40], [1, 1, 10]]
    assert left_out(study) == {"repeats of another row": 1, "further units sent to a call": 2}
    assert durations(load(tmp_path, text, count_backup=True))[0] == [2, 4, 40 + 15 + 2]


@pytest.mark.parametrize("keys", [ALL_KEYS, LEAST_KEYS])
def test_overlapping_exports_count_each_call_once(tmp_path, keys):
    rows = export(weeks())
    study = load(tmp_path, {"a[1].csv": rows[:2000], "a2.csv": rows[1500:]}, keys, path="a*.csv")
    assert len(study.log) == len(rows)
    assert sum(left_out(study).values()) == 500


def test_without_ids_like_rows_of_one_file_are_separate_calls(tmp_path):
    assert len(load(tmp_path, "Beat,Received\n" + "101,2023-05-01\n" * 3, LEAST_KEYS).log) == 3
    study = load(tmp_path, export(weeks(), ["backup-units"]), id=None)
    assert warned(study, "name the incident number as id")


def test_filters(tmp_path):
    text = "Beat,Received,How,End\n" + "".join(
        f"101,2023-05-01,{cells}\n"
        for cells in ("911,Done", "911.0, CANCELLED ", "Officer,Done", ",Done", "911,")
    )
    filters = {"keep": {"how": [911, ""]}, "drop": {"End": ["cancelled", "Dun"]}}
    study = load(tmp_path, text, LEAST_KEYS | filters)
    assert left_out(study) == {"filtered by keep on how": 1, "filtered by drop on End": 1}
    assert warned(study, '"Dun" in End')


def test_beats_that_are_unknown_excluded_or_blank(tmp_path):
    text = "Beat,Received\n" + "".join(
        f"{beat},2023-05-01\n" for beat in ("101", " 0101 ", "101.0", "999", "102", "NA", "")
    )
    study = load(tmp_path, text + "101,soon\n", LEAST_KEYS, {"beats.exclude": ["102"]})
    assert len(study.log) == 3
    assert left_out(study) == {
        "in a beat that is not on the map": 1,
        "in an excluded beat": 1,
        "with no beat or place": 2,
        "with no readable date": 1,
    }
    assert warned(study, "999 (1 row)")


def test_coordinates_alone_place_calls(tmp_path):
    rows = export(weeks(), ["swapped-axes", "at-zero", "off-map"])
    study = load(tmp_path, rows, BY_PLACE)
    assert (np.bincount(study.log.beat) == counts(weeks())).all()
    assert set(left_out(study)) == {"at the coordinates 0,0", "at coordinates off the map"}
    assert warned(study, "swapped")


def test_western_longitudes_in_brackets(tmp_path):
    rows = export(weeks()).with_columns(Longitude=pl.format("({})", -pl.col("Longitude")))
    assert (np.bincount(load(tmp_path, rows, BY_PLACE).log.beat) == counts(weeks())).all()


def test_projected_coordinates_need_their_system(tmp_path):
    project = pyproj.Transformer.from_crs(4326, 32616, always_xy=True).transform
    x, y = project(weeks()["Longitude"].to_numpy(), weeks()["Latitude"].to_numpy())
    rows = export(weeks()).with_columns(Longitude=x, Latitude=y)
    with pytest.raises(InputError, match=r"expected degrees\. For feet or metres, set crs"):
        load(tmp_path, rows, BY_PLACE)
    study = load(tmp_path, rows, BY_PLACE, crs="EPSG:32616")
    assert (np.bincount(study.log.beat) == counts(weeks())).all()


@pytest.mark.parametrize(
    ("cells", "order", "expected"),
    [
        (["10", "2", "1.0", "01", "1", "1"], [], ("1", "2", "10")),
        (["Low", "HIGH", "Medium", "Emergency"], [], ("Emergency", "HIGH", "Medium", "Low")),
        (["2", "N/A", "1", "NULL"], [], ("1", "2")),
        (["2", "E", "1"], [], ("E", "1", "2")),
        (["Other", "Low", "High"], [], ("High", "Low", "Other")),
        (["E", "A", "B"], [], ("A", "B", "E")),
        (["1", "2", "3", ""], [3, 2], ("3", "2", "1")),
    ],
)
def test_priorities_run_from_most_urgent(tmp_path, cells, order, expected):
    text = "Beat,Received,P\n" + "".join(f"101,2023-05-01,{cell}\n" for cell in cells)
    study = load(tmp_path, text, LEAST_KEYS, priority="P", priority_order=order)
    assert tuple(study.demand.priorities) == expected


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"received": "Recieved"}, 'no column "Recieved". Did you mean "Received"'),
        ({"received": "Unit"}, r'row 2: Unit is "A\d+"; expected a date'),
        ({"arrived": "Unit"}, r'row 2: Unit is "A\d+"; expected a time'),
        ({"beat": "Unit"}, "no row is a usable call: 200 rows of 200, in a beat that is not"),
        ({"beat": None}, "nothing says where calls are"),
        ({"lon": "Longitude"}, '"lon" and "lat" go together'),
        ({"priority": "Incident"}, "the priority column has 200 values"),
        ({"timezone": "America/Chicgo"}, 'Did you mean "America/Chicago"'),
        ({"timezone": "../../etc/passwd"}, "expected a name such as"),
        ({"path": "cad/*.csv"}, "No file matches"),
        ({"keep": {"Disposition": "Open"}}, "filtered by keep on Disposition"),
    ],
)
def test_mistakes_get_one_clear_message(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, export(weeks()[:200]), **keys)


def test_a_log_without_rows(tmp_path):
    with pytest.raises(InputError, match="it has no rows"):
        load(tmp_path, HEADER)


def test_columns_named_like_patterns_or_our_own(tmp_path):
    names = {"Beat": "^.*$", "Received": "*", "Unit": "row", "Incident": "file"}
    rows = export(weeks()[:50]).select(pl.col(list(names))).rename(names)
    text = rows.write_csv()
    study = load(tmp_path, text, {"beat": "^.*$", "received": "*", "unit": "row", "id": "file"})
    assert len(study.log) == 50


def test_a_date_stamped_as_utc_does_not_shift_its_time_column(tmp_path):
    text = "Beat,Date,Time\n101,2023/05/01 00:00:00+00,02:30\n"
    keys = {"beat": "Beat", "received": ["Date", "Time"], "timezone": "America/Chicago"}
    assert str(load(tmp_path, text, keys).log.received[0]) == "2023-05-01T02:30:00"


@pytest.mark.parametrize("never", ["0", "1/1/1970 0:00", "0000-00-00 00:00:00", "REDACTED"])
@pytest.mark.parametrize("day", ["", "2023-05-01 "])
def test_placeholders_are_missing_times_however_many(tmp_path, never, day):
    arrivals = [f"{day}23:05", f"{day}23:07", *[never] * 4]
    text = "Beat,Received,Sent,At\n" + "".join(
        f"101,2023-05-01 23:00,23:01,{arrival}\n" for arrival in arrivals
    )
    log = load(tmp_path, text, LEAST_KEYS, dispatched="Sent", arrived="At").log
    assert (np.nanmean(log.travel_minutes), log.wait_minutes.tolist()) == (5, [1] * 6)


@pytest.mark.parametrize(("every", "spoilt"), [(1, "2.023E+11"), (5, "0"), (5, None)])
def test_rows_without_a_real_id_are_calls_of_their_own(tmp_path, every, spoilt):
    hit = pl.int_range(pl.len()) % every == 0
    rows = export(weeks()).with_columns(
        Incident=pl.when(hit).then(pl.lit(spoilt)).otherwise("Incident")
    )
    study = load(tmp_path, {"a.csv": rows[:2000], "b.csv": rows[1500:]})
    assert (np.bincount(study.log.beat) == counts(weeks())).all()
    assert warned(study, "all over the city") == (spoilt is not None)


def test_a_daily_number_may_recur_overnight(tmp_path):
    text = "Incident,Beat,Received\n3,101,2023-05-01 22:00\n3,102,2023-05-02 01:00\n"
    assert len(load(tmp_path, text, LEAST_KEYS, id="Incident").log) == 2


def test_durations_named_as_times_give_no_figures(tmp_path):
    since_call = pl.datetime(2000, 1, 1) + (pl.col("Arrived") - pl.col("Received"))
    rows = export(weeks()).with_columns(Arrived=weeks().select(since_call.dt.time()).to_series())
    study = load(tmp_path, rows)
    assert np.isnan([study.log.travel_minutes, study.log.on_scene_minutes]).all()
    assert warned(study, "times and not durations")


def test_a_twelve_hour_clock_without_its_halves_is_named(tmp_path):
    rows = weeks().select("Beat", pl.col("Received").dt.strftime("%F %I:%M"))
    assert warned(load(tmp_path, rows, LEAST_KEYS), "AM and PM")
    assert not warned(load(tmp_path, export(weeks()), LEAST_KEYS), "AM and PM")
