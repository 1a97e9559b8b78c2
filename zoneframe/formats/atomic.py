"""Writes files so that a reader, or a crash, never meets half of one."""

import contextlib
import os
import shutil
import signal
import threading
import time
import uuid
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from zoneframe.errors import InputError

_PATIENCE_SECONDS = (0.02, 0.1, 0.4)


def write_file(path: str | os.PathLike[str], content: str | bytes) -> Path:
    """Create or replace one file. Text is written as UTF-8."""
    path = Path(path)
    return write_files(path.parent, {path.name: content})[0]


def write_files(
    folder: str | os.PathLike[str],
    files: Mapping[str, str | bytes],
    remove: Iterable[str] = (),
) -> list[Path]:
    """Write a set of files and delete the ones to `remove`: all of it, or after a failure none.

    Names are relative to `folder`, and files take their places in the order given.
    """
    folder = Path(folder)
    with _explained(folder), _staging(folder) as stage:
        changes: dict[Path, Path | None] = {}
        for number, (name, content) in enumerate(files.items()):
            changes[folder / name] = _staged(stage / f"new-{number}", content)
        changes |= {folder / name: None for name in remove if name not in files}
        with _interrupts_held():
            _commit(changes, stage)
    return [folder / name for name in files]


def check_writable(folder: str | os.PathLike[str], names: Iterable[str] = ()) -> None:
    """Fail now, and not after a long run, if `names` cannot be written. Leaves no trace."""
    folder = Path(folder)
    with _explained(folder):
        for target in (folder / name for name in names):
            _refuse_folder(target)
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        with _staging(existing):
            pass


def _refuse_folder(target: Path) -> None:
    if target.is_dir():
        raise InputError(f"{target}: it is a folder, and a file must go there. Move it away.")


@contextlib.contextmanager
def _explained(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{error.filename2 or folder}: cannot write there ({error.strerror}). "
            "Choose another folder, or close any program that holds the file open."
        ) from error


@contextlib.contextmanager
def _staging(folder: Path) -> Iterator[Path]:
    """A scratch folder on the same disk, so that a move into place is a rename."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: it is a file, and a folder is needed. Choose another name.")
    stage = folder / f".zoneframe-{uuid.uuid4().hex}"
    stage.mkdir(parents=True)
    try:
        yield stage
    finally:
        shutil.rmtree(stage, ignore_errors=True)


def _staged(path: Path, content: str | bytes) -> Path:
    with path.open("wb") as file:
        file.write(content.encode() if isinstance(content, str) else content)
        file.flush()
        os.fsync(file.fileno())
    return path


def _commit(changes: Mapping[Path, Path | None], stage: Path) -> None:
    done: list[tuple[Path, Path | None]] = []
    try:
        for number, (target, new) in enumerate(changes.items()):
            _refuse_folder(target)
            old = _kept(target, stage / f"old-{number}") if target.exists() else None
            _put(new, target)
            done.append((target, old))
    except BaseException:
        for target, old in reversed(done):
            _put(old, target)
        raise


def _kept(target: Path, copy: Path) -> Path:
    try:
        copy.hardlink_to(target)
    except OSError:  # not every file system has hard links
        shutil.copy2(target, copy)
    return copy


def _put(source: Path | None, target: Path) -> None:
    if source is None:
        target.unlink(missing_ok=True)
    else:
        target.parent.mkdir(parents=True, exist_ok=True)
        for seconds in _PATIENCE_SECONDS:
            try:
                source.replace(target)
                return
            except PermissionError:  # on Windows, virus scanners hold each new file for a moment
                time.sleep(seconds)
        source.replace(target)


@contextlib.contextmanager
def _interrupts_held() -> Iterator[None]:
    """Ctrl-C and a polite kill wait until the few renames are done."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    handlers = {
        kind: signal.signal(kind, lambda number, _: held.append(number))
        for kind in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for kind, handler in handlers.items():
            signal.signal(kind, handler)
        for number in held:
            signal.raise_signal(number)
