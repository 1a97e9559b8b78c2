"""The packages under contrib have their own tests. These hold them to the public API."""

import ast
import importlib
from pathlib import Path

import pytest

PACKAGES = sorted((Path(__file__).parents[2] / "contrib").glob("zoneframe-*"))


def private_uses(source):
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Import(names):
                modules = (alias.name for alias in names)
                yield from (m for m in modules if m.startswith(("zoneframe.", "zoneframe_plugins")))
            case ast.ImportFrom(
                "zoneframe" | "zoneframe.testing" | "zoneframe.toolkit" as module, names
            ):
                public = importlib.import_module(module).__all__
                yield from (alias.name for alias in names if alias.name not in public)
            case ast.ImportFrom(str(module)) if module.startswith(
                ("zoneframe.", "zoneframe_plugins")
            ):
                yield module
            case ast.Attribute(ast.Name("zf"), name):
                yield from {name} - set(importlib.import_module("zoneframe").__all__)
            case ast.Attribute(owner, name) if name.startswith("_"):
                yield from [] if ast.unparse(owner) == "self" else [name]


def test_private_uses_are_found():
    source = (
        "import zoneframe.engine; from zoneframe import pipeline, City; zf.registry; zf.Zone\n"
        "from zoneframe.values import ids; problem._setting; self._own"
    )
    expected = {"zoneframe.engine", "pipeline", "registry", "zoneframe.values", "_setting"}
    assert set(private_uses(source)) == expected


@pytest.mark.parametrize("package", PACKAGES, ids=lambda path: path.name)
def test_a_package_uses_only_public_names(package):
    files = [*package.glob("src/**/*.py"), *package.glob("tests/*.py")]
    assert files
    assert [use for file in files for use in private_uses(file.read_text("utf-8"))] == []
