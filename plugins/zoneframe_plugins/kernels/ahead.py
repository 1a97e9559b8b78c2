"""Compiles a plugin's kernels in another process, while this one gets on with its work.

Numba holds the GIL as it compiles, so a thread would gain nothing. The other process leaves the
machine code in the cache. If it fails, the kernel is compiled here as usual.
"""

import atexit
import contextlib
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

_REHEARSING = "ZONEFRAME_REHEARSING"
_running: dict[str, subprocess.Popen[bytes]] = {}


def compile_ahead(entry: Any, kind: str, name: str) -> None:
    """Rehearse a built-in plugin, unless its main kernel `entry` is compiled already."""
    package = _package(entry.__module__)
    is_empty = getattr(getattr(entry, "_cache", None), "is_empty", None)
    if is_empty is None or entry.signatures or package in _running or not is_empty():
        return
    if os.environ.get(_REHEARSING):
        return
    # Inside QGIS or a frozen program, the executable is that program.
    if (os.cpu_count() or 1) < 2 or not Path(sys.executable or "").name.startswith("python"):
        return
    command = [sys.executable, "-P", "-m", "zoneframe_plugins.kernels.rehearsal", kind, name]
    quiet = subprocess.DEVNULL
    with contextlib.suppress(OSError):
        child = _running[package] = subprocess.Popen(
            command, stdin=quiet, stdout=quiet, stderr=quiet, env=os.environ | {_REHEARSING: "1"}
        )
        atexit.register(_end, child)


def await_compiled(module: str) -> bool:
    """Wait for the process that compiles this module's kernels. False if there is none."""
    child = _running.get(_package(module))
    return child is not None and child.wait() == 0


def _package(module: str) -> str:
    return module.rpartition(".")[0]


def _end(child: subprocess.Popen[bytes]) -> None:
    child.kill()
    child.wait()
