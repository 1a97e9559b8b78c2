import datetime as dt

import attrs
import numpy as np
import pytest

import zoneframe as zf
from histories import daily_log, since, wandering, yearly
from towns import brute_force, town
from zoneframe.api.study import split
from zoneframe.apps.demo.dispatch import as_log, simulate_calls
from zoneframe.apps.demo.town import make_town
from zoneframe.model.records.observed import Observations, ObservedMeans
from zoneframe.report.validation.page import validation_html
from zoneframe.report.validation.verdicts import verdicts
from zoneframe.tasks.past import as_of, fitted_once, observed
from zoneframe.tasks.validate import checks
from zoneframe.tasks.validate.decisions import decisions
from zoneframe.tasks.validate.findings import Decision, Validation

RATES = wandering(12, 4, seed=3)


def validate(study, *arguments):
    return checks.validate(*split(study), *arguments)


def studied(rates=RATES, covariates=None, **fields):
    defaults = {
        "demand": zf.Demand(hours=rates[-1]),
        "history": yearly(rates, measure="hours", covariates=covariates or {}),
        "evaluator": zf.plugin("evaluator", "additive"),
        "constraints": [zf.plugin("constraint", "max-moves", limit=2)],
        "sampling": zf.Sampling(samples=10),
    }
    return town(**defaults | fields)


def backtest(found, name, ahead=1):
    return next(test for test in found.backtests if (test.predictor, test.ahead) == (name, ahead))


def test_last_periods_backtest_matches_arithmetic():
    rates = RATES.copy()
    rates[:, 0] = 0
    found = validate(studied(rates, ahead=2), 0)
    errors = np.abs(rates[1:3, 1:] / rates[2:, 1:] - 1)
    test = backtest(found, "last-period")
    assert [fold.period for fold in test.folds] == ["2012", "2013"]
    assert (test.beats.forecasts, test.beats.error) == (22, pytest.approx(errors.mean()))
    assert test.by_beat["b5"].error == pytest.approx(errors[:, 4].mean())
    zone = rates[:, studied().evaluate().members("B")].sum(axis=1)
    assert test.by_zone["B"].error == pytest.approx(np.abs(zone[1:3] / zone[2:] - 1).mean())
    two_ahead = np.abs(rates[1, 1:] / rates[3, 1:] - 1).mean()
    assert backtest(found, "last-period", 2).beats.error == pytest.approx(two_ahead)


def test_a_predictor_sees_nothing_of_the_future():
    seen = []

    class Spy:
        def predict(self, history, city, *, ahead, draws, rng):
            seen.append((history.periods[-1].year, max(history.covariates.get("x", [0]))))
            mean = np.tile(history.rates[-1], (ahead, 1))
            return zf.Forecast(mean=mean, scenarios=np.tile(mean, (draws, 1, 1)))

    covariates = {"x": {year: np.arange(12.0) ** (year - 2009) for year in range(2010, 2016)}}
    found = validate(studied(covariates=covariates, predictor=Spy()), 0)
    assert seen[:4] == [(2011, 2011), (2012, 2012), (2011, 0), (2012, 0)]
    assert backtest(found, "Spy").beats.coverage == 0
    assert "too narrow" in verdicts(found)["backtests"]
    assert "Covariates did not help" in verdicts(found)["backtests"]


def test_an_earlier_study_takes_nothing_from_the_later_log():
    log = daily_log(np.full(12, 2), dt.date(2012, 1, 1), dt.date(2014, 1, 1), seed=0)
    late = since(log, dt.date(2013, 1, 1))
    log = attrs.evolve(
        log,
        on_scene_minutes=log.on_scene_minutes * np.where(late, 3, 1),
        priority=np.where(late, 0, log.priority),
    )
    demand = zf.Demand(
        calls=RATES[-1],
        hours=9 * RATES[-1],
        on_scene_minutes=np.linspace(85, 95, 12),
        priorities={"urgent": 1, "routine": 0},
        log=log.select(late),
    )
    study = town(demand=demand, history=yearly(RATES, hours=RATES / 2), log=log)
    past = as_of(study, zf.Period(2012))
    assert (past.demand.hours == RATES[2] / 2).all()
    assert past.demand.on_scene_minutes == pytest.approx(30, rel=0.1)
    assert past.demand.priorities["urgent"] == pytest.approx(0.5, abs=0.1)
    assert len(past.log) == len(past.demand.log) == (~late).sum()


def test_a_failing_predictor_is_reported_beside_the_others():
    class Broken:
        def predict(self, history, city, *, ahead, draws, rng):
            raise RuntimeError("no luck")

    found = validate(studied(predictor=Broken()), 1)
    assert "no luck" in backtest(found, "Broken").failure
    assert backtest(found, "trend").failure is None
    assert {d.design for d in found.decisions if d.status == "failed"} == {
        "forecast",
        "robust-mean",
        "robust-tail",
    }
    assert "no luck" in validation_html(found, "town")


@pytest.mark.parametrize("evaluator", ["additive", "hypercube"])
def test_leave_one_out_does_not_see_the_cell_that_it_models(evaluator):
    study = studied(np.outer([1, 1.1, 0.9, 1.2], RATES[0]) / 2)
    study = attrs.evolve(study, evaluator=zf.plugin("evaluator", evaluator))
    assert validate(study, 0).leave_one_out.largest_error < 0.005
    rates = study.history.rates.copy()
    rates[1, study.evaluate().members("B")] *= 2
    check = validate(attrs.evolve(study, history=yearly(rates, measure="hours")), 0).leave_one_out
    cell = next(cell for cell in check.cells if (cell.zone, cell.period) == ("B", "2011"))
    assert cell.error == pytest.approx(-0.5, abs=0.005)


def test_decisions_are_designed_on_the_past_and_scored_on_what_followed():
    study = studied(predictor=zf.plugin("predictor", "trend"), options=zf.RunOptions(scenarios=4))
    found = {decision.design: decision for decision in validate(study, 1).decisions}
    past, future = studied(RATES[:3]), studied()
    assert found["observed"].promised == pytest.approx(brute_force(past, 2)[0])
    plan = past.run().plans[0].assignment
    assert found["observed"].realised == pytest.approx(future.evaluate(plan).objective)
    best = brute_force(future, 2)[0]
    assert found["hindsight"].realised == pytest.approx(best)
    assert found["hindsight"].change == pytest.approx(best / future.evaluate().objective - 1)
    assert found["robust-tail"].promised > found["robust-mean"].promised


def test_the_model_matches_a_log_that_the_simulator_dispatched():
    city = make_town(8, 2, years=range(2023, 2024), utilization=0.4)
    log = as_log(city, simulate_calls(city))
    study = city.study(log=log)
    found = validate(attrs.evolve(study, demand=attrs.evolve(study.demand, log=log)), 0)
    assert [row.zone for row in found.queues] == ["1", "2", None]
    whole = found.queues[-1]
    assert whole.observed_wait == pytest.approx(log.wait_minutes.mean())
    assert whole.modelled_wait == pytest.approx(whole.observed_wait, rel=0.25)
    assert whole.modelled_travel == pytest.approx(whole.observed_travel, rel=0.03)
    assert "Mean wait" in validation_html(found, "town")


def test_checks_that_the_data_does_not_allow_say_why():
    found = validate(town(evaluator=zf.plugin("evaluator", "additive")))
    assert set(found.skipped) == {"backtests", "leave_one_out", "queues", "surrogate", "decisions"}
    assert "one period only" in validation_html(found, "town")


def test_forecasts_are_backtested_even_without_zones():
    found = validate(studied(current=None))
    assert backtest(found, "trend").zones is None
    assert set(found.skipped) == {"leave_one_out", "queues", "surrogate", "decisions"}


@pytest.mark.parametrize(("today", "words"), [(2e15, "was overloaded"), (0, "nothing to improve")])
def test_a_current_plan_without_a_score_to_beat_is_named_as_the_cause(today, words):
    kept = Decision(until="2012", period="2013", design="current", status="kept", realised=today)
    others = dict.fromkeys(["backtests", "leave_one_out", "queues", "surrogate"], "")
    found = Validation(objective="x", decisions=(kept,), skipped=others, warnings=())
    assert words in verdicts(found)["decisions"]


def test_a_few_intervals_that_all_hold_are_not_called_too_wide():
    found = validate(studied(np.tile(RATES[0], (3, 1))), 0)
    assert backtest(found, "last-period").beats.coverage == 1
    assert "wider" not in verdicts(found)["backtests"]


@pytest.mark.parametrize(("given", "expected"), [(None, 30), (25, 25)])
def test_an_earlier_study_takes_no_time_on_scene_from_later_totals(tmp_path, given, expected):
    (tmp_path / "b.csv").write_text("beat,zone\na,1\nb,2\n")
    (tmp_path / "e.csv").write_text("from,to\na,b\n")
    rows = [f"{b},{year},100,{hours}" for b in "ab" for year, hours in ((2022, 50), (2023, 90))]
    (tmp_path / "t.csv").write_text("\n".join(["beat,year,calls,hours", *rows]))
    (tmp_path / "s.toml").write_text(
        '[beats]\npath = "b.csv"\nid = "beat"\nzone = "zone"\nadjacency = "e.csv"\n'
        '[demand]\npath = "t.csv"\nperiod = "year"\ncalls = "calls"\nworkload = "hours"\n'
    )
    overrides = {"demand.on_scene_minutes": given} if given else {}
    past = as_of(zf.load(tmp_path / "s.toml", overrides=overrides), zf.Period(2022))
    assert past.demand.on_scene_minutes == pytest.approx([expected] * 2)


def test_a_past_decision_keeps_the_units_that_it_was_designed_with():
    calls = np.array([[20_000] * 2 + [2000] * 2] * 2 + [[2000] * 2 + [20_000] * 2], dtype=float)
    fields = {
        "staffing": zf.plugin("staffing", "optimise"),
        "objective": zf.plugin("objective", "response-time"),
        "constraints": [zf.plugin("constraint", "max-moves", limit=0)],
        "options": zf.RunOptions(scenarios=2),
        "predictor": zf.plugin("predictor", "last-period"),
    }
    study = town(rows=1, columns=4, zones=2, history=yearly(calls, measure="calls"), **fields)
    city = attrs.evolve(study.city, units=3)
    study = attrs.evolve(study, city=city, demand=zf.Demand(calls=calls[-1]))
    found = {each.design: each for each in decisions(*split(study), 1, lambda *_: None, [])}
    early, late = found["observed"], found["hindsight"]
    assert found["current"].units == {"A": 6, "B": 6}
    assert early.units["A"] == 6 + early.transfers > 6 > late.units["A"]
    assert late.realised < found["current"].realised < early.realised


def test_a_patrol_is_fitted_once_and_holds_under_another_demand():
    rows = [ObservedMeans(zone=zone, wait_minutes=9.0) for zone in "ABC"]
    data, method = split(town(load=0.5, observations=Observations(rows=rows)))
    warnings = []
    data = fitted_once(data, method, warnings)
    calmer = attrs.evolve(data.demand, calls=data.demand.calls / 2)
    assert data.demand.patrol.changes_queue
    assert observed(data, method, calmer).problem.demand.patrol == data.demand.patrol
    assert "fitted once" in warnings[-1]
