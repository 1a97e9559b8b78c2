import json
from xml.etree import ElementTree

import attrs
import pytest
from matplotlib.image import imread

import zoneframe as zf
from results import AWKWARD_BEATS, AWKWARD_ZONES, small_study
from zoneframe.api.saving import check_destination
from zoneframe.model.records.audit import Audit
from zoneframe.report.pages import report as document

STANDARD = {"result.json", "plan.csv", "plan.geojson", "report.html"}


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture(scope="module")
def result():
    additive = zf.plugin("evaluator", "additive")
    return small_study(AWKWARD_BEATS, AWKWARD_ZONES, evaluator=additive).run()


def test_a_run_writes_four_files(result, tmp_path):
    written = result.save(tmp_path / "new")
    assert {path.name for path in written} == set(contents(tmp_path / "new")) == STANDARD
    assert json.loads((tmp_path / "new/result.json").read_text()) == result.to_dict()
    for name in STANDARD - {"report.html"}:
        assert result.study.evaluate(tmp_path / "new" / name).objective == result.plans[0].objective


def test_extra_formats_come_and_go_and_other_files_stay(result, tmp_path):
    result.save(tmp_path, "SVG, .png", "xlsx", "gpkg")
    assert {"tables.xlsx", "plan.gpkg", "figures/workload-today.svg"} < set(contents(tmp_path))
    words = "".join(ElementTree.parse(tmp_path / "figures/zones.svg").getroot().itertext())
    assert "The proposed zones" in words and r"$\bad$" in words
    assert imread(tmp_path / "figures/zones.png").shape[1] == 880

    (tmp_path / "notes.txt").write_text("mine")
    (tmp_path / "figures/frontier.svg").write_text("mine, under a name of ours")
    (tmp_path / "figures/zones.svg").rename(tmp_path / "figures/final.svg")
    result.save(tmp_path)
    mine = {"notes.txt", "figures/frontier.svg", "figures/final.svg"}
    assert set(contents(tmp_path)) == STANDARD | mine


def test_a_city_without_a_map_removes_only_our_geojson(result, tmp_path):
    unmapped = small_study(city={"geometry": None}, evaluator=result.study.evaluator).run()
    result.save(tmp_path)
    unmapped.save(tmp_path)
    assert set(contents(tmp_path)) == STANDARD - {"plan.geojson"}
    (tmp_path / "plan.geojson").write_text("{}")
    unmapped.save(tmp_path)
    assert (tmp_path / "plan.geojson").read_text() == "{}"
    with pytest.raises(zf.InputError, match="gpkg needs a map"):
        check_destination(unmapped.study, tmp_path, ["gpkg"])


def test_an_unfinished_run_never_replaces_a_plan(result, tmp_path):
    interrupted = attrs.evolve(result, stopped="interrupted")
    failed = attrs.evolve(result, status="not_found", plans=())
    assert {path.parent for path in interrupted.save(tmp_path)} == {tmp_path}
    (tmp_path / "plan.csv").unlink()  # result.json still holds the plan
    earlier = contents(tmp_path)

    interrupted.save(tmp_path)
    assert set(contents(tmp_path / "unfinished")) == STANDARD
    failed.save(tmp_path)
    assert set(contents(tmp_path / "unfinished")) == {"result.json", "report.html"}
    assert earlier.items() < contents(tmp_path).items()

    result.save(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == STANDARD


def test_a_failure_while_rendering_changes_nothing(result, tmp_path, monkeypatch):
    (tmp_path / "plan.csv").write_text("earlier")
    monkeypatch.setattr(document, "report_html", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        result.save(tmp_path)
    assert contents(tmp_path) == {"plan.csv": b"earlier"}


def test_an_input_is_neither_replaced_nor_removed(result, tmp_path):
    def reading(name):
        study = attrs.evolve(result.study, audit=Audit(paths=(tmp_path / name,)))
        return attrs.evolve(result, about=attrs.evolve(result.about, audit=study.audit))

    result.save(tmp_path, "gpkg")
    earlier = contents(tmp_path)
    with pytest.raises(zf.InputError, match=r"plan\.csv: the study reads this file"):
        reading("plan.csv").save(tmp_path / ".." / tmp_path.name)
    assert contents(tmp_path) == earlier
    reading("plan.gpkg").save(tmp_path)
    assert contents(tmp_path)["plan.gpkg"] == earlier["plan.gpkg"]


def test_an_unknown_format_is_explained(result, tmp_path):
    with pytest.raises(zf.InputError, match=r'no extra format "xls"\. Did you mean "xlsx"'):
        result.save(tmp_path, "xls")
