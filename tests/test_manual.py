"""The manual's examples, run page by page in a folder that holds the demo."""

import re
import runpy
import shlex
import shutil
import sys
import tomllib
import types
from pathlib import Path

import jsonschema
import pytest

import zoneframe as zf
from installing import zoneframe
from zoneframe.inputs.schema import study_schema

ROOT = Path(__file__).parents[1]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in sorted(ROOT.glob("docs/**/*.md"))
}
PUBLISHER = "docs/guides/publish-a-plugin.md"  # it installs packages, so test_release.py follows it


def blocks(page, *languages):
    found = re.findall(r"^```(\w+)\n(.*?)^```", PAGES[page], re.MULTILINE | re.DOTALL)
    return [(language, text) for language, text in found if language in languages]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual") / "demo"
    assert zoneframe("demo", "--out", folder) == 0
    return folder


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python", "sh") and p != PUBLISHER])
def test_examples_run(page, demo, tmp_path, monkeypatch):
    shutil.copytree(demo, tmp_path / "demo")
    monkeypatch.chdir(tmp_path)
    module = types.ModuleType("example")
    monkeypatch.setitem(sys.modules, "example", module)
    for language, text in blocks(page, "python", "sh", "toml"):
        if language == "python":
            exec(compile(text, page, "exec"), module.__dict__)
            if saved := re.search(
                rf"Save it as `(\S+)`:\n\n```python\n{re.escape(text)}", PAGES[page]
            ):
                Path(saved[1]).write_text(text)
        elif language == "toml" and (named := re.search(r"the end of `(\S+)`", PAGES[page])):
            study = Path(named[1])
            study.write_text(f"{study.read_text()}\n{text}")
        elif language == "sh":
            for line in text.splitlines():
                program, *arguments = shlex.split(line.partition(" > ")[0])
                assert program == "zoneframe"
                assert arguments == ["demo", "--out", "demo"] or zoneframe(*arguments) == 0, line


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "toml") and p != PUBLISHER])
def test_study_tables_fit_the_schema(page):
    tables = study_schema(zf.Registry.discover())["properties"]
    for _, text in blocks(page, "toml"):
        for name, table in tomllib.loads(text).items():
            if name != "project":  # a package's own pyproject.toml
                jsonschema.validate(table, tables[name])


def test_the_references_are_current():
    for path, text in runpy.run_path(str(ROOT / "docs/reference/generate.py"))["pages"]().items():
        assert path.read_text(encoding="utf-8") == text, "run docs/reference/generate.py"


@pytest.mark.parametrize("page", ["README.md", *PAGES])
def test_links_lead_somewhere(page):
    text = (ROOT / page).read_text(encoding="utf-8")
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        path = (ROOT / page).parent / target if target else ROOT / page
        assert path.is_file(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            slugs = [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
            assert anchor in slugs, f"{target}#{anchor}"


def test_the_example_study_runs_with_the_example_plugin(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT / "examples")
    line = next(x for x in Path("busiest_zone.py").read_text().splitlines() if "--plugin" in x)
    assert zoneframe(*shlex.split(line)[1:-1], tmp_path) == 0
    assert (tmp_path / "plan.csv").read_text().count("\n") == 10


def test_ci_runs_the_readmes_test_command():
    command = next(
        x for x in (ROOT / "README.md").read_text("utf-8").splitlines() if "bin/pytest" in x
    )
    assert command in (ROOT / ".ci/run").read_text()
