"""Finds local files, and opens them through their packing and encoding."""

import codecs
import contextlib
import difflib
import glob
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePosixPath
from typing import IO, Any

from zoneframe.errors import InputError, listing
from zoneframe.io import limits
from zoneframe.io.notes import Notes

ZIP_MAGIC = b"PK\x03\x04"
GZIP_MAGIC = b"\x1f\x8b"

_REMOTE = re.compile(r"[a-z][a-z0-9+.-]+://|/vsi[a-z0-9_]+[/?]|//", re.IGNORECASE)
_DAMAGE = (
    OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, NotImplementedError,
)  # fmt: skip
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_LEGACY = "zoneframe-cp1252"


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    """Byte by byte, because exports that were pasted together mix the two encodings."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_LEGACY, _as_cp1252)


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
            paths = [file for file in matched if file.is_file() and file.name[:2] != "~$"]
        if not paths:
            raise InputError(f'No file matches "{text}" in {folder.resolve()}. Check the pattern.')
        found |= {Path(os.path.realpath(file)): file for file in paths}
    if not found:
        raise InputError("path is an empty list. Name a file.")
    return sorted(found.values())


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


@contextlib.contextmanager
def open_archive(path: Path, limit: int) -> Iterator[zipfile.ZipFile]:
    """A zip file within the limits. Python never unpacks more than a member declares."""
    with readable(path.name):
        try:
            archive = zipfile.ZipFile(path)
        except ValueError as error:
            raise zipfile.BadZipFile(error) from error
        with archive:
            members = archive.infolist()
            limits.check_count(path.name, len(members), limits.ARCHIVE_MEMBERS, "files in it")
            unpacked = sum(member.file_size for member in members)
            limits.check_unpacked(path.name, path.stat().st_size, unpacked, limit)
            if any(member.flag_bits & 1 for member in members):
                raise InputError(f"{path.name} has a password. Unpack it, and name the file.")
            yield archive


def members_of(archive: zipfile.ZipFile) -> list[PurePosixPath]:
    """The files of an archive, without those that macOS adds."""
    names = (PurePosixPath(name) for name in archive.namelist() if not name.endswith("/"))
    return sorted(n for n in names if "__MACOSX" not in n.parts and not n.name.startswith("."))


@contextlib.contextmanager
def open_bytes(path: Path, limit: int) -> Iterator[IO[bytes]]:
    """The content of a plain file, of a gzip file, or of a zip file with one member."""
    start = first_bytes(path, limit)
    with readable(path.name), contextlib.ExitStack() as stack:
        if start.startswith(ZIP_MAGIC):
            archive = stack.enter_context(open_archive(path, limit))
            members = members_of(archive)
            if len(members) != 1:
                raise InputError(
                    f"{path.name} holds {len(members)} files ({listing(members)}). "
                    "Unpack it, and name the one to read."
                )
            yield stack.enter_context(open_member(archive, members[0]))
            return
        file = stack.enter_context(path.open("rb"))
        packed = start.startswith(GZIP_MAGIC)
        yield io.BufferedReader(_Gunzip(file, path.name, limit)) if packed else file


def open_member(archive: zipfile.ZipFile, member: PurePosixPath) -> IO[bytes]:
    found = next(info for info in archive.infolist() if PurePosixPath(info.filename) == member)
    try:
        return archive.open(found)
    except ValueError as error:
        raise zipfile.BadZipFile(error) from error


@contextlib.contextmanager
def open_text(path: Path, notes: Notes, limit: int, encoding: str | None) -> Iterator[IO[str]]:
    """A text file whose lines end in a line feed, however it was saved."""
    chosen = _encoding_of(path, notes, limit, encoding)
    with open_bytes(path, limit) as stream:
        try:
            errors = _LEGACY if chosen in ("utf-8", "utf-8-sig") else "strict"
            yield io.TextIOWrapper(stream, chosen, errors)
        except UnicodeError as error:
            raise InputError(
                f"{path.name} is not valid {chosen} text. Save it again as UTF-8."
            ) from error


def _encoding_of(path: Path, notes: Notes, limit: int, given: str | None) -> str:
    with open_bytes(path, limit) as stream:
        block = stream.read(4096)
        for mark, encoding in _MARKS.items():
            if block.startswith(mark):
                return encoding
        if given:
            return known_encoding(given)
        nulls = block.rstrip(b"\0").count(0)
        if nulls > 2 + len(block) / 500 or block.startswith((b"\0", ZIP_MAGIC, GZIP_MAGIC)):
            return _unmarked_utf16(path, block)
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            while block:
                decoder.decode(block)
                block = stream.read(4 * limits.MB)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            notes.warn(
                f"{path.name} is not UTF-8, and was read as Windows-1252. "
                "If names look wrong, save it as UTF-8 or set encoding."
            )
    return "utf-8"


def known_encoding(name: str) -> str:
    try:
        b" ".decode(name, "ignore")
    except (LookupError, ValueError) as error:
        raise InputError(f'encoding is "{name}"; expected a name such as "cp1250".') from error
    return name


def _unmarked_utf16(path: Path, start: bytes) -> str:
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 5 and min(even, odd) < len(start) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    raise InputError(
        f"{path.name} holds binary data or a nested archive where text was expected. "
        "Check that it is the right file, and unpack it."
    )


def _nearest_file(path: Path) -> str:
    names = sorted(file.name for file in path.parent.iterdir()) if path.parent.is_dir() else []
    by_folded = {name.casefold(): name for name in names}
    if nearest := difflib.get_close_matches(path.name.casefold(), by_folded, n=1, cutoff=0.7):
        return f'Did you mean "{by_folded[nearest[0]]}"?'
    return "Check the path. Those in a study are relative to the study file."


class _Gunzip(io.RawIOBase):
    """Gzip declares no size that can be trusted, so the limits are checked as it unpacks."""

    def __init__(self, file: IO[bytes], name: str, limit: int) -> None:
        self._file, self._name, self._limit = file, name, limit
        self._stream = gzip.GzipFile(fileobj=file)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count = self._stream.readinto(buffer)
        limits.check_unpacked(self._name, self._file.tell(), self._stream.tell(), self._limit)
        return count
