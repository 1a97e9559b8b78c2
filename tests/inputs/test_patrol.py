import pytest

import zoneframe as zf
from input_files import Folder, warned

SHIFTS = [{"name": "Day", "hours": [7, 19], "share": 0.6}, {"name": "Night"}]
TIMES = {"path": "times.csv", "zone": "zone", "wait_minutes": "wait"}


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)


def read(folder, **tables):
    return folder.read(demand={"priorities": {"1": 0.2, "2": 0.8}}, shift=SHIFTS, **tables)


def test_values_go_by_priority_by_shift_or_by_both_in_either_order(folder):
    patrol = {
        "handling_minutes": {"01": 1, "2": {"day": 5, "night": 3}},
        "held_share": {"day": {"1": 0, "2": 0.5}, "night": 0.1},
        "out_of_service": {"day": 0.3},
        "units_per_call": 1.2,
    }
    inputs = read(folder, patrol=patrol)
    day, night = map(inputs.demand.patrol.during, ("Day", "Night"))
    assert (day.handling_minutes, night.handling_minutes) == ({"1": 1, "2": 5}, {"1": 1, "2": 3})
    assert (day.held_share, night.held_share) == ({"1": 0, "2": 0.5}, 0.1)
    assert (day.out_of_service, night.out_of_service, night.units_per_call) == (0.3, 0, 1.2)
    assert warned(inputs, "out_of_service has no value for shift Night")


@pytest.mark.parametrize(
    ("patrol", "words"),
    [
        ({"out_of_service": 25}, "out_of_service is 25; expected .* 0.25 for 25%"),
        ({"units_per_call": 0.5}, "units_per_call is 0.5"),
        ({"held_share": {"3": 0.5}}, r"by priority \(1, 2\) or by shift \(Day, Night\)"),
        ({"out_of_service": {"1": 0.5}}, r"a table by shift \(Day, Night\)"),
        ({"held_shares": 0.5}, "held_share"),
    ],
)
def test_a_bad_value_is_named(folder, patrol, words):
    with pytest.raises(zf.InputError, match=words):
        read(folder, patrol=patrol)


@pytest.mark.parametrize(
    "text", ["zone,wait\n1,4.5\n2,6\nCitywide,5\n", "Zone;Wait\nZone 2;6:00\nTotal;5:00\n01;4:30\n"]
)
def test_a_table_of_means_is_read_as_people_save_it(folder, text):
    folder.write("times.csv", text)
    found = folder.read(calibration=TIMES, patrol={"held_share": 0}).observations
    assert [(r.zone, r.wait_minutes) for r in found.rows] == [(None, 5), ("1", 4.5), ("2", 6)]
    assert found.fixed == {"held_share"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("zone,wait\n1,4\n7,6\n", 'row 3: zone is "7"; expected a zone of the study'),
        ("zone,wait\n1,4\n1,6\n", "row 3: an earlier row has the times of zone 1"),
        ("zone,wait\n1,-4\n", "row 2: wait"),
        ("zone,wait\n1,1500\n", "in seconds, divide"),
        ("zone,wait\n1,\n", "no row with a time"),
    ],
)
def test_a_bad_row_is_named(folder, text, words):
    folder.write("times.csv", text)
    with pytest.raises(zf.InputError, match=words):
        folder.read(calibration=TIMES)


def test_a_zone_without_one_of_its_times_is_named(folder):
    folder.write("times.csv", "zone,wait,travel\n1,4,5\n2,,6\n")
    inputs = folder.read(calibration=TIMES | {"travel_minutes": "travel"})
    assert warned(inputs, "times.csv has no wait for zone 2.")
