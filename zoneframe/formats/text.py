"""Opens text files in whatever encoding they were saved."""

import codecs
import contextlib
import io
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from zoneframe.errors import InputError
from zoneframe.formats import limits
from zoneframe.formats.notes import Notes
from zoneframe.formats.packing import ZIP_MAGIC, is_compressed, open_bytes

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


def read_copy(path: Path, name: str, notes: Notes, limit: int, encoding: str | None) -> str:
    """The text of a temporary copy of the user's file `name`."""
    found = Notes()
    with open_text(path, found, limit, encoding) as file:
        text = file.read()
    for warning in found.audit().warnings:
        notes.warn(warning.replace(path.name, name))
    return text


def _encoding_of(path: Path, notes: Notes, limit: int, given: str | None) -> str:
    with open_bytes(path, limit) as stream:
        block = stream.read(4096)
        for mark, encoding in _MARKS.items():
            if block.startswith(mark):
                return encoding
        if given:
            return known_encoding(given)
        nulls = block.rstrip(b"\0").count(0)
        nested = block.startswith(ZIP_MAGIC) or is_compressed(block)
        if nulls > 2 + len(block) / 500 or block.startswith(b"\0") or nested:
            return _unmarked_utf16(path, block)
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            while block:
                decoder.decode(block)
                block = stream.read(4 * limits.MB)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            notes.mention(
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
