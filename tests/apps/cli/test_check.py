import json

import pytest

from input_files import Folder
from zoneframe import InputError
from zoneframe.apps.cli.commands.check import command

STUDY = """
[beats]
path = "beats.csv"
zone = "zone"
adjacency = "edges.csv"
[demand]
path = "demand.csv"
period = "year"
[evaluator]
use = "additive"
"""


@pytest.fixture
def study(tmp_path):
    folder = Folder(tmp_path)
    folder.write("demand.csv", "beat,year,calls\na,16,1\nb,16,2\nc,16,3\nd,16,4\n[b]x,16,5\n")
    return tmp_path / folder.write("study.toml", STUDY)


def test_json_is_alone_on_stdout(study, cli):
    done = cli("check", study, "--json")
    found = json.loads(done.stdout)
    assert found["beats"] == list("abcd")
    assert found["zones"] == ["1", "2"]
    assert found["edges"] == [["a", "b"], ["b", "c"], ["c", "d"]]
    assert found["periods"] == ["2016"]
    assert [(f["read"], f["used"]) for f in found["files"]] == [(4, 4), (3, 3), (5, 4)]
    assert found["warnings"]
    assert all(warning in done.stderr for warning in found["warnings"])


def test_the_summary_shows_examples_and_violations(study, capsys):
    command(study, False, None, ["beats.barriers=[['a', 'b']]", "beats.islands=keep"])
    out = capsys.readouterr().out
    assert 'row 6: "[b]x"' in out
    assert "The current plan breaks a rule" in out


def test_a_study_without_a_plan(study, capsys):
    study.write_text(STUDY.replace('zone = "zone"', ""))
    command(study, True, None, ["run.zones=3"])
    assert json.loads(capsys.readouterr().out)["zones"] == ["1", "2", "3"]


def test_a_study_that_cannot_run_fails_the_check(study):
    with pytest.raises(InputError, match="travel"):
        command(study, False, None, ["evaluator.use=hypercube"])
