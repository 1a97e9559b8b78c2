"""Reads the text of a study file."""

import re
import tomllib
from pathlib import Path
from typing import Any

from zoneframe.errors import InputError
from zoneframe.formats import limits
from zoneframe.formats.notes import Notes
from zoneframe.formats.text import open_text

# Between double quotes, `data\beats.csv` is valid TOML with a backspace in it.
_PATH_VALUE = re.compile(
    r"^([ \t]*(?:\w+\.)?(?:path|plan|adjacency|streets|crosswalk|polygons)[ \t]*=[ \t]*)"
    r'("[^"\n]*"|\[[^\[\]]*\])',
    re.MULTILINE,
)
# Text that is copied from a web page or a document has no-break spaces between its words.
_QUOTED_OR_HARD_SPACE = re.compile(r""""[^"\n]*+"?|'[^'\n]*+'?|(\xa0)""")
_ESCAPE = re.compile(r"\\\\|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8}|(\\)")
_DOTTED_KEY = re.compile(
    rf"""^[ \t\[]*(?:(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){{{limits.NESTING}}}""",
    re.MULTILINE,
)
_REMEDIES = {
    "[“”‘’]": 'Replace the curly quotes with straight ones (").',
    r"^Illegal character '\\n'": "Close the quote.",
    r"\\": "Write a path with / or between single quotes.",
    r"=\s*(True|False|TRUE|FALSE)\b": "Write true and false in lower case.",
    r"[=\[,]\s*0\d": 'Put quotes around an id with a leading zero, as in "050".',
    "^Cannot": "Give each table and key once. A repeated table has two brackets: [[constraint]].",
    "^Unclosed array": "Put commas between a list's entries, and close it with ].",
    "": 'Write key = value, with text in quotes, as in id = "beat".',
}
"""By what the parser's complaint, or the line after it, holds. The first that fits is given."""


def read_toml(path: Path) -> dict[str, Any]:
    """The tables of a TOML file, in any encoding that an editor saves."""
    with open_text(path, Notes(), limits.STUDY_BYTES, None) as file:
        text = _QUOTED_OR_HARD_SPACE.sub(lambda found: " " if found[1] else found[0], file.read())
    text = _PATH_VALUE.sub(_with_slashes, text)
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


def _with_slashes(match: re.Match[str]) -> str:
    return match[1] + _ESCAPE.sub(lambda escape: "/" if escape[1] else escape[0], match[2])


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
    cause = error[: place.start()]
    remedy = next(text for sign, text in _REMEDIES.items() if re.search(sign, f"{cause} {line}"))
    return f"{name}, line {place[1]}: not valid TOML ({cause}) in `{line[:80]}`. {remedy}"
