import os
import subprocess
import sys

import numpy as np
import pytest
from typer.testing import CliRunner

import zoneframe as zf
from dispatches import town
from zoneframe.apps.cli.app import build_app


def init(*arguments):
    return (
        CliRunner()
        .invoke(build_app(), ["init", *map(str, arguments)], catch_exceptions=False)
        .stdout
    )


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data").mkdir()
    town().write_map(tmp_path / "data/beats.geojson")
    town().write_totals(tmp_path / "data/totals.csv")
    return tmp_path


def test_writes_here_and_overwrites_only_by_force(files):
    shown = init("data/beats.geojson", "data/totals.csv")
    assert "demand.period" in shown and "12 beats in 3 zones" in shown
    (files / "study.toml").write_text("mine")
    with pytest.raises(zf.InputError, match="--force"):
        init("data")
    assert (files / "study.toml").read_text() == "mine"
    init("data", "--force", "--set", "constraint.max-moves.limit=1")
    assert zf.load(files / "study.toml").constraints[0].limit == 1


@pytest.mark.parametrize(("out", "study"), [("a/b", "a/b/study.toml"), ("a/x.toml", "a/x.toml")])
def test_paths_resolve_from_the_study(files, out, study):
    init("data/*", "--out", out)
    assert zf.load(files / study).current == town().current


def test_the_flag_says_what_to_draw(files):
    assert "12 areas in no beats" in init("data", "--draw", "beats")


def test_a_missing_file_writes_nothing(files):
    with pytest.raises(zf.InputError, match=r'Did you mean "totals\.csv"'):
        init("data/beats.geojson", "data/total.csv")
    assert not (files / "study.toml").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminals")
def test_asks_on_a_terminal(files):
    rows = "".join(f"{beat},3000,2000\n" for beat in town().city.beats)
    (files / "data/totals.csv").write_text("beat,calls,crimes\n" + rows)
    keyboard, terminal = os.openpty()
    os.write(keyboard, b"7\n2\n")
    command = [sys.executable, "-m", "zoneframe", "init", "data"]
    subprocess.run(command, cwd=files, stdin=terminal, stderr=terminal, check=True, timeout=120)
    assert b"Which column counts calls?" in os.read(keyboard, 10_000)
    os.close(keyboard)
    os.close(terminal)
    assert zf.load(files / "study.toml").demand.calls[0] == 2000


@pytest.mark.parametrize(
    ("patterns", "beats", "zones", "period", "calls"),
    [
        (["atlanta/APD*", "atlanta/incidents*", "atlanta/c*.csv"], 78, 6, "2016", 28_967),
        (["carrollton/*.gpkg", "carrollton/*.dbf"], 12, 3, "observed", 129_082),
        (["seattle/*"], 51, 5, "2013", 34_972),
    ],
)
def test_init_then_run_on_real_cities(data, tmp_path, patterns, beats, zones, period, calls):
    init(*(path for each in patterns for path in data.glob(each)), "--out", tmp_path)
    quick = {"search.steps": 2000, "search.restarts": 1, "surrogate.samples": 200, "run.workers": 1}
    study = zf.load(tmp_path / "study.toml", overrides=quick)
    assert (len(study.current), len(set(study.current.values()))) == (beats, zones)
    assert (study.demand.period, study.demand.calls.sum()) == (
        period,
        pytest.approx(calls, rel=1e-3),
    )
    result = study.run()
    assert result.plans[0].objective < result.current.objective
    assert not result.plans[0].violations


def test_a_real_police_log(data, tmp_path):
    init(data / "san-luis-obispo", "--out", tmp_path)
    study = zf.load(tmp_path / "study.toml")
    assert study.calibration.fitted
    assert np.nanmean(study.log.units) > 1.5
