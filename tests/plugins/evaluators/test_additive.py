import pytest

import zoneframe as zf

additive = zf.plugin("evaluator", "additive")


def test_sums_observed_hours_and_has_no_queue_figures():
    metrics = additive.evaluate(zf.Zone(calls_per_hour=[1, 2], observed_hours=[4000, 4760]))
    assert (metrics.workload_hours, metrics.calls, metrics.utilization) == (8760, 3 * 8760, 0.5)
    assert metrics.travel_minutes is metrics.wait_minutes is metrics.busy is None
    assert metrics.share_within(5) is metrics.state_probabilities is None


def test_without_hours_counts_time_on_scene():
    zone = zf.Zone(calls_per_hour=[1, 2], on_scene_minutes=[30, 15], travel_minutes=[[9, 9]] * 2)
    assert additive.evaluate(zone).workload_hours == pytest.approx(8760)
