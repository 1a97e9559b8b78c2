"""staff, compare and validate in a study that draws beats from areas."""

import datetime as dt

import attrs
import numpy as np
import pytest

import zoneframe as zf
from histories import yearly
from towns import town
from zoneframe.api.study import split
from zoneframe.model.geography.areas import Areas
from zoneframe.model.options.targets import Targets
from zoneframe.tasks.compare.comparison import compare
from zoneframe.tasks.validate.holdout import leave_one_out

BEATS = {f"b{area}": "pqrs"[area // 2] for area in range(8)}
ZONES = {"p": "A", "q": "A", "r": "B", "s": "B"}
PLAN = zf.Plan(ZONES | {"r": "A"}, areas=BEATS | {"b5": "s"})


def studied(**fields):
    study = town(rows=1, columns=8, load=0.3, current=ZONES, areas=Areas(beats=BEATS), **fields)
    rates = np.outer([1, 1, 1], study.demand.calls)
    return attrs.evolve(study, history=yearly(rates, first=2017, measure="calls"))


@pytest.mark.parametrize("plan", [None, PLAN])
def test_todays_point_is_the_plans_own_evaluation(plan):
    study = studied(targets=Targets(wait_minutes=1))
    found = study.staff(plan)
    for zone, metrics in study.evaluate(plan).zones.items():
        need = found.zones[zone]["all"]
        assert need.today == metrics.units
        assert need.at(need.today).wait_minutes == pytest.approx(metrics.wait_minutes)
        assert need.at(need.today).share_within_target == pytest.approx(metrics.share_within(10))
        assert set(need.posts) <= set(ZONES)


def test_an_area_far_from_every_centre_is_out_of_reach():
    options = zf.RunOptions(target_minutes=2.1)
    study = studied(targets=Targets(share_within_target=0.95), options=options)
    centres = [study.city.index(study.evaluate().beats[beat].centre) for beat in "pq"]
    share = study.demand.calls[centres].sum() / study.demand.calls[:4].sum()
    assert f"only {share:.0%}" in study.staff().zones["A"]["all"].reason


def test_a_comparison_counts_areas_and_the_units_of_beats():
    found = compare(*split(studied()), PLAN, dt.date(2019, 1, 1))
    assert (found.place, [move.beat for move in found.moves]) == ("area", ["b4"])
    assert found.units == {"before": {"A": 2, "B": 2}, "after": {"A": 3, "B": 1}}


def test_a_validation_adds_areas_up_by_zone():
    study = studied()
    cell = leave_one_out(*split(study), lambda *_: None).cells[0]
    assert cell.observed == pytest.approx(study.demand.calls[:4].sum())
