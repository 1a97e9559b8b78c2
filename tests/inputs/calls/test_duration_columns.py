"""Logs with durations in place of timestamps."""

import numpy as np
import pytest

from dispatches import LEAST_KEYS, load, warned
from zoneframe import InputError

PARTS = {"wait_minutes": "A", "travel_minutes": "B", "on_scene_minutes": "C"}


def read(folder, rows, keys, header="A,B,C"):
    text = f"Beat,Received,{header}\n" + "".join(f"101,2023-05-01 10:00,{row}\n" for row in rows)
    return load(folder, text, LEAST_KEYS | keys)


def durations(study):
    log = study.log
    return np.column_stack([log.wait_minutes, log.travel_minutes, log.on_scene_minutes]).tolist()


@pytest.mark.parametrize(
    ("row", "keys"),
    [
        ("2,7,65", PARTS),
        ("120,420,3900", PARTS | {"duration_unit": "seconds"}),
        ("0:02,0:07,1:05", PARTS),
        ("0:02,0:07,1:05", PARTS | {"duration_unit": "hours"}),
        ("2:00,7:00,1:05:00", PARTS | {"duration_unit": "minutes"}),
        ("2:00,7:00,65:00", PARTS),
        ("0 days 00:02:00,00:07:00,0 days 01:05:00", PARTS),
        ("2,9,72", {"wait_minutes": "A", "response_minutes": "B", "service_minutes": "C"}),
        ("9,7,11:14", {"response_minutes": "A", "travel_minutes": "B", "cleared": "C"}),
        ("2,10:09,11:14", {"wait_minutes": "A", "arrived": "B", "cleared": "C"}),
    ],
)
def test_every_way_to_give_the_same_call(tmp_path, row, keys):
    study = read(tmp_path, [row], keys)
    assert (durations(study), study.demand.on_scene_minutes[0]) == ([[2, 7, 65]], 65)


def test_a_column_may_name_its_unit(tmp_path):
    study = read(tmp_path, ["420"], {"response_minutes": "RESPONSE_SECS"}, "RESPONSE_SECS")
    assert study.log.response_minutes.tolist() == [7]
    assert warned(study, "read as seconds")
    assert warned(read(tmp_path, ["420"], {"travel_minutes": "B"}, "B"), "If it holds seconds")


def test_service_without_travel_is_a_call_with_no_arrival(tmp_path):
    study = read(
        tmp_path, ["1,5,35", "2,,3"], PARTS | {"on_scene_minutes": None, "service_minutes": "C"}
    )
    assert study.log.busy_minutes.tolist() == [35, 3]


def test_mistakes(tmp_path):
    with pytest.raises(InputError, match='row 2: B is "far"; expected a duration'):
        read(tmp_path, ["1,far,3", "1,near,3"], PARTS)
    with pytest.raises(InputError, match='"wait_minutes" is the time from "received"'):
        read(tmp_path, ["1,2,3"], PARTS | {"dispatched": "A"})


def test_an_empty_column_is_named_as_such(tmp_path):
    keys = {"dispatched": "A", "arrived": "B", "cleared": "C"}
    study = read(tmp_path, ["10:01,10:05,"], keys)
    assert warned(study, '"C" is empty', "Set on_scene_minutes")
    assert not warned(study, "name arrived")
    assert warned(read(tmp_path, ["1,"], {}, "A,Time_Closed"), '"Time_Closed" is empty')
    study = read(tmp_path, [",10:05,10:35"], keys)
    assert warned(study, '"A" is empty')
    assert study.log.response_minutes.tolist() == [5]


def test_stages_that_carry_the_calls_date_run_past_midnight(tmp_path):
    text = "Beat,Received,A,B\n101,2023-05-01 23:58,2023-05-01 23:59,2023-05-01 00:06\n"
    assert load(tmp_path, text, LEAST_KEYS, dispatched="A", arrived="B").log.travel_minutes == [7]
