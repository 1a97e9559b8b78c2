"""Shifts and priorities from a study to its figures, against M/M/c."""

import math

import attrs
import numpy as np
import pytest

import zoneframe as zf
from queues import mmc
from towns import town

DAY = np.arange(168) % 24 >= 8
SERVICE, TRAVEL = 30, 4


def study(evaluator="hypercube", night_units=(1, 0), night_share=0.2, **options):
    """Two beats, 3 calls an hour, and the same trip from anywhere."""
    shifts = [
        zf.Shift(name="day", hours=DAY, call_share=1 - night_share, units=[2, 1]),
        zf.Shift(name="night", hours=~DAY, call_share=night_share, units=night_units),
    ]
    return zf.Study(
        city=zf.City(beats=["a", "b"], edges=[(0, 1)], travel_minutes=np.full((2, 2), TRAVEL)),
        demand=zf.Demand(
            calls=[2 * 8760, 8760],
            on_scene_minutes=SERVICE - TRAVEL,
            priorities={"high": 0.25, "low": 0.75},
            shifts=shifts,
        ),
        current={"a": "1", "b": "1"},
        evaluator=zf.plugin("evaluator", evaluator, **options),
    )


def closed_form(load, units):
    queued = mmc(load, units)[-1]
    drain = (units - load) / SERVICE
    return np.array(
        [
            queued / drain,
            queued * SERVICE / (units - load / 4),
            1 - queued * math.exp(-drain * (20 - TRAVEL)),
        ]
    )


DAY_FIGURES, NIGHT_FIGURES = closed_form(1.8, 3), closed_form(0.9, 1)


def figures(metrics):
    return [metrics.wait_minutes, metrics.priorities["high"].wait_minutes]


@pytest.mark.parametrize("evaluator", ["hypercube", "larson"])
def test_each_shift_is_its_own_queue_and_the_week_is_their_mean(evaluator):
    week = study(evaluator).evaluate().zones["1"]
    day, night = week.shifts["day"], week.shifts["night"]
    overall = 0.8 * DAY_FIGURES + 0.2 * NIGHT_FIGURES
    for metrics, expected in ((day, DAY_FIGURES), (night, NIGHT_FIGURES), (week, overall)):
        assert figures(metrics) == pytest.approx(expected[:2])
    assert (week.calls, week.workload_hours) == pytest.approx((3 * 8760, 1.5 * 8760))
    assert (night.workload_hours, night.utilization) == pytest.approx((0.3 * 8760, 0.9))
    assert (week.units, week.utilization) == pytest.approx((7 / 3, 1.5 / (7 / 3)))
    assert week.busy == pytest.approx([(2 * day.busy[0] + 0.9) / 3, *day.busy[1:]])
    sent = 0.8 * day.dispatch_fractions + 0.2 * np.outer([1, 0, 0], [2 / 3, 1 / 3])
    assert week.dispatch_fractions == pytest.approx(sent)
    assert week.unit_travel_minutes == pytest.approx([TRAVEL] * 3)


def test_targets_count_the_calls_of_every_shift():
    base = study()
    plan = attrs.evolve(base, demand=attrs.evolve(base.demand, priorities={})).evaluate()
    assert plan.share_within(20) == pytest.approx(0.8 * DAY_FIGURES[2] + 0.2 * NIGHT_FIGURES[2])
    assert plan.share_within(plan.response_percentile(90)) == pytest.approx(0.9)


def test_simulated_shifts_have_an_interval_for_the_week():
    week = study("simulation", calls=200_000).evaluate().zones["1"]
    low, high = week.intervals["wait_minutes"]
    assert low < 0.8 * DAY_FIGURES[0] + 0.2 * NIGHT_FIGURES[0] < high < 1.4 * low
    assert week.intervals["workload_hours"] == pytest.approx((1.5 * 8760,) * 2)


@pytest.mark.parametrize("options", [{"night_share": 0.3}, {"night_units": 0}])
def test_one_overloaded_shift_overloads_the_zone(options):
    week = study(**options).evaluate().zones["1"]
    assert week.overloaded
    assert week.utilization < 1
    assert week.wait_minutes is week.share_within(20) is None
    assert week.shifts["day"].wait_minutes > 0
    assert week.workload_hours == pytest.approx(1.5 * 8760)


def test_a_shift_with_neither_calls_nor_units_is_ignored():
    week = study(night_units=0, night_share=0).evaluate().zones["1"]
    assert figures(week) == pytest.approx(closed_form(2.25, 3)[:2])
    assert week.share_within(20, "high") == week.shifts["day"].share_within(20, "high")


def test_response_time_ranks_overloaded_plans_so_that_a_search_climbs_out():
    crowded = town(rows=2, columns=3, zones=2, objective=zf.plugin("objective", "response-time"))
    calls = [24_000, 1000, 1000, 24_000, 1000, 1000]
    crowded = attrs.evolve(crowded, demand=zf.Demand(calls=calls))
    assert any(zone.overloaded for zone in crowded.evaluate().zones.values())
    assert not any(zone.overloaded for zone in crowded.run().plans[0].zones.values())
