import json
import zipfile

import fastexcel
import pytest

import zoneframe as zf
from commands import answer, invoke

STUDY = """
[beats]
path = "beats.csv"
id = "beat"
zone = "zone"
adjacency = "edges.csv"

[demand]
path = "beats.csv"
beat = "beat"
calls = "calls"
on_scene_minutes = 28

[travel]
path = "minutes.csv"

[evaluator]
use = "hypercube"
service_minutes = 30

[targets]
wait_minutes = 3

[roster]
leave_days = 25

[[roster.pattern]]
name = "four tens"
hours = 10
days_on = 4
days_off = 3
starts = [7, "14:00", 22]

[[roster.pattern]]
hours = 12
days_on = [2, 3, 2]
days_off = [2, 2, 3]
"""
ODD = "=1+1<b>"


@pytest.fixture
def study(tmp_path):
    files = {
        "study.toml": STUDY,
        "beats.csv": f"beat,zone,calls\na,N,26280\nb,N,8760\nc,{ODD},876\n",
        "edges.csv": "from,to\na,b\nb,c\n",
        "minutes.csv": "beat,a,b,c\na,2,5,9\nb,5,2,7\nc,9,7,6\n",
        "plan.csv": f"beat,zone\na,N\nb,{ODD}\nc,{ODD}\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / "study.toml"


def test_the_json_and_python_give_the_same_answer(study):
    found = answer("staff", study)
    assert found["zones"] == {
        "N": {"all": {"today": 2, "needed": 4}},
        ODD: {"all": {"today": 1, "needed": 1}},
    }
    assert found == zf.load(study).staff().to_dict()
    moved = answer("staff", study, "--plan", study.with_name("plan.csv"))
    assert moved["zones"][ODD] == {"all": {"today": 2, "needed": 2}}


def test_the_terminal_the_page_and_the_workbook_tell_the_answer(study, tmp_path):
    out = tmp_path / "out"
    printed = invoke("staff", study, "--out", out).stdout
    page = (out / "staff.html").read_text(encoding="utf-8")
    for text in (printed, page, zf.load(study).staff()._repr_html_()):
        assert "The targets take 5 units on duty, 2 more than today" in text
        assert "units fall short in zone N." in text
    assert "<b>" not in page
    units = fastexcel.read_excel(out / "staff.xlsx").load_sheet("units").to_polars()
    assert dict(units["zone", "needed"].rows()) == {"N": 4, ODD: 1}
    with zipfile.ZipFile(out / "staff.xlsx") as book:
        assert not any(b"<f>" in book.read(name) for name in book.namelist())


def test_a_target_out_of_reach_is_a_status_and_the_other_zones_are_answered(study, tmp_path):
    asked = "--set", "targets.share_within_target=0.8", "--set", "run.target_minutes=5.5"
    done = invoke("staff", study, *asked, "--json", "--out", tmp_path / "out")
    found = json.loads(done.stdout)
    assert (done.exit_code, found["status"]) == (3, "unreachable")
    assert found["zones"][ODD]["all"]["needed"] is None
    assert found["zones"]["N"]["all"]["needed"] == 4
    assert "Travel alone" in done.stderr
    assert "Travel alone" in (tmp_path / "out" / "staff.html").read_text(encoding="utf-8")


def test_a_percentage_is_not_taken_for_a_share(study):
    with pytest.raises(zf.InputError, match=r"\[targets\]: utilization is 60.*0\.6"):
        invoke("staff", study, "--set", "targets.utilization=60")


def test_an_input_is_never_replaced(study):
    study.with_name("edges.csv").rename(study.with_name("staff.json")).write_text(
        '[{"from": "a", "to": "b"}, {"from": "b", "to": "c"}]', encoding="utf-8"
    )
    study.write_text(STUDY.replace("edges.csv", "staff.json"), encoding="utf-8")
    with pytest.raises(zf.InputError, match="the study reads this file"):
        invoke("staff", study, "--out", study.parent)
