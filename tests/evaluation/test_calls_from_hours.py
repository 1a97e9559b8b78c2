import attrs
import numpy as np
import pytest

import zoneframe as zf
from towns import town


@pytest.mark.parametrize("load", [0.05, 1, 2.2, 6])
def test_calls_are_recovered_from_the_hours_that_they_cause(load):
    study = town(load=load)
    beats = study.evaluate().beats.values()
    hours = np.array([beat.calls * (31.2 + beat.travel_minutes) / 60 for beat in beats])
    plan = attrs.evolve(study, demand=zf.Demand(hours=hours)).evaluate()
    assert [beat.calls for beat in plan.beats.values()] == pytest.approx(study.demand.calls, 1e-6)
    for zone, figures in plan.zones.items():
        assert figures.workload_hours == pytest.approx(hours[plan.members(zone)].sum(), 1e-7)


def test_atlantas_variance_is_the_papers(data):
    path = data / "atlanta/observed.toml"
    assert round(zf.load(path).evaluate().objective) == 33_441_928
    queued = zf.load(path, overrides={"evaluator.use": "hypercube"})
    assert queued.evaluate().objective == pytest.approx(33_441_928, rel=1e-6)
    adopted = zf.load(path).evaluate(data / "atlanta/zones_2019_inferred.csv")
    assert round(adopted.objective) == 9_726_087
