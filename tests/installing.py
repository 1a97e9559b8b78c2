"""Runs the command in this process, with distributions that only this test can see."""

import contextlib
import sys

import pytest

from zoneframe.apps.cli.app import main
from zoneframe.plugin import registry

FILES = {
    "beats.csv": "beat,zone\na,1\nb,2\nc,2\nd,2\ne,2\nf,2\n",
    "edges.csv": "from,to\na,b\nb,c\nc,d\nd,e\ne,f\n",
    "demand.csv": "beat,year,calls\n"
    + "".join(f"{b},{2015 + year},{1000 + 10 * year}\n" for b in "abcdef" for year in range(4)),
    "study.toml": """
[beats]
path = "beats.csv"
zone = "zone"
adjacency = "edges.csv"
[demand]
path = "demand.csv"
period = "year"
[evaluator]
use = "additive"
[surrogate]
samples = 10
[run]
plans = 1
""",
}


def study_using(folder, kind, name):
    """Arguments for a street of six like beats, whose best plan moves two, with one plugin set."""
    for file, text in FILES.items():
        (folder / file).write_text(text)
    setting = f"constraint.{name}.use={name}" if kind == "constraint" else f"{kind}.use={name}"
    always = ["--set", "surrogate.when=always"] if kind == "surrogate" else []
    return [folder / "study.toml", "--set", setting, *always]


def zoneframe(*arguments):
    """The exit code."""
    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit) as stop:
        patch.setattr(sys, "argv", ["zoneframe", *map(str, arguments)])
        patch.delenv("ZONEFRAME_TRACEBACK", raising=False)
        main()
    return stop.value.code


@contextlib.contextmanager
def installed(folder, distribution, module):
    """Version 1.2 of a distribution, whose entry point is a module in `folder`."""
    info = folder / f"{module}-1.2.dist-info"
    info.mkdir()
    (info / "METADATA").write_text(f"Name: {distribution}\nVersion: 1.2\n")
    (info / "entry_points.txt").write_text(f"[zoneframe]\n{distribution} = {module}\n")
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        registry._installed.cache_clear()
        try:
            yield
        finally:
            registry._installed.cache_clear()
            sys.modules.pop(module, None)
