"""The built distributions, used from outside the checkout."""

import json
import os
import re
import signal
import subprocess
import sys
import sysconfig
import urllib.parse
import venv
import zipfile
from pathlib import Path

import httpx
import pytest

ROOT = Path(__file__).parents[1]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """It is built from the sdist, so it has only what that has."""
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def shell(wheel, tmp_path_factory):
    """An environment with the wheel installed, which borrows this one's dependencies."""
    home = tmp_path_factory.mktemp("environment")
    venv.create(home, with_pip=True)
    python = home / "bin/python"
    run(python, "-m", "pip", "install", "--no-deps", wheel)
    site = run(python, "-c", "import site; print(site.getsitepackages()[0])").strip()
    Path(site, "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    (home / "bin/pytest").write_text(f'#!/bin/sh\nexec "{python}" -m pytest "$@"\n')
    (home / "bin/pytest").chmod(0o755)
    assert site in run(python, "-c", "import zoneframe; print(zoneframe.__file__)", cwd=home)
    return os.environ | {"PATH": f"{home / 'bin'}{os.pathsep}{os.environ['PATH']}"}


def test_the_wheel_holds_every_file_of_the_source(wheel):
    source = {
        str(path.relative_to(base))
        for base, package in ((ROOT, "zoneframe"), (ROOT / "plugins", "zoneframe_plugins"))
        for path in (base / package).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert {"zoneframe/py.typed", "zoneframe/apps/server/page/index.html"} < source
    assert source <= set(zipfile.ZipFile(wheel).namelist())


def test_the_publishers_tutorial_and_then_serve(shell, tmp_path):
    page = (ROOT / "docs/guides/publish-a-plugin.md").read_text()
    for language, text in re.findall(r"^```(sh|py)\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        if language == "sh":
            run("sh", "-ec", text, cwd=tmp_path, env=shell)
        elif text.startswith("@attrs"):
            module = next(tmp_path.glob("max-losses/src/*/__init__.py"))
            before, after = module.read_text().split("@attrs.frozen")
            module.write_text(f"{before}{text}\n\n{after[after.index('@zf.hookimpl') :]}")
        else:
            (tmp_path / "max-losses/tests/test_mine.py").write_text(text)
    givers = [
        m["from"]
        for m in json.loads((tmp_path / "limited/result.json").read_text())["plans"][0]["moves"]
    ]
    assert 0 < len(givers) == len(set(givers))

    command = ["zoneframe", "serve", "demo/study.toml", "--port", "0"]
    with subprocess.Popen(
        command, cwd=tmp_path, env=shell, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            link = urllib.parse.urlsplit(re.search(r"http://\S+", server.stdout.readline())[0])
            reply = httpx.get(link.geturl(), follow_redirects=True, trust_env=False)
            assert (reply.status_code, "<svg" in reply.text) == (200, True)
        finally:
            server.send_signal(signal.SIGINT)
