"""Plugins as Python gives them, the files that they read, and the words for their faults."""

import hashlib

import attrs
import pytest

import zoneframe as zf
from installing import study_using
from towns import town
from zoneframe.plugin.defaults import DEFAULTS

READER = """
from pathlib import Path
import attrs, zoneframe as zf

@attrs.frozen
class Reader:
    files: list[Path]
    write_log: Path | None = None

    def score(self, evaluation):
        return sum(float(file.read_text()) for file in self.files)

@attrs.frozen
class Stumbler:
    def __attrs_post_init__(self):
        len(1)

    score = len

@zf.hookimpl
def zoneframe_objectives():
    return {"reader": Reader, "stumbler": Stumbler}
"""
OPTIONS = {"use": "reader", "files": ["in/a.txt"], "write_log": "study.toml.log"}


def load(folder, objective):
    (folder / "in").mkdir()
    for name, text in {"in/a.txt": "3", "mine.py": READER, "study.toml.log": ""}.items():
        (folder / name).write_text(text, encoding="utf-8")
    path = study_using(folder, "search", "annealing")[0]
    return zf.load(path, plugins=[folder / "mine.py"], overrides={"objective": objective})


class Idle:
    def search(self, problem, rng):
        return zf.Candidates([])


@pytest.mark.parametrize(("kind", "name"), [*DEFAULTS.items(), ("predictor", "trend")])
def test_a_name_stands_for_its_plugin(kind, name):
    assert type(getattr(town(**{kind: name}), kind)) is type(zf.plugin(kind, name))
    with pytest.raises(zf.InputError, match=f'Did you mean "{name}"'):
        town(**{kind: name + "x"})
    with pytest.raises(zf.InputError, match=f"the {kind} is 3; expected a name"):
        town(**{kind: 3})


def test_a_dict_gives_options_and_a_class_is_explained():
    limit = {"use": "max-moves", "limit": 2}
    assert town(constraints=limit).constraints == town(constraints=[limit]).constraints
    assert town(constraints=limit).constraints[0].limit == 2
    with pytest.raises(zf.InputError, match=r"Write Idle\(\)"):
        town(search=Idle)
    with pytest.raises(zf.InputError, match='risk is "worst"; expected "mean" or "tail"'):
        town(options=zf.RunOptions(risk="worst"))


@pytest.mark.parametrize("table", [OPTIONS, {"use": "weighted", "parts": [OPTIONS]}])
def test_files_are_found_beside_the_study_and_go_in_the_provenance(tmp_path, table):
    inputs = attrs.evolve(load(tmp_path, table), search=Idle()).run().provenance["inputs"]
    for name in ("in/a.txt", "mine.py", "beats.csv"):
        assert inputs[name] == hashlib.sha256((tmp_path / name).read_bytes()).hexdigest()
    assert "study.toml.log" not in inputs


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(zf.PluginError, match=r"cannot find the file .*b\.txt"):
        load(tmp_path, OPTIONS | {"files": ["b.txt"]}).evaluate()


def test_a_type_error_while_a_plugin_is_built_is_not_blamed_on_its_options(tmp_path):
    with pytest.raises(zf.PluginError, match=r"failed with TypeError: .*\(mine.py, line \d+\)"):
        load(tmp_path, {"use": "stumbler"})


class OneArgument:
    def search(self, problem):
        pass


class Inside:
    def search(self, problem, rng):
        problem.score()


@pytest.mark.parametrize(
    ("search", "message"),
    [
        (OneArgument(), r"its search\(\) has the wrong signature"),
        (Inside(), r"failed with TypeError: .*score.*\(test_method.py, line \d+\)"),
    ],
)
def test_a_wrong_signature_is_told_from_a_type_error_inside(search, message):
    with pytest.raises(zf.PluginError, match=message):
        town(evaluator="additive", search=search).run()
