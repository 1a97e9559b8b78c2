"""Opens files through their packing, within the limits on what they unpack to."""

import bz2
import contextlib
import gzip
import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import IO, Any

from zoneframe.errors import InputError, listing
from zoneframe.formats import limits
from zoneframe.formats.files import first_bytes, readable

ZIP_MAGIC = b"PK\x03\x04"
_GZIP_MAGIC = b"\x1f\x8b"
_BZIP2_MAGIC = re.compile(rb"BZh[1-9]1AY&SY")


def is_compressed(start: bytes) -> bool:
    return start.startswith(_GZIP_MAGIC) or bool(_BZIP2_MAGIC.match(start))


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
    """The content of a plain file, of a gzip or bzip2 file, or of a zip file with one member."""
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
        if is_compressed(start):
            is_gzip = start.startswith(_GZIP_MAGIC)
            with gzip.open(file) if is_gzip else bz2.open(file) as stream:
                yield io.BufferedReader(_Unpacker(file, stream, path.name, limit))
        else:
            yield file


def open_member(archive: zipfile.ZipFile, member: PurePosixPath) -> IO[bytes]:
    found = next(info for info in archive.infolist() if PurePosixPath(info.filename) == member)
    try:
        return archive.open(found)
    except ValueError as error:
        raise zipfile.BadZipFile(error) from error


class _Unpacker(io.RawIOBase):
    """A stream declares no size that can be trusted, so the limits are checked as it unpacks."""

    def __init__(self, file: IO[bytes], stream: io.BufferedIOBase, name: str, limit: int) -> None:
        self._file, self._stream, self._name, self._limit = file, stream, name, limit

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count = self._stream.readinto(buffer)
        limits.check_unpacked(self._name, self._file.tell(), self._stream.tell(), self._limit)
        return count
