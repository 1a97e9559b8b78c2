import json

import pytest

import zoneframe as zf
from commands import invoke
from results import AWKWARD_BEATS, write_study
from zoneframe.outputs.plan_csv import plan_csv


def evaluate(*arguments):
    done = invoke("evaluate", *arguments)
    assert done.exit_code == 0, done.exception
    return done


def test_json_is_one_plan_and_warnings_go_to_stderr(tmp_path):
    study = write_study(tmp_path)
    done = evaluate(study, "--json")
    assert json.loads(done.stdout) == zf.load(study).evaluate().to_dict()
    assert "31.2" in done.stderr


def test_a_plan_that_breaks_rules_is_scored_and_its_names_are_shown_as_typed(tmp_path):
    names = [*AWKWARD_BEATS[:-1], "a\x1b[2J"]
    study = write_study(tmp_path, names=names)
    plan = {**zf.load(study).current, **dict.fromkeys(names[:5], "C"), names[-1]: "A"}
    (tmp_path / "mine.csv").write_text(plan_csv(plan), encoding="utf-8")
    words = evaluate(study, "--plan", tmp_path / "mine.csv").stdout
    assert all(name in words for name in (names[0], "=1+1", "[red]a[/red]", r"a\x1b[2J"))
    assert "Breaks a rule: max-moves" in words and "Breaks a rule: contiguity" in words


def test_a_zone_that_may_be_a_slip_is_named(tmp_path):
    study = write_study(tmp_path)
    (tmp_path / "mine.csv").write_text(plan_csv({**zf.load(study).current, "b0": "AA"}))
    assert "has zone AA, which" in evaluate(study, "--plan", tmp_path / "mine.csv").stderr


def test_an_overload_is_named_in_words(tmp_path):
    study = write_study(tmp_path, '[objective]\nuse = "response-time"\n')
    done = evaluate(study, "--set", "demand.on_scene_minutes=130")
    assert "response-time: overloaded" in done.stdout
    assert "zone A is overloaded" in done.stderr


def test_atlanta_has_the_papers_variance(data):
    study = data / "atlanta/observed.toml"
    assert "workload-variance: 33,441,928" in evaluate(study).stdout
    adopted = evaluate(study, "--plan", data / "atlanta/zones_2019_inferred.csv", "--json")
    assert json.loads(adopted.stdout)["objective"] == pytest.approx(9_726_087, abs=1)
