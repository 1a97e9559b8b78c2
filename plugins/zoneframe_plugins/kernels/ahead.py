"""Compiles plugins' kernels in another process, while this one gets on with its work.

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

import attrs

_REHEARSING = "ZONEFRAME_REHEARSING"


@attrs.define(eq=False)
class _Rehearsals:
    """A process that takes a line for each plugin, and answers each with a line when done.

    One does them all, since Numba takes seconds to start.
    """

    process: "subprocess.Popen[bytes]"
    asked: int = 0
    done: int = 0

    @classmethod
    def start(cls) -> "_Rehearsals":
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "zoneframe_plugins.kernels.rehearsal"],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {_REHEARSING: "1"},
        )
        atexit.register(process.communicate)
        atexit.register(process.kill)  # the last to be registered runs first
        return cls(process)

    @property
    def is_open(self) -> bool:
        return self.process.stdin is not None

    def ask(self, kind: str, name: str) -> int:
        assert self.process.stdin is not None
        self.process.stdin.write(f"{kind} {name}\n".encode())
        self.asked += 1
        return self.asked

    def wait(self, turn: int) -> None:
        """It takes no more requests after this, and so ends once it has done those it has."""
        if self.process.stdin is not None:
            self.process.stdin.close()
            self.process.stdin = None
        assert self.process.stdout is not None
        while self.done < turn:
            self.process.stdout.readline()
            self.done += 1


_turns: dict[str, tuple[_Rehearsals, int]] = {}
"""By the package of the kernels."""


def compile_ahead(entry: Any, kind: str, name: str) -> None:
    """Rehearse a built-in plugin, unless its main kernel `entry` is compiled already."""
    package = _package(entry.__module__)
    is_empty = getattr(getattr(entry, "_cache", None), "is_empty", None)
    if is_empty is None or entry.signatures or package in _turns or not is_empty():
        return
    # Inside QGIS or a frozen program, the executable is that program.
    is_python = Path(sys.executable or "").name.startswith("python")
    if not is_python or (os.cpu_count() or 1) < 2 or os.environ.get(_REHEARSING):
        return
    with contextlib.suppress(OSError):
        running = [rehearsals for rehearsals, _ in _turns.values() if rehearsals.is_open]
        rehearsals = running[0] if running else _Rehearsals.start()
        _turns[package] = rehearsals, rehearsals.ask(kind, name)


def await_compiled(module: str) -> bool:
    """Wait for the process that compiles this module's kernels. False if there is none."""
    if (package := _package(module)) not in _turns:
        return False
    rehearsals, turn = _turns[package]
    rehearsals.wait(turn)
    return True


def _package(module: str) -> str:
    return module.rpartition(".")[0]
