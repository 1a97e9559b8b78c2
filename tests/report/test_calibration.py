"""Observed beside modelled times, wherever a user meets them."""

import json

import numpy as np
import pytest

from commands import answer, invoke
from input_files import Folder

STUDY = """
[beats]
path = "beats.csv"
zone = "zone"
adjacency = "edges.csv"

[demand]
path = "demand.csv"
on_scene_minutes = 30

[travel]
path = "minutes.csv"

[calibration]
path = "times.csv"
zone = "zone"
wait_minutes = "wait"
travel_minutes = "travel"

[search]
use = "annealing"
steps = 2000

[surrogate]
samples = 20
"""


@pytest.fixture
def study(tmp_path):
    folder = Folder(tmp_path)
    minutes = 2 + 3 * np.abs(np.subtract.outer(range(4), range(4)))
    rows = [f"{a},{b},{minutes[i, j]}" for i, a in enumerate("abcd") for j, b in enumerate("abcd")]
    folder.write("minutes.csv", "\n".join(["from,to,minutes", *rows]))
    folder.write("demand.csv", "beat,calls\na,900\nb,1100\nc,1500\nd,4000\n")
    folder.write("times.csv", "zone,wait,travel\n1,9,5.5\n2,13,6\n")
    folder.write("study.toml", STUDY)
    return tmp_path / "study.toml"


@pytest.mark.parametrize("command", ["check", "evaluate"])
def test_a_command_shows_the_fit_in_words_and_in_json(study, command):
    shown = " ".join(invoke(command, study).stdout.split())
    assert "Observed beside modelled" in shown
    assert "The data cannot tell apart handling" in shown
    found = answer(command, study)["calibration"]
    assert found["zones"]["2"]["observed"]["wait_minutes"] == 13
    assert found["city_error"] == pytest.approx({"wait_minutes": 0, "travel_minutes": 0}, abs=0.15)
    for name, (low, high) in found["ranges"].items():
        assert low <= found["parameters"][name] <= high


def test_a_run_gives_ranges_and_checks_its_plans_with_lending(study, tmp_path):
    shown = " ".join(invoke("run", study, "--out", tmp_path / "out").stdout.split())
    assert "over all the models that fit" in shown
    assert "borrowed one from a neighbour" in shown
    result = json.loads((tmp_path / "out" / "result.json").read_text(encoding="utf-8"))
    best, today = result["plans"][0], result["current"]
    change = best["changes"]["zones"]["2"]["wait_minutes"]
    waits = [plan["zones"]["2"]["wait_minutes"] for plan in (today, best)]
    assert change["low"] <= change["predicted"] == pytest.approx(waits[1] - waits[0])
    assert 0 < today["lending"]["lent_share"] < 0.2
    assert 0.2 < today["citywide"]["share_within_target"] < 0.6
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "Mean wait today, observed and modelled" in page
