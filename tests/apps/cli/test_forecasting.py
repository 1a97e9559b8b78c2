"""`predict`, `validate` and `compare`, from study files."""

import datetime as dt
import json

import numpy as np
import pytest

import zoneframe as zf
from browser import PHONE, chromium, visit
from commands import answer, invoke

HOSTILE = "<img src=x onerror=alert(1)> $x$"
ZONES = {"1": "North", "2": "North", "3": "North", "4": "North", "5": HOSTILE, "6": HOSTILE}
STUDY = """
[beats]
path = "beats.csv"
id = "beat"
zone = "zone"
adjacency = "edges.csv"

[demand]
path = "demand.csv"
beat = "beat"
period = "month"
workload = "hours"

[evaluator]
use = "additive"
"""


def plan_text(zones):
    return "beat,zone\n" + "".join(f"{beat},{zone}\n" for beat, zone in zones.items())


@pytest.fixture
def study(tmp_path):
    """Beat n works 10 n hours a day, from November 2022 to January 2024."""
    months = [zf.Period(2022, 10, "month") + step for step in range(15)]
    rows = [f"{beat},{month},{10 * int(beat) * month.days}\n" for month in months for beat in ZONES]
    files = {
        "beats.csv": plan_text(ZONES),
        "plan.csv": plan_text(ZONES | {"4": HOSTILE}),
        "edges.csv": "from,to\n" + "".join(f"{beat},{beat + 1}\n" for beat in range(1, 6)),
        "demand.csv": "beat,month,hours\n" + "".join(rows),
        "study.toml": STUDY,
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    return tmp_path / "study.toml"


@pytest.mark.parametrize("name", ["last-period", "trend", "spatial-lag"])
def test_predict_gives_totals_for_the_period(study, name):
    found = answer("predict", study, "--set", f"predictor.use={name}")
    assert (found["period"], found["measure"]) == ("2024-02", "hours")
    beat = found["beats"]["3"]
    assert beat["low"] < beat["mean"] == pytest.approx(30 * 29, rel=0.01)
    assert beat["mean"] < beat["high"]
    assert found["zones"]["North"]["mean"] == pytest.approx(100 * 29, rel=0.01)
    assert found["coefficients"]["citywide shock"]["standard_error"] > 0


def test_predict_without_a_predictor_repeats_the_latest_period_and_says_so(study):
    done = invoke("predict", study)
    assert "no [predictor]" in done.stderr
    assert "Hours in 2024-02, forecast by last-period" in done.stdout


def test_predict_needs_periods(study):
    study.write_text(STUDY.replace('period = "month"', ""))
    (study.parent / "demand.csv").write_text("beat,hours\n1,5\n2,6\n3,1\n4,1\n5,1\n6,1\n")
    with pytest.raises(zf.InputError, match="Name the period column"):
        invoke("predict", study)


def test_compare_refuses_a_date_that_could_be_read_two_ways(study):
    with pytest.raises(zf.InputError, match="year-month-day"):
        invoke("compare", study, "--plan", "plan.csv", "--date", "1/2/2023", "--out", study.parent)


def test_compare_takes_a_plan_that_lists_an_excluded_beat(study):
    change = "--plan", study.parent / "plan.csv", "--date", "2023-12-01", "--out", study.parent
    found = answer("compare", study, *change, "--set", 'beats.exclude=["1"]')
    assert [move["beat"] for move in found["moves"]] == ["4"]
    assert any("plan.csv" in warning for warning in found["warnings"])


def test_validate_and_compare_write_pages_that_keep_names_as_text(study):
    out, date = study.parent / "out", dt.date(2023, 12, 1)
    change = "--plan", study.parent / "plan.csv", "--date", date, "--out", out
    assert answer("compare", study, *change) == json.loads((out / "compare.json").read_text())
    assert "After, in the old zones" in invoke("compare", study, *change).stdout
    printed = invoke("validate", study, "--decisions", 0, "--out", out).stdout
    assert "Waits and travel: Not checked" in printed
    assert len(json.loads((out / "validate.json").read_text())["backtests"]) >= 3
    with chromium() as browser:
        for page in ("compare.html", "validate.html"):
            with visit(browser, out / page, viewport=PHONE) as tab:
                assert HOSTILE in tab.page.inner_text("main")
                assert tab.page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


@pytest.fixture(scope="module")
def atlanta_backtests(data):
    found = answer("validate", data / "atlanta" / "observed.toml", "--decisions", 0)
    return {test["predictor"]: test for test in found["backtests"]}


def test_spatial_lag_beats_last_period_on_atlanta_with_honest_intervals(atlanta_backtests):
    tests = atlanta_backtests
    assert tests["last-period"]["beats"]["error"] == pytest.approx(0.0917, abs=5e-5)
    assert tests["spatial-lag"]["beats"]["error"] < tests["last-period"]["beats"]["error"]
    assert min(fold["beats"]["coverage"] for fold in tests["spatial-lag"]["folds"]) >= 0.75


def test_a_backtest_is_what_predict_says_from_the_same_past(data, atlanta_backtests):
    path = data / "atlanta" / "observed.toml"
    settings = "--set", "predictor.use=spatial-lag", "--set", "demand.until=2015"
    means = [beat["mean"] for beat in answer("predict", path, *settings)["beats"].values()]
    actual = zf.load(path).history.rates[-1]
    error = np.mean(np.abs(means - actual)[actual > 0] / actual[actual > 0])
    assert atlanta_backtests["spatial-lag"]["folds"][-1]["beats"]["error"] == pytest.approx(error)
