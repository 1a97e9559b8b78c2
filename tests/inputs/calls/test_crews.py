"""Who went to a call, and for how long it held them."""

import numpy as np
import polars as pl
import pytest

import zoneframe as zf
from dispatches import LEAST_KEYS, left_out, load, minutes, warned, weeks
from zoneframe.apps.demo.export import export
from zoneframe.inputs.calls.cleaning.crews import units_in

HEADER = "Incident,Unit,Beat,Priority,Received,Dispatched,Arrived,Cleared\n"
SERVED = "10:01,10:05,10:31"


def log_of(*rows):
    """Each row is an id, a cell of units, and the three times that follow a call at 10:00."""
    return HEADER + "".join(f'{n},"{units}",101,1,2023-05-01 10:00,{t}\n' for n, units, t in rows)


def test_units_in_a_cell():
    cells = {
        "A1": ["A1"],
        "A1,B2\n": ["A1", "B2"],
        "B2; A1; B2": ["B2", "A1"],
        "['A1', 'C3']": ["A1", "C3"],
        "A1 D4/E5": ["A1", "D4", "E5"],
        "Engine 5": ["Engine 5"],
        "3 A12": ["3 A12"],
        "[]": [],
    }
    assert units_in(pl.Series(list(cells))).to_list() == list(cells.values())


def test_units_and_their_minutes_by_cell_and_by_row(tmp_path):
    text = log_of(
        (1, "A1", SERVED),
        (2, "A1, B2, C3", "10:02,10:05,10:32"),
        (3, "A1", "10:03,10:05,10:33"),
        (3, "B2", "10:04,,10:11"),
        (4, "A1,B2", "10:04,10:05,10:34"),
        (4, "B2,A1", "10:04,10:05,10:34"),
    )
    log = load(tmp_path, text).log
    assert (log.units.tolist(), log.backup_minutes.tolist()) == ([1, 3, 2, 2], [0, 60, 7, 30])
    log = load(tmp_path, text, count_backup=True).log
    assert (log.units.tolist(), log.busy_minutes.tolist()) == ([1] * 4, [30, 90, 37, 60])
    assert np.isnan(load(tmp_path, text, LEAST_KEYS).log.units).all()


def test_a_call_at_a_desk_holds_no_unit(tmp_path):
    text = log_of(
        (1, "COM1", ",10:02,10:03"),
        (2, "COM1,A1", SERVED),
        (3, "Com 2", "10:01,,10:02"),
        (3, "A1", SERVED),
        (4, "COM7", SERVED),  # a commander, who drives
        (5, "", ",,10:04"),
        (6, "9Z", ",,10:04"),
    )
    study = load(tmp_path, text)
    assert (study.log.units.tolist(), left_out(study)["handled at a desk"]) == ([1, 1, 1], 3)
    assert warned(study, "3 calls of 6", "9Z", "COM1", "desk_units")
    assert len(load(tmp_path, text, count_desk_calls=True).log) == 6
    study = load(tmp_path, text, desk_units=["com*", "TRU"])
    assert left_out(study)["handled at a desk"] == 3
    assert warned(study, 'matches "TRU"')
    assert warned(load(tmp_path, text, unit=None), "look like desks", 'unit = "Unit"')
    with pytest.raises(zf.InputError, match="every call of the log was handled at a desk"):
        load(tmp_path, text, desk_units="*")


def test_a_call_with_no_arrival_holds_a_unit_for_its_own_minutes(tmp_path):
    cancelled = pl.int_range(pl.len()) % 2 == 0
    rows = weeks().with_columns(
        Arrived=pl.when(~cancelled).then("Arrived"),
        Cleared=pl.when(cancelled)
        .then(pl.col("Dispatched") + pl.duration(minutes=3))
        .otherwise("Cleared"),
    )
    study = load(tmp_path, export(rows))
    hours = minutes(rows, "Dispatched", "Cleared").sum() / 60 * 365 / 28
    assert study.demand.hours.sum() == pytest.approx(hours, rel=0.005)
    zones = study.evaluate().zones.values()
    assert sum(zone.workload_hours for zone in zones) == pytest.approx(hours, rel=0.04)


def test_the_desks_of_san_luis_obispo(data):
    study = zf.load(data / "san-luis-obispo/study.toml", overrides={"calls.unit": "units"})
    desk = left_out(study)["handled at a desk"]
    assert 0.25 < desk / (desk + len(study.log)) < 0.3
    assert np.nanmean(study.log.response_minutes <= 10) < 0.35
