import attrs
import numpy as np
import pytest

import zoneframe as zf
from towns import town
from zoneframe.evaluation import lending as module
from zoneframe.evaluation.lending import lending
from zoneframe.toolkit import queue_wait

FIXED = zf.plugin("evaluator", "hypercube", service_minutes=30)


def test_two_zones_that_lend_to_each_other_wait_as_one_queue(monkeypatch):
    monkeypatch.setattr(module, "_FEWEST_CALLS", 100_000)
    study = town(rows=2, columns=2, zones=2, load=2, evaluator=FIXED)
    plan = study.evaluate()
    found = lending(plan, study)
    pooled = queue_wait(study.demand.calls.sum() / 8760 / 2, 4, 30)
    assert found.wait_minutes == pytest.approx(pooled, abs=2 * found.margin + 0.3)
    assert found.response_change == pytest.approx(found.response_minutes - plan.response_minutes())
    assert found.response_change < -2 * found.margin


def test_a_held_call_is_never_lent_a_unit():
    study = town()
    study = attrs.evolve(study, demand=attrs.evolve(study.demand, patrol=zf.Patrol(held_share=1)))
    found = lending(study.evaluate(), study)
    assert (found.lent_share, found.response_change) == (0, 0)


def test_lending_ends_a_zones_overload_and_not_a_citys():
    calls = np.where(np.arange(12) % 4 == 0, 22_000, 2000)
    study, swamped = town(demand=zf.Demand(calls=calls)), town(load=4)
    assert study.evaluate().response_minutes() is None
    assert lending(study.evaluate(), study).response_minutes < 30
    assert lending(swamped.evaluate(), swamped).response_minutes is None
