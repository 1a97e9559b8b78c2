import json

import pytest

from installing import installed, zoneframe
from zoneframe.plugin.hooks import KINDS

SOURCE = '''
import attrs, zoneframe as zf

@attrs.frozen
class Scaled:
    """[bold]Scaled[/bold] moves."""
    factor: float
    def score(self, evaluation):
        return self.factor * len(evaluation.moves)

class Lax:
    def violations(self, evaluation):
        return []

@zf.hookimpl
def zoneframe_objectives():
    return {"twin": Scaled}

@zf.hookimpl
def zoneframe_constraints():
    return {"twin": Lax}
'''


@pytest.fixture
def local(tmp_path):
    (tmp_path / "mine.py").write_text(SOURCE)
    return ["plugins", "--plugin", tmp_path / "mine.py"]


def test_json_maps_kinds_to_names_and_warnings_stay_off_stdout(local, tmp_path, capsys):
    (tmp_path / "acme.py").write_text("import no_such_library")
    with installed(tmp_path, "acme-plugins", "acme"):
        assert zoneframe(*local, "--json") == 0
    printed = capsys.readouterr()
    names = json.loads(printed.out)
    assert list(names) == list(KINDS)
    assert {"twin", "workload-variance"} <= set(names["objective"])
    assert "acme-plugins 1.2" in printed.err
    assert "no_such_library" in printed.err


def test_the_table_has_origin_summary_and_options(local, capsys):
    assert zoneframe(*local) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "twin mine.py [bold]Scaled[/bold] moves. factor (required)" in lines
    assert "max_exact_units = 20" in lines


def test_a_shared_name_checks_both_kinds_without_pytest_or_litter(local, tmp_path, cli):
    (tmp_path / "pytest.py").write_text("raise ImportError")
    done = cli(*local, "--check", "twin", "--set", "objective.factor=2", cwd=tmp_path)
    assert 'objective "twin" from mine.py' in done.stdout
    assert 'constraint "twin" from mine.py' in done.stdout
    assert done.stdout.endswith("All 17 checks passed.\n")
    assert {path.name for path in tmp_path.iterdir()} == {"mine.py", "pytest.py"}


def test_failed_checks_give_their_messages(local, capsys):
    assert zoneframe(*local, "--check", "objective:twin", "--set", "factor=inf", "--json") == 2
    printed = capsys.readouterr()
    checks = json.loads(printed.out)["objective"]
    assert checks["inputs are unchanged"] is None
    assert "score() returned nan" in checks["scores are finite"]
    assert "Error: 2 of 8 checks failed." in printed.err
    assert checks["scores are finite"] in printed.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--check", "twim"], 'Did you mean "twin"'),
        (["--check", "twin"], '"factor" is missing. Add it as a number. For a check'),
        (["--check", "objective:twin", "--set", "factr=1"], 'Did you mean "factor"'),
        (["--check", "twin", "--set", "factor"], "expected KEY=VALUE"),
        (["--set", "factor=1"], "Add --check NAME"),
    ],
)
def test_mistakes_are_explained(local, capsys, arguments, message):
    assert zoneframe(*local, *arguments) == 2
    assert message in capsys.readouterr().err
