import numpy as np
import pytest

from input_files import Folder, warned
from zoneframe import InputError

DAY, NIGHT = {"name": "day", "hours": [7, 19]}, {"name": "night", "hours": "7pm-07:00"}


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)


def test_a_night_belongs_to_the_day_on_which_it_starts(folder):
    late = {"name": "late", "days": "Sat-Sun", "hours": [22, 2], "share": 0.1, "units": 2}
    first, rest = folder.read(shift=[late, {"name": "rest"}]).demand.shifts
    assert np.flatnonzero(first.hours).tolist() == [0, 1, 142, 143, 144, 145, 166, 167]
    assert (rest.hours == ~first.hours).all()
    np.testing.assert_allclose(rest.call_share, 0.9)
    assert (first.units.tolist(), rest.units.tolist()) == ([2] * 4, [1] * 4)


def test_shares_and_units_from_columns(folder):
    folder.write("beats.csv", "beat,zone,cars,dark\na,1,1,.1\nb,1,0,.2\nc,2,2,.3\nd,2,0,.4\n")
    folder.write("demand.csv", "beat,calls,d,n\na,4,3,1\nb,2,1,1\nc,4,1,3\nd,1,1,0\n")
    shifts = [DAY | {"share": "d"}, NIGHT | {"share": "n", "units": "cars"}]
    night = folder.read(shift=shifts).demand.shifts[1]
    assert night.call_share.tolist() == [0.25, 0.5, 0.75, 0]
    assert night.units.tolist() == [1, 0, 2, 0]
    day = folder.read(shift=[DAY, NIGHT | {"share": "dark"}]).demand.shifts[0]
    np.testing.assert_allclose(day.call_share, [0.9, 0.8, 0.7, 0.6])


def test_without_shares_calls_follow_the_hours(folder):
    inputs = folder.read(
        shift=[{"name": "a", "days": "weekdays"}, {"name": "b", "days": "weekend"}]
    )
    np.testing.assert_allclose(inputs.demand.shifts[0].call_share, 5 / 7)
    assert warned(inputs, "arrive evenly")


@pytest.mark.parametrize(
    ("shifts", "message"),
    [
        ([DAY], "no shift covers 84 hours of the week, the first on Monday at 00:00"),
        ([DAY, NIGHT | {"hours": [18, 7]}], '"day", "night" overlap, first on Monday at 18:00'),
        ([DAY, DAY], "two shifts are named"),
        ([DAY | {"hours": "7:30-19"}], "expected whole hours"),
        ([DAY | {"days": "T"}], 'days has "t"'),
        ([DAY | {"share": 0.7}, NIGHT | {"share": 0.5}], "add up to 1.2"),
    ],
)
def test_bad_shifts_get_one_message(folder, shifts, message):
    with pytest.raises(InputError, match=message):
        folder.read(shift=shifts)
