import json
import signal
import subprocess
import sys

import pytest

import zoneframe as zf
from commands import invoke
from results import AWKWARD_BEATS, write_study

QUICK = '[evaluator]\nuse = "additive"\n[search]\nuse = "branch-and-bound"\n'
PATIENT = """
import time, attrs, zoneframe as zf

@attrs.frozen
class Patient:
    def search(self, problem, rng):
        print("searching", flush=True)
        while not problem.should_stop():
            time.sleep(0.01)
        return zf.Candidates([problem.start])

@zf.hookimpl
def zoneframe_searches():
    return {"patient": Patient}
"""


def test_a_run_sums_up_and_its_plan_scores_the_same(tmp_path):
    study, out = write_study(tmp_path, QUICK, names=AWKWARD_BEATS), tmp_path / "out"
    done = invoke("run", study, "--out", out, "--format", "xlsx")
    best = json.loads((out / "result.json").read_text())["plans"][0]
    assert done.exit_code == 0 and (out / "tables.xlsx").exists()
    assert f"Beat {best['moves'][0]['beat']} moves from zone A to zone B." in done.stdout
    assert f"{best['objective']:,.0f}" in done.stdout and "Status: optimal" in done.stdout
    again = invoke("evaluate", study, "--plan", out / "plan.csv", "--json")
    assert json.loads(again.stdout) == best | {"found_by": None}


def test_json_is_alone_on_stdout(tmp_path):
    study = write_study(tmp_path, QUICK)
    done = invoke("run", study, "--out", tmp_path / "out", "--json", "--set", "run.plans=1")
    assert done.stdout == (tmp_path / "out/result.json").read_text()
    assert len(json.loads(done.stdout)["plans"]) == 1
    assert "Warning:" in done.stderr


def test_an_impossible_study_exits_3_and_names_the_conflict(tmp_path):
    pin = '[[constraint]]\nuse = "pin"\nbeats = ["b0", "b1"]\nzone = "B"\n'
    done = invoke("run", write_study(tmp_path, pin + QUICK), "--out", tmp_path / "out")
    assert done.exit_code == 3 and "max-moves and pin" in done.stderr
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"result.json", "report.html"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--out", "demand.csv"], "it is a file"),
        (["--out", "."], "plan.csv: the study reads this file"),
        (["--out", "out", "--format", "pdf"], 'no extra format "pdf"'),
    ],
)
def test_a_bad_destination_is_refused_before_the_search(tmp_path, monkeypatch, arguments, message):
    rows = "".join(f"b{number},{number % 4 // 2}\n" for number in range(12))
    (tmp_path / "plan.csv").write_text("beat,zone\n" + rows)
    study = write_study(tmp_path, beats='plan = "plan.csv"')
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(zf.Study, "run", lambda *_, **__: pytest.fail("the search began"))
    with pytest.raises(zf.InputError, match=message):
        invoke("run", study, *arguments)


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_ctrl_c_keeps_the_best_so_far_beside_an_earlier_plan(tmp_path):
    study = write_study(tmp_path, '[evaluator]\nuse = "additive"\n[search]\nuse = "patient"\n')
    (tmp_path / "patient.py").write_text(PATIENT)
    (tmp_path / "plan.csv").write_text("earlier")
    command = [sys.executable, "-m", "zoneframe", "run", study, "--out=.", "--plugin=patient.py"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=tmp_path, **pipes) as process:
        assert process.stdout.readline() == "searching\n"
        process.send_signal(signal.SIGINT)
        _, stderr = process.communicate()
    assert process.returncode == 0, stderr
    assert "interrupted" in stderr and "unfinished" in stderr
    assert (tmp_path / "plan.csv").read_text() == "earlier"
    kept = json.loads((tmp_path / "unfinished/result.json").read_text())
    assert kept["stopped"] == "interrupted" and kept["plans"]
