"""Collects what the readers find."""

import hashlib
import os
from concurrent.futures import Future, ThreadPoolExecutor
from io import BufferedReader
from pathlib import Path

import attrs

from zoneframe.model.records.audit import Audit, FileAccount
from zoneframe.model.records.routine import Routine, weighty_first

_LONG_FILE_BYTES = 50_000_000


@attrs.define
class Notes:
    """Passed to every reader, so that nothing is dropped or guessed silently."""

    folder: Path | None = None
    """The study's folder. Hashes are kept under paths relative to it."""
    _warnings: dict[str, None] = attrs.field(factory=dict, init=False)
    _files: list[FileAccount] = attrs.field(factory=list, init=False)
    _hashes: dict[str, Future[str]] = attrs.field(factory=dict, init=False)
    _paths: set[Path] = attrs.field(factory=set, init=False)

    def warn(self, text: str) -> None:
        self._warnings[text] = None

    def mention(self, text: str) -> None:
        """Warn of something routine, which most commands only count and `check` lists."""
        self.warn(Routine(text))

    def account(self, account: FileAccount) -> None:
        self._files.append(account)

    def hash(self, path: Path, known: str | None = None) -> None:
        """Record a file's SHA-256, once. The table and map readers do this themselves."""
        name = self._name(path)
        if known is not None:
            self._hashes[name] = Future()
            self._hashes[name].set_result(known)
        self._paths.add(path.resolve())
        if name not in self._hashes:
            # A long log is hashed on another core, while its rows are being cleaned.
            worker = ThreadPoolExecutor(max_workers=1)
            self._hashes[name] = worker.submit(_digest, path.open("rb"))
            worker.shutdown(wait=path.stat().st_size < _LONG_FILE_BYTES)

    def audit(self) -> Audit:
        return Audit(
            warnings=tuple(weighty_first(self._warnings)),
            files=tuple(self._files),
            hashes={name: self._hashes[name].result() for name in sorted(self._hashes)},
            paths=tuple(sorted(self._paths)),
        )

    def _name(self, path: Path) -> str:
        if self.folder is None:
            return path.name
        try:
            return Path(os.path.relpath(path, self.folder)).as_posix()
        except ValueError:  # on another Windows drive
            return path.as_posix()


def _digest(file: BufferedReader) -> str:
    with file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def counted(count: int, noun: str) -> str:
    """`1 row`, `2 rows`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
