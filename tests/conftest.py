import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=25,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    # The slowest tests go first, so that no worker is left to finish them alone.
    items.sort(key=lambda item: item.path.name != "test_release.py")


def pytest_make_parametrize_id(val, argname):
    # Archives and workbooks hold the time of writing, and parallel workers must agree on ids.
    return argname if isinstance(val, bytes) else None


@pytest.fixture(scope="session", autouse=True)
def _as_in_a_terminal():
    """A run in the background starts deaf to Ctrl-C, and would hand that down to its children."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def data():
    """The folder of real data, which is not ours to ship."""
    folder = os.environ.get("ZONEFRAME_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set ZONEFRAME_DATA to the folder of real data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def cli():
    """Runs the command in a process of its own, and checks its exit code."""

    def run(*arguments, code=0, **options):
        command = [sys.executable, "-m", "zoneframe", *map(str, arguments)]
        done = subprocess.run(
            command, capture_output=True, text=True, stdin=subprocess.DEVNULL, **options
        )
        assert "Traceback" not in done.stderr, done.stderr
        assert done.returncode == code, done.stderr
        return done

    return run
