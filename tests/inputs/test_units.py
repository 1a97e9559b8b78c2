"""Units by zone and shift, for four beats in a row with 10, 20, 30 and 40 calls: a b | c d."""

import pytest

from input_files import Folder, square
from zoneframe import InputError

DAY, NIGHT = {"name": "day", "hours": [7, 19]}, {"name": "night"}
POSTS = [[1, 2, 2, 2], [0, 1, 1, 1]]


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)


def posts(folder, units, shifts=(DAY, NIGHT)):
    row = folder.map([square(n, 0) for n in range(4)], zone=list("1122"))
    data = folder.read(row | {"units": units}, shift=list(shifts))
    return [shift.units.tolist() for shift in data.demand.shifts] or data.city.units.tolist()


def test_a_spare_unit_goes_to_the_busier_beat_and_the_quieter_one_goes_without(folder):
    assert posts(folder, {"1": 3, "02": 1}, []) == [1, 2, 0, 1]
    assert folder.read({"units": {"1": 3, "2": 1}}).city.units.tolist() == [1, 2, 0, 1]


@pytest.mark.parametrize(
    "units",
    [
        {"1": {"day": 3, "night": 1}, "2": {"day": 4, "night": 2}},
        {"Day": {"1": 3, "2": 4}, "Night": {"1": 1, "2": 2}},
        "zone,shift,units\n1,day,3\n1,night,1\n2,day,4\n2,night,2\nTotal,,10\n",
        "Watch;District;Cars\nDAY;Zone 1;3\nNIGHT;Zone 1;1\nDAY;Zone 2;4,0\nNIGHT;Zone 2;2\n",
        "zone,day units,night_units,total\n1,3,1,4\n2,4,2,6\n",
        ",Zone 1,Zone 2\nday,3,4\nnight,1,2\n",
        "zone,shift,units\n1,all,3\n2,all,4\n1,night,1\n2,night,2\n",
    ],
)
def test_a_roster_in_each_of_its_forms(folder, units):
    assert posts(folder, folder.write("u.csv", units) if isinstance(units, str) else units) == POSTS


def test_a_shifts_own_units_come_before_the_usual_ones(folder):
    assert posts(folder, {"1": 3, "2": 4}, [DAY, NIGHT | {"units": {"1": 1, "2": 2}}]) == POSTS
    own = {"path": folder.write("u.csv", "zone,units\n1,3\n2,4\n")}
    assert posts(folder, 1, [DAY | {"units": own}, NIGHT]) == [POSTS[0], [1] * 4]


@pytest.mark.parametrize(
    ("units", "shifts", "message"),
    [
        ({"1": 3}, [], "gives no units to zone 2"),
        ({"1": 3, "2": 1, "7": 1}, [], 'there is no zone "7"'),
        ({"1": 3, "2": -1}, [], "zone 2 has -1 units"),
        ({"day": {"1": 3, "2": 4}}, [DAY, NIGHT], 'gives no units in shift "night"'),
        (1, [DAY, NIGHT | {"units": 0}], '"night" has no units'),
        (1, [DAY, NIGHT | {"units": {"1": 0, "2": 0}}], 'gives no units in shift "night"'),
        ("zone,shift,units\n1,day,3\n", [], r'row 2: there is no shift "day". Add a \[\[shift'),
        ("zone,units\n1,3\n1,2\n", [], "row 3: zone 1 is given twice"),
        ("zone,units\n1,3\n2,1.5\n", [], 'row 3: units is "1.5"'),
        ("zone,a,b\n1,3,4\n", [], "lacks a column of zones or units"),
    ],
)
def test_a_bad_roster_gets_one_message(folder, units, shifts, message):
    with pytest.raises(InputError, match=message):
        posts(folder, folder.write("u.csv", units) if isinstance(units, str) else units, shifts)


def test_units_by_zone_need_zones(folder):
    with pytest.raises(InputError, match="no plan today"):
        folder.read({"zone": None, "units": {"1": 2}})
