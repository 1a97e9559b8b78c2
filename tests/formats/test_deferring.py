import subprocess
import sys

import pytest

from zoneframe.formats.tables.layers.deferring import deferred


@pytest.fixture
def installed(tmp_path, monkeypatch):
    (tmp_path / "heavy.py").write_text("answer = 42")
    (tmp_path / "heavy-1.5.dist-info").mkdir()
    (tmp_path / "heavy-1.5.dist-info/METADATA").write_text("Name: heavy\nVersion: 1.5\n")
    monkeypatch.syspath_prepend(tmp_path)
    yield
    sys.modules.pop("heavy", None)


def test_a_package_loads_only_when_more_than_its_version_is_read(installed):
    with deferred("heavy"):
        import heavy

        assert heavy.__version__ == "1.5"
    assert "heavy" not in sys.modules
    assert heavy.answer == sys.modules["heavy"].answer == 42


def test_a_package_that_is_needed_inside_the_block_stays_loaded(installed):
    with deferred("heavy"):
        from heavy import answer
    assert answer == sys.modules["heavy"].answer


def test_a_missing_package_stays_missing():
    with deferred("not_installed"), pytest.raises(ImportError):
        import not_installed  # noqa: F401


def test_reading_maps_does_not_load_pandas():
    code = "import sys, zoneframe.formats.tables.layers.gdal; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
