import attrs
import numpy as np
import pytest

import zoneframe as zf
from street import log_of
from towns import town

PATROL = zf.Patrol(handling_minutes=2, held_share=0.3, units_per_call=1.2)


@attrs.frozen
class Unaware:
    """A third party's evaluator, which would pass a patrol on without knowing of it."""

    def evaluate(self, zone):
        return zf.plugin("evaluator", "larson").evaluate(zone)


def with_demand(study, **fields):
    return attrs.evolve(study, demand=attrs.evolve(study.demand, **fields))


def test_an_evaluator_that_does_not_read_the_patrol_is_corrected_once_and_named():
    study = with_demand(town(), patrol=PATROL)
    full, unaware = study.evaluate(), attrs.evolve(study, evaluator=Unaware()).evaluate()
    for zone, figures in unaware.zones.items():
        assert figures.wait_minutes == pytest.approx(full.zones[zone].wait_minutes, rel=0.05)
        assert figures.workload_hours == pytest.approx(full.zones[zone].workload_hours, rel=0.02)
        assert "does not read [patrol]" in figures.warnings[0]
    assert not town(evaluator=Unaware()).evaluate().zones["A"].warnings


def test_hours_are_reproduced_under_a_patrol():
    hours = np.linspace(1000, 3000, 12)
    plan = with_demand(town(), calls=None, hours=hours, patrol=PATROL).evaluate()
    for zone, figures in plan.zones.items():
        assert figures.workload_hours == pytest.approx(hours[plan.members(zone)].sum())


def test_each_shift_has_its_own_patrol():
    day = np.arange(168) % 24 < 12
    shifts = [
        zf.Shift(name=name, hours=hours, call_share=0.5, units=1)
        for name, hours in (("day", day), ("night", ~day))
    ]
    patrol = zf.Patrol(shifts={"night": zf.Patrol(handling_minutes=3)})
    parts = with_demand(town(), shifts=shifts, patrol=patrol).evaluate().zones["A"].shifts
    assert parts["night"].wait_minutes == pytest.approx(parts["day"].wait_minutes + 3)


def test_shares_follow_the_spread_of_the_logs_trips():
    calls = np.arange(2400)
    trips = np.where(calls // 12 % 4, 1.0, 21.0)
    table = np.column_stack(
        [200 * calls, calls % 12, 0 * calls, trips, 0 * calls + 5, 0 * calls + 1]
    )
    study = town(load=0.001)
    study = attrs.evolve(study, city=attrs.evolve(study.city, travel_minutes=np.full((12, 12), 6)))
    assert study.evaluate().share_within(10) == pytest.approx(1)
    plan = with_demand(study, log=log_of(table)).evaluate()
    assert plan.share_within(10) == pytest.approx(0.75, abs=0.01)
    assert plan.response_percentile(90) == pytest.approx(21, abs=0.1)
