import json

import pytest

from zoneframe import InputError
from zoneframe.apps.demo.files import write_demo


def test_the_demo_runs_and_can_be_written_again(cli, tmp_path):
    assert "synthetic" in cli("demo", "--out", tmp_path).stdout
    result = json.loads((tmp_path / "result.json").read_text())
    assert result["plans"][0]["objective"] < result["current"]["objective"] / 4
    observed, modelled = (result["calibration"]["city"][k] for k in ("observed", "modelled"))
    assert 5 < observed["wait_minutes"] == pytest.approx(modelled["wait_minutes"], rel=0.1)
    for figure in ("response_minutes", "border_km"):
        assert result["plans"][0]["citywide"][figure] <= result["current"]["citywide"][figure]
    assert {"report.html", "plan.csv", "plan.geojson"} <= {path.name for path in tmp_path.iterdir()}
    assert write_demo(tmp_path) == tmp_path / "study.toml"


@pytest.mark.parametrize("name", ["study.toml", "plan.csv"])
def test_a_users_own_file_is_never_overwritten(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=f"already has {name}"):
        write_demo(tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
