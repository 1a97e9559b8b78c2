import json
import subprocess
import sys
import tomllib

import pytest

from installing import installed, study_using, zoneframe
from zoneframe import testing
from zoneframe.plugin.hooks import API_VERSION, KINDS

FEW_EXAMPLES = """
from zoneframe.testing.suite import Suite

for suite in Suite.__subclasses__():
    suite.examples = 3
"""


def scaffold(folder, kind="objective", name="my-own"):
    return zoneframe("new-plugin", "--out", folder, "--", kind, name)


def project_in(folder):
    return tomllib.loads((folder / "pyproject.toml").read_text())["project"]


def files_in(folder):
    return {path for path in folder.rglob("*") if not path.is_dir()}


@pytest.mark.parametrize("kind", KINDS)
def test_each_scaffold_works_in_a_study(tmp_path, kind):
    package = tmp_path / "package"
    assert scaffold(package, kind) == 0
    project = project_in(package)
    [module] = project["entry-points"]["zoneframe"].values()
    with installed(package / "src", project["name"], module):
        assert zoneframe("run", *study_using(tmp_path, kind, "my-own"), "--out", tmp_path) == 0
        assert sys.modules[module].ZONEFRAME_API == API_VERSION
    result = json.loads((tmp_path / "result.json").read_text())
    assert f"zoneframe-my-own-{kind} 1.2" in result["provenance"]["plugins"]
    assert [move["beat"] for move in result["plans"][0]["moves"]] == ["b", "c"]


def test_each_scaffold_passes_its_own_test(tmp_path):
    for kind in KINDS:
        scaffold(tmp_path / kind, kind)
    (tmp_path / "conftest.py").write_text(FEW_EXAMPLES)
    sources = " ".join(f"{kind}/src" for kind in KINDS)
    command = [sys.executable, "-m", "pytest", "-q", "-o", f"pythonpath={sources}"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    suites = [getattr(testing, f"{kind.title()}Suite") for kind in KINDS]
    checks = sum(name.startswith("test_") for suite in suites for name in vars(suite))
    assert f"{checks} passed" in done.stdout


def test_installing_a_scaffold_cannot_fetch_zoneframe(tmp_path):
    scaffold(tmp_path)
    assert project_in(tmp_path)["dependencies"] == ["attrs", "numpy"]


@pytest.mark.parametrize("name", ["class", "None", "plugins", "objective", "My_Own2", "test-x"])
def test_awkward_names_are_registered_as_given(tmp_path, capsys, name):
    assert scaffold(tmp_path, name=name) == 0
    [source] = tmp_path.glob("src/*/__init__.py")
    assert source.parent.name != "zoneframe_plugins"
    capsys.readouterr()
    assert zoneframe("plugins", "--json", "--plugin", source) == 0
    assert name in json.loads(capsys.readouterr().out)["objective"]


@pytest.mark.parametrize(
    "name", ["", "../up", 'a"b', "a b", "a\n", "2opt", "-a", "a-", "$name", "é", "a" * 41]
)
def test_a_bad_name_writes_nothing(tmp_path, capsys, name):
    assert scaffold(tmp_path / "out", name=name) == 2
    assert "cannot name a plugin" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("kind", "name", "message"),
    [
        ("objectives", "x", 'Did you mean "objective"'),
        ("search", "milp", "exists already, in zone"),
    ],
)
def test_a_wrong_kind_or_taken_name_is_explained(tmp_path, capsys, kind, name, message):
    assert scaffold(tmp_path, kind, name) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("obstacle", ["README.md", "tests"])
def test_nothing_is_overwritten_or_left_half_written(tmp_path, obstacle):
    (tmp_path / obstacle).write_text("mine")
    assert scaffold(tmp_path) == 2
    assert files_in(tmp_path) == {tmp_path / obstacle}
    assert (tmp_path / obstacle).read_text() == "mine"
