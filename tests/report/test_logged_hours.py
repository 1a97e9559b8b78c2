import polars as pl
import pytest

from dispatches import load, weeks
from zoneframe.apps.demo.export import export
from zoneframe.report.text.logged_hours import hours_gap


def gap(study):
    return hours_gap(study.demand, study.problem.demand, study.evaluate().zones.values())


def test_calls_with_no_dispatch_keep_their_own_time_on_scene(tmp_path):
    own = pl.int_range(pl.len()) % 3 == 0
    rows = weeks().with_columns(
        Dispatched=pl.when(~own).then("Dispatched"),
        Cleared=pl.when(own).then(pl.col("Arrived") + pl.duration(minutes=2)).otherwise("Cleared"),
    )
    study = load(tmp_path, export(rows))
    workload = sum(zone.workload_hours for zone in study.evaluate().zones.values())
    assert study.demand.hours.sum() == pytest.approx(workload, rel=0.02)
    assert gap(study) == []


def test_a_gap_is_explained(tmp_path):
    came_upon = pl.when(pl.int_range(pl.len()) % 2 == 0).then("Dispatched").otherwise("Arrived")
    [text] = gap(load(tmp_path, export(weeks().with_columns(Arrived=came_upon))))
    assert "50% of the log's had none" in text
