"""Finds local files, and explains why one cannot be read."""

import contextlib
import difflib
import glob
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path

from zoneframe.errors import InputError
from zoneframe.formats import limits

_REMOTE = re.compile(r"[a-z][a-z0-9+.-]+://|/vsi[a-z0-9_]+[/?]|//", re.IGNORECASE)
_DAMAGE = (
    OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, NotImplementedError,
)  # fmt: skip


def locate(folder: Path, written: str) -> Path:
    """A path as a study writes it: relative to the study, with either kind of slash."""
    text = written.strip().replace("\\", "/")
    if _REMOTE.match(text):
        raise InputError(
            f'"{written}" is a network or virtual path, and a study reads local files only. '
            "Download the file, and give its path."
        )
    if not text or re.search(r"[\x00-\x1f]", text):
        raise InputError(
            f"The path {written!r} is empty or holds a control character. In TOML, a backslash "
            "between double quotes starts an escape: write the path with / instead."
        )
    return folder / (Path.home() / text[2:] if text.startswith("~/") else text)


def expand(folder: Path, written: str | Sequence[str]) -> list[Path]:
    """The files that paths or patterns such as `cad/*.csv` name, each once and in order."""
    found: dict[Path, Path] = {}
    for text in [written] if isinstance(written, str) else written:
        path = locate(folder, text)
        if not glob.has_magic(text) or os.path.exists(path):  # noqa: PTH110 (never raises)
            paths = [path]
        else:
            pattern = locate(Path(glob.escape(str(folder))), text)
            matched = map(Path, glob.glob(str(pattern), recursive=True))  # noqa: PTH207
            # Excel keeps a lock file named ~$... beside an open workbook.
            paths = [file for file in matched if _is_data(file) and file.name[:2] != "~$"]
        if not paths:
            raise InputError(f'No file matches "{text}" in {folder.resolve()}. Check the pattern.')
        found |= {Path(os.path.realpath(file)): file for file in paths}
    if not found:
        raise InputError("path is an empty list. Name a file.")
    return sorted(found.values())


def _is_data(path: Path) -> bool:
    return path.is_file() or path.suffix.lower() == ".gdb"


def first_bytes(path: Path, limit: int) -> bytes:
    """The start of a file, once it is known to be an ordinary file within the size limit."""
    with readable(path.name):
        if not path.exists():
            raise InputError(f"{path}: there is no such file. {_nearest_file(path)}")
        if not path.is_file():
            raise InputError(f"{path} is a folder or a device, not a file. Name a file.")
        limits.check_size(path.name, path.stat().st_size, limit)
        with path.open("rb") as file:
            return file.read(4096)


@contextlib.contextmanager
def readable(name: str) -> Iterator[None]:
    """Turns the ways in which reading and unpacking fail into one message."""
    try:
        yield
    except MemoryError as error:
        raise InputError(f"{name} does not fit in memory. Export only what is needed.") from error
    except _DAMAGE as error:
        cause = getattr(error, "strerror", None) or str(error) or "it ends early"
        raise InputError(
            f"{name} cannot be read: {cause}. Check the file, or export it again."
        ) from error


def _nearest_file(path: Path) -> str:
    names = sorted(file.name for file in path.parent.iterdir()) if path.parent.is_dir() else []
    by_folded = {name.casefold(): name for name in names}
    if nearest := difflib.get_close_matches(path.name.casefold(), by_folded, n=1, cutoff=0.7):
        return f'Did you mean "{by_folded[nearest[0]]}"?'
    return "Check the path. Those in a study are relative to the study file."
