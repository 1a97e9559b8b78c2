import json
import os
import pty
import subprocess
import sys

import pytest

import zoneframe as zf
from dispatches import town


@pytest.fixture
def files(tmp_path):
    (tmp_path / "data").mkdir()
    town().write_map(tmp_path / "data/beats.geojson")
    town().write_totals(tmp_path / "data/totals.csv")
    return tmp_path


def test_writes_here_and_overwrites_only_by_force(cli, files):
    shown = cli("init", "data/beats.geojson", "data/totals.csv", cwd=files).stdout
    assert "demand.period" in shown and "12 beats in 3 zones" in shown
    (files / "study.toml").write_text("mine")
    assert "--force" in cli("init", "data", cwd=files, code=2).stderr
    assert (files / "study.toml").read_text() == "mine"
    cli("init", "data", "--force", "--set", "constraint.max-moves.limit=1", cwd=files)
    assert zf.load(files / "study.toml").constraints[0].limit == 1


@pytest.mark.parametrize(("out", "study"), [("a/b", "a/b/study.toml"), ("a/x.toml", "a/x.toml")])
def test_paths_resolve_from_the_study(cli, files, out, study):
    cli("init", "data/*", "--out", out, cwd=files)
    assert zf.load(files / study).current == town().current


def test_a_missing_file_writes_nothing(cli, files):
    message = cli("init", "data/beats.geojson", "data/total.csv", cwd=files, code=2).stderr
    assert 'Did you mean "totals.csv"' in message
    assert not (files / "study.toml").exists()


def test_asks_on_a_terminal(files):
    rows = "".join(f"{beat},3000,2000\n" for beat in town().city.beats)
    (files / "data/totals.csv").write_text("beat,calls,crimes\n" + rows)
    keyboard, terminal = pty.openpty()
    os.write(keyboard, b"7\n2\n")
    command = [sys.executable, "-m", "zoneframe", "init", "data"]
    subprocess.run(command, cwd=files, stdin=terminal, stderr=terminal, check=True, timeout=120)
    assert b"Which column counts calls?" in os.read(keyboard, 10_000)
    os.close(keyboard)
    os.close(terminal)
    assert zf.load(files / "study.toml").demand.calls[0] == 2000


@pytest.mark.parametrize(
    ("patterns", "beats", "zones", "calls"),
    [
        (["atlanta/APD*", "atlanta/incidents*", "atlanta/c*.csv"], 78, 6, (27_000, 31_000)),
        (["carrollton/*.gpkg", "carrollton/*.dbf"], 325, 12, (115_000, 130_000)),
        (["seattle/*"], 51, 5, (35_000, 48_000)),
    ],
)
def test_init_then_run_on_real_cities(cli, data, tmp_path, patterns, beats, zones, calls):
    cli("init", *(path for each in patterns for path in data.glob(each)), cwd=tmp_path)
    result = json.loads(cli("run", "study.toml", "--out", ".", "--json", cwd=tmp_path).stdout)
    current, best = result["current"], result["plans"][0]
    assert (len(current["beats"]), len(current["zones"])) == (beats, zones)
    assert calls[0] < sum(zone["calls"] for zone in current["zones"].values()) < calls[1]
    assert best["objective"] < current["objective"]
    assert not best["violations"]
