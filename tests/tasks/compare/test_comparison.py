import datetime as dt
import json
import re

import attrs
import numpy as np
import pytest

import zoneframe as zf
from histories import daily_log, since, yearly
from towns import town
from zoneframe.api.study import split
from zoneframe.model.plan import Plan
from zoneframe.report.comparison.page import comparison_html
from zoneframe.tasks.compare.comparison import compare

DATE = dt.date(2019, 3, 17)
START, END = dt.date(2017, 3, 17), dt.date(2020, 3, 17)
STUDY = town(rows=2, columns=3, zones=2)  # A has b0, b1 and b3
PLAN = {**STUDY.current, "b1": "B"}
RATES = np.array([12, 8, 4, 12, 6, 6])


def logged(first=START, end=END, seed=0):
    return daily_log(RATES, first, end, seed)


def compared(log, plan=PLAN):
    return compare(*split(attrs.evolve(STUDY, log=log)), plan, DATE)


def difference(found, measure, statistic="variance", zone=None):
    key = measure, statistic, zone
    return next(d for d in found.differences if (d.measure, d.statistic, d.zone) == key)


def warned(found, words):
    return any(words in text for text in found.warnings)


def test_tables_match_sums_over_the_log():
    log = logged()
    found = compared(log)
    after, before = since(log, DATE), since(log, dt.date(2018, 3, 17)) & ~since(log, DATE)
    hours = (log.travel_minutes + log.on_scene_minutes) / 60
    old, new = np.isin(log.beat, [0, 1, 3]), np.isin(log.beat, [0, 3])
    assert found.workload["before"].zones["A"] == pytest.approx(hours[before & old].sum())
    yearly_hours = [hours[after & zone].sum() * 365 / 366 for zone in (new, ~new, old, ~old)]
    assert found.workload["after"].variance == pytest.approx(np.var(yearly_hours[:2]))
    effect = np.var(yearly_hours[:2]) - np.var(yearly_hours[2:])
    assert found.plan_effect.estimate == pytest.approx(effect)

    key = "response", "urgent", "after"
    row = next(row for row in found.times if (row.measure, row.priority, row.stage) == key)
    response, urgent = log.wait_minutes + log.travel_minutes, log.priority == 0
    means = response[after & new & urgent].mean(), response[before & old & urgent].mean()
    assert row.zones["A"] == pytest.approx(means[0])
    assert row.zone_changes["A"] == pytest.approx(means[0] / means[1] - 1)
    assert not found.warnings


def test_the_difference_in_differences_matches_a_plain_loop():
    log = logged()
    days = log.received.astype("datetime64[D]")

    def variance(offset):
        day = np.datetime64(DATE) + np.timedelta64(offset, "D")
        return log.wait_minutes[days == day].var(ddof=1)

    expected = [variance(d) - 2 * variance(d - 364) + variance(d - 728) for d in range(363)]
    found = difference(compared(log), "wait")
    assert (found.days, found.estimate) == (363, pytest.approx(np.mean(expected)))


def test_it_finds_a_planted_effect_where_it_was_planted():
    log = logged()
    faster = since(log, DATE) & np.isin(log.beat, [0, 3])
    travel = np.where(faster, 0.7, 1) * log.travel_minutes
    found = compared(attrs.evolve(log, travel_minutes=travel))
    mean = difference(found, "travel", "mean", "A")
    assert mean.low < -0.3 * 6 < mean.high < 0
    assert difference(found, "travel", zone="A").high < 0
    assert difference(found, "workload").high < 0
    assert not difference(found, "travel", zone="B").significant
    assert not difference(found, "wait").significant


def test_it_finds_nothing_at_about_its_stated_rate_despite_seasons_and_a_trend():
    alarms = []
    for seed in range(40):
        log = logged(seed=seed)
        years = (log.received - log.received[0]) / np.timedelta64(365, "D")
        found = compared(attrs.evolve(log, wait_minutes=log.wait_minutes + years), STUDY.current)
        alarms += [each.significant for each in found.differences]
    assert 0.015 < np.mean(alarms) < 0.085


def test_it_warns_when_call_rates_shift():
    log = logged()
    dropped = since(log, DATE) & (log.beat == 0) & (log.priority == 0)
    found = compared(log.select(~dropped))
    assert [shift.zone for shift in found.demand if shift.shifted] == [None, "A"]
    assert warned(found, "Call rates shifted")


@pytest.mark.parametrize(
    ("first", "end", "days", "words"),
    [
        (dt.date(2018, 3, 17), END, {"before": 365, "after": 366}, "second year"),
        (dt.date(2019, 1, 1), dt.date(2019, 6, 1), {"before": 75, "after": 76}, "seasons"),
        (dt.date(2018, 9, 1), END, {"before": 197, "after": 366}, "seasons"),
        (START, dt.date(2019, 6, 1), {"earlier": 76, "before": 76, "after": 76}, "same days"),
    ],
)
def test_a_short_log_gives_what_it_can_and_says_so(first, end, days, words):
    found = compared(logged(first, end))
    assert {name: span.days for name, span in found.stages.items()} == days
    assert warned(found, words)
    assert (difference(found, "wait").method == "difference") == ("earlier" not in days)
    assert words in comparison_html(found, STUDY.name, STUDY.audit)


@pytest.mark.parametrize("every", [1, 6])
def test_an_outage_is_not_read_as_less_work(every):
    log = logged().select(slice(None, None, every))
    outage = since(log, dt.date(2019, 8, 1)) & ~since(log, dt.date(2019, 9, 10))
    whole, found = compared(log), compared(log.select(~outage))
    assert found.stages["after"].days == 326
    total = whole.workload["after"].total_hours
    assert found.workload["after"].total_hours == pytest.approx(total, rel=0.04)
    assert warned(found, "gaps in the log")


def test_a_log_without_times_gives_workload_alone():
    log = logged()
    unknown = np.full(len(log), np.nan)
    times = dict.fromkeys(["wait_minutes", "travel_minutes", "on_scene_minutes"], unknown)
    found = compared(attrs.evolve(log, response_minutes=unknown, **times))
    assert found.workload["before"].total_hours == pytest.approx(found.demand[0].before * 31.2 / 60)
    assert [each.measure for each in found.differences] == ["workload"]
    assert warned(found, "no waits or travel")
    assert "Response, wait" not in comparison_html(found, STUDY.name, STUDY.audit)


def test_zones_may_come_and_go():
    found = compared(logged(), {beat: "C" if zone == "B" else zone for beat, zone in PLAN.items()})
    assert list(found.workload["after"].zones) == ["A", "C"]
    assert {each.zone for each in found.differences} == {None, "A"}
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["moves"][0]["to"] == "C"
    page = comparison_html(found, STUDY.name, STUDY.audit)
    assert "Zone C" in page
    by_day = re.findall(r"<figcaption>(Zone .*)</figcaption>", page)
    assert by_day == ["Zone A, response", "Zone A, wait", "Zone A, travel"]


def test_a_date_near_the_end_of_the_log_is_refused():
    with pytest.raises(zf.InputError, match="runs from 2017-03-17 to 2019-03-31"):
        compared(logged(end=dt.date(2019, 4, 1)))


def from_totals(date, measure="hours"):
    history = yearly(np.outer([100, 110, 120, 130], RATES), first=2017, measure=measure)
    return compare(*split(attrs.evolve(STUDY, history=history)), PLAN, date)


def test_totals_give_the_workload_part():
    found = from_totals(dt.date(2019, 1, 1))
    assert found.workload["before"].zones == {"A": 3520, "B": 1760}
    assert found.workload["before"].variance_change == pytest.approx(0.21)
    assert found.workload["after"].variance == 0
    assert found.workload["after_under_old_plan"].variance == 960**2
    assert not found.times
    assert warned(found, "only workload")


@pytest.mark.parametrize(
    ("date", "years"),
    [("2019-03-17", (2018, 2019)), ("2019-07-01", (2018, 2020)), ("2019-12-01", (2019, 2020))],
)
def test_a_period_that_holds_the_date_goes_to_the_side_that_has_most_of_it(date, years):
    found = from_totals(dt.date.fromisoformat(date))
    assert (found.stages["before"].first.year, found.stages["after"].first.year) == years
    assert warned(found, "falls inside 2019")


def test_totals_of_calls_go_through_the_evaluator():
    found = from_totals(dt.date(2019, 1, 1), "calls")
    scored = attrs.evolve(STUDY, demand=zf.Demand(calls=120 * RATES)).evaluate(PLAN)
    assert found.workload["after"].zones["B"] == pytest.approx(scored.zones["B"].workload_hours)


def test_totals_that_end_before_the_date_are_refused():
    with pytest.raises(zf.InputError, match="2017 to 2020 with none just after"):
        from_totals(dt.date(2021, 1, 1))


def test_units_move_with_their_beats_unless_the_plan_has_its_own():
    history = yearly(np.outer([100, 110, 120, 130], RATES), first=2017, measure="calls")
    study = split(attrs.evolve(STUDY, history=history))
    found = compare(*study, PLAN, dt.date(2019, 1, 1))
    assert found.units == {"before": {"A": 3, "B": 3}, "after": {"A": 2, "B": 4}}
    assert found.to_dict()["transfers"] == [{"from": "A", "to": "B", "units": 1}]

    plan = Plan(PLAN, dict.fromkeys(PLAN, 1) | {"b0": 3, "b1": 0, "b2": 0})
    found = compare(*study, plan, dt.date(2019, 1, 1))
    assert found.to_dict()["transfers"] == [{"from": "B", "to": "A", "units": 1}]
    scored = attrs.evolve(STUDY, demand=zf.Demand(calls=120 * RATES)).evaluate(plan).zones["B"]
    assert found.workload["after"].zones["B"] == pytest.approx(scored.workload_hours)
    page = comparison_html(found, "town", STUDY.audit)
    assert "Transfers" in page
    assert f"{scored.utilization:.1%}" in page


def test_units_that_a_policy_supplies_are_said_to_be_assumed():
    study = attrs.evolve(STUDY, log=logged(), staffing=zf.plugin("staffing", "with-zones"))
    found = compare(*split(study), PLAN, DATE)
    assert (found.units["after"], found.transfers) == ({"A": 3, "B": 3}, ())
    assert warned(found, "gives no units")
