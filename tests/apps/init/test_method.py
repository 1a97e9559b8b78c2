"""The staffing, guards and calibration that a proposed study gets."""

import re
import tomllib

import polars as pl
import pytest

import zoneframe as zf
from dispatches import town, weeks
from proposals import BEATS, CALLS, NAMES, guess, write_map, write_table
from zoneframe.apps.demo.export import export

RESPONSE = [("response_minutes", "city"), ("response_minutes", "worst-zone")]
BORDERS = [("border_km", "city")]


def guards(tables):
    rules = [rule for rule in tables.get("constraint", []) if rule["use"] == "no-worse"]
    return [(rule["figure"], rule["scope"]) for rule in rules]


def test_the_plan_harms_nothing(mapped):
    write_table(mapped / "t.csv", beat=BEATS, calls=CALLS)
    tables, _, _ = guess(mapped)
    assert (tables["staffing"]["use"], guards(tables)) == ("optimise", RESPONSE + BORDERS)
    quick = {"surrogate.samples": 50, "search.steps": 2000, "run.workers": 1, "run.plans": 1}
    result = zf.load(mapped / "study.toml", overrides=quick).run().to_dict()

    def figures(plan):
        zones, city = plan["zones"].values(), plan["citywide"]
        slowest = max(zone["response_minutes"] for zone in zones)
        return plan["objective"], city["response_minutes"], slowest, city["border_km"]

    pairs = zip(figures(result["plans"][0]), figures(result["current"]), strict=True)
    assert all(planned <= today * (1 + 1e-6) for planned, today in pairs)


def test_without_a_queue_only_borders_are_guarded(mapped):
    write_table(mapped / "t.csv", beat=BEATS, calls=CALLS)
    tables, _, _ = guess(mapped, evaluator__use="additive")
    assert (tables["staffing"], guards(tables)) == ({"use": "with-zones"}, BORDERS)


def test_without_a_plan_today_nothing_is_guarded(totalled):
    write_map(totalled / "m.geojson", id=NAMES)
    assert guards(guess(totalled)[0]) == []


def test_one_setting_loosens_every_guard(mapped):
    write_table(mapped / "t.csv", beat=BEATS, calls=CALLS)
    tables, _, _ = guess(mapped, **{"constraint__no-worse__slack": 0.1})
    assert [rule["slack"] for rule in tables["constraint"][1:]] == [0.1] * 3


def test_the_offered_lines_work_without_their_marks(mapped):
    write_table(mapped / "t.csv", beat=BEATS, calls=CALLS)
    assert not {"targets", "run"} & guess(mapped)[0].keys()
    path = mapped / "study.toml"
    text = re.sub(r"(?m)^# (\[|[a-z_]+ = )", r"\1", path.read_text(encoding="utf-8"))
    path.write_text(text, encoding="utf-8")
    assert tomllib.loads(text)["targets"]["utilization"] == 0.6
    assert len(zf.load(path).options.trade_off) == 2


def test_a_log_with_times_is_fitted(mapped):
    late = pl.col("Received") - pl.duration(minutes=4)
    export(weeks().with_columns(late)).write_csv(mapped / "log.csv")
    tables, _, study = guess(mapped)
    assert tables["calibration"] == {}
    assert study.calibration.patrol.handling_minutes == pytest.approx(4, abs=0.1)


def test_a_log_without_times_is_not_fitted(mapped):
    export(weeks()).select("Beat", "Received").write_csv(mapped / "log.csv")
    assert "calibration" not in guess(mapped)[0]


def test_a_fit_that_fails_is_only_offered(mapped):
    few = pl.when(pl.int_range(pl.len()) < 10).then(pl.col("Dispatched"))
    export(weeks()).select("Beat", "Received", few).write_csv(mapped / "log.csv")
    tables, draft, _ = guess(mapped, calls__dispatched="Dispatched")
    assert "calibration" not in tables
    assert "too few times" in draft.doubts[-1]


def test_a_table_of_mean_times_is_fitted(mapped):
    town().write_totals(mapped / "t.csv")
    write_table(mapped / "times.csv", Zone=list("123"), Wait=[9, 8, 10], Travel=[6, 5, 7])
    tables, draft, _ = guess(mapped)
    keys = {"path": "times.csv", "zone": "Zone", "wait_minutes": "Wait", "travel_minutes": "Travel"}
    assert (tables["calibration"], draft.unused) == (keys, [])
