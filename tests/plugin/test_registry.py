import contextlib
import subprocess
import sys

import pytest

import zoneframe as zf
from installing import installed

OBJECTIVE = """
import attrs, zoneframe as zf

@attrs.frozen
class Mine:
    def score(self, evaluation):
        return 1.0

@zf.hookimpl
def zoneframe_objectives():
    return {"mine": Mine}
"""


@pytest.fixture
def install(tmp_path):
    with contextlib.ExitStack() as stack:

        def add(name, source):
            (tmp_path / f"{name}.py").write_text(source)
            stack.enter_context(installed(tmp_path, name, name))

        yield add


def test_a_broken_package_is_named_and_breaks_only_its_own_studies(install):
    install("healthy", OBJECTIVE)
    install("broken", "import no_such_library")
    found = zf.Registry.discover()
    assert found.label("objective", found.build("objective", "mine")).endswith("healthy 1.2")
    assert ["broken 1.2" in text and "no_such_library" in text for text in found.warnings] == [True]
    with pytest.raises(zf.InputError, match=r'no objective "theirs".*broken 1\.2'):
        found.build("objective", "theirs")


def test_one_name_from_two_origins_names_both(install, tmp_path):
    install("first", OBJECTIVE)
    (tmp_path / "second.py").write_text(OBJECTIVE)
    with pytest.raises(zf.PluginError, match=r"by first 1\.2 and by second\.py"):
        zf.Registry.discover([tmp_path / "second.py"])


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (OBJECTIVE.replace("objectives", "objective"), 'Did you mean "zoneframe_objectives"'),
        (OBJECTIVE.replace("def score", "def scor"), 'has no method "score"'),
        (OBJECTIVE.replace(": Mine}", ": Mine()}"), "must map a name to a class"),
        (OBJECTIVE.replace('{"mine": Mine}', "[Mine]"), "expected a dict"),
        (OBJECTIVE.replace("@zf.hookimpl", ""), "registers no plugin"),
        (OBJECTIVE + "ZONEFRAME_API = 99", "version 99 of the plugin API"),
        ("def broken(:", "SyntaxError"),
        ("raise SystemExit(1)", "SystemExit"),
    ],
)
def test_a_faulty_local_plugin_is_explained(tmp_path, source, message):
    (tmp_path / "mine.py").write_text(source)
    with pytest.raises(zf.PluginError, match=rf"mine\.py.*{message}"):
        zf.Registry.discover([tmp_path / "mine.py"])


def test_listing_plugins_loads_no_heavy_library():
    code = (
        "import sys, zoneframe as zf, zoneframe.cli as cli;"
        "cli.build_app(); zf.Registry.discover();"
        "print(*{name.split('.')[0] for name in sys.modules})"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    heavy = {"scipy", "numba", "polars", "shapely", "matplotlib", "ortools", "pulp", "pyomo"}
    assert "zoneframe_plugins" in loaded
    assert not loaded & (heavy | {"networkx", "starlette", "hypothesis", "pyproj", "pyogrio"})
