"""Reads the text of a study file."""

import re
import tomllib
from pathlib import Path
from typing import Any

from zoneframe.errors import InputError
from zoneframe.io import limits
from zoneframe.io.files import open_text
from zoneframe.io.notes import Notes

# Between double quotes, `data\beats.csv` is valid TOML with a backspace in it.
_WINDOWS_PATH = re.compile(
    r"^([ \t]*(?:\w+\.)?(?:path|plan|adjacency|streets|crosswalk|polygons)[ \t]*=[ \t]*)"
    r'"([^"\n]*\\[^"\n]*)"',
    re.MULTILINE,
)
# Text that is copied from a web page or a document has no-break spaces around its keys.
_HARD_SPACES = re.compile(r"^[\w .\t\xa0]*+(?:=[ \t\xa0]*)?", re.MULTILINE)
_ESCAPE = re.compile(r"\\\\|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8}|(\\)")
_DOTTED_KEY = re.compile(
    rf"""^[ \t\[]*(?:(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){{{limits.NESTING}}}""",
    re.MULTILINE,
)


def read_toml(path: Path) -> dict[str, Any]:
    """The tables of a TOML file, in any encoding that an editor saves."""
    with open_text(path, Notes(), limits.STUDY_BYTES, None) as file:
        text = _WINDOWS_PATH.sub(_with_slashes, _HARD_SPACES.sub(_with_spaces, file.read()))
    if _DOTTED_KEY.search(text):  # tomllib takes quadratic time over one
        limits.check_nesting(path.name, limits.NESTING + 1)
    try:
        document = tomllib.loads(text)
    except RecursionError:
        limits.check_nesting(path.name, limits.NESTING + 1)
    except ValueError as error:
        raise InputError(_explained(path.name, text, str(error))) from error
    limits.check_nesting(path.name, _depth(document))
    return document


def _with_spaces(match: re.Match[str]) -> str:
    return match[0].replace("\xa0", " ")


def _with_slashes(match: re.Match[str]) -> str:
    path = _ESCAPE.sub(lambda escape: "/" if escape[1] else escape[0], match[2])
    return f'{match[1]}"{path}"'


def _depth(document: dict[str, Any]) -> int:
    depth, level = 0, list(document.values())
    while level:
        tables = [value.values() for value in level if isinstance(value, dict)]
        lists = [value for value in level if isinstance(value, list)]
        depth, level = depth + 1, [value for values in (*tables, *lists) for value in values]
    return depth


def _explained(name: str, text: str, error: str) -> str:
    place = re.search(r" \(at line (\d+), column \d+\)", error)
    if place is None:
        return f"{name} is not valid TOML: {error}. Close every quote and bracket."
    line = text.split("\n")[int(place[1]) - 1].strip()
    if re.search("[“”‘’]", line):
        remedy = 'Replace the curly quotes with straight ones (").'
    elif "\\" in line:
        remedy = "Write a path with / or between single quotes."
    elif "twice" in error or "overwrite" in error:
        remedy = "Give each table and key once. A repeated table has two brackets: [[constraint]]."
    else:
        remedy = 'Write key = value, with text in quotes, as in id = "beat".'
    cause = error[: place.start()]
    return f"{name}, line {place[1]}: not valid TOML ({cause}) in `{line[:80]}`. {remedy}"
