"""What was released keeps working. Add to the files here, and never change them."""

import inspect
import json
import shutil
from pathlib import Path

import attrs
import pytest
import typer

import zoneframe as zf
import zoneframe.testing
from serving import serving
from zoneframe.cli import build_app
from zoneframe.hooks import KINDS
from zoneframe.schema import study_schema

HERE = Path(__file__).parent


def python_names():
    for module in (zf, zoneframe.testing):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            yield path
            if inspect.isfunction(value):
                yield from arguments(path, value)
            elif inspect.isclass(value) and value.__module__.startswith("zoneframe"):
                own = [base for base in value.__mro__ if base.__module__.startswith("zoneframe")]
                members = {key for base in own for key in vars(base)}
                members |= set(attrs.fields_dict(value) if attrs.has(value) else ())
                for member in (key for key in members if not key.startswith("_")):
                    yield f"{path}.{member}"
                    if inspect.isroutine(method := getattr(value, member, None)) and callable(
                        method
                    ):
                        yield from arguments(f"{path}.{member}", method)


def arguments(path, function):
    return (f"{path}({name})" for name in inspect.signature(function).parameters if name != "self")


def flags():
    for name, command in typer.main.get_command(build_app()).commands.items():
        yield from (f"command {name} {flag}" for each in command.params for flag in each.opts)


def study_keys(schema, path="study"):
    plugin = schema.get("properties", {}).get("use", {}).get("const")
    for key, value in schema.get("properties", {}).items():
        yield (full := ".".join(filter(None, (path, plugin, key))))
        yield from study_keys(value, full)
    for part in (*schema.get("oneOf", ()), *schema.get("anyOf", ()), schema.get("items")):
        yield from study_keys(part, path) if part else ()


def public_names():
    hooks = (f"hook {kind.hook}" for kind in KINDS.values())
    return {*python_names(), *flags(), *hooks, *study_keys(study_schema(zf.Registry.discover()))}


def test_no_public_name_is_gone():
    promised = set((HERE / "public_names.txt").read_text().splitlines())
    assert sorted(promised - public_names()) == []


def test_no_name_is_exported_by_accident():
    promised = set((HERE / "public_names.txt").read_text().splitlines())
    assert sorted(set(python_names()) - promised) == []


def assert_holds(old, new, path="result"):
    """Everything in the old JSON is in the new, which may have more."""
    if isinstance(old, dict):
        for key in old:
            assert_holds(old[key], new[key], f"{path}.{key}")
    elif isinstance(old, list):
        for number, pair in enumerate(zip(old, new, strict=True)):
            assert_holds(*pair, f"{path}[{number}]")
    else:
        assert new == (pytest.approx(old, rel=1e-6) if isinstance(old, float) else old), path


def test_a_study_of_format_1_gives_its_result():
    stored = json.loads((HERE / "format1/result.json").read_text())
    fresh = json.loads(json.dumps(zf.load(HERE / "format1/study.toml").run().to_dict()))
    assert set(stored.pop("provenance")) <= set(fresh["provenance"])
    del stored["warnings"]  # their wording is no promise
    assert_holds(stored, fresh)


@pytest.mark.parametrize("name", ["result.json", "plan.csv", "saved-plan.json"])
def test_a_plan_of_format_1_opens(name):
    stored = json.loads((HERE / "format1/result.json").read_text())["plans"][0]
    plan = zf.load(HERE / "format1/study.toml").evaluate(HERE / "format1" / name)
    assert plan.assignment == stored["assignment"]
    assert plan.objective == pytest.approx(stored["objective"], rel=1e-6)


def test_the_routes_of_serve_answer_as_in_format_1(tmp_path):
    """Each exchange is a request, its status and its answer; `fields` may hold any value."""
    shutil.copy(HERE / "format1/saved-plan.json", tmp_path)
    learnt = {}
    with serving(zf.load(HERE / "format1/study.toml"), tmp_path) as site:
        for exchange in json.loads((HERE / "format1/api.json").read_text()):
            method, path = exchange["request"].format_map(learnt).split(" /api/")
            response = site.request(method, path, json=exchange.get("body"))
            assert response.status_code == exchange["status"], exchange["request"]
            if "text" in exchange:
                assert response.text == exchange["text"]
                continue
            answer = response.json()
            assert_holds(exchange.get("answer", {}), answer, exchange["request"])
            learnt |= {field: answer[field] for field in exchange.get("fields", ())}
            if response.status_code == 202:
                site.finished(answer)
