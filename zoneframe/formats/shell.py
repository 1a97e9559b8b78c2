"""Commands as the user would type them."""

import os
import re
import shlex
import sys

_PLAIN_ON_WINDOWS = re.compile(r"[\w.:/\\+-]+")


def command_line(*words: str | os.PathLike[str]) -> str:
    """One line to paste into the user's shell, with each word quoted where it must be."""
    texts = [os.fspath(word) for word in words]
    if sys.platform != "win32" or "MSYSTEM" in os.environ:  # Git Bash sets that
        return shlex.join(texts)
    return " ".join(map(_for_windows, texts))


def _for_windows(word: str) -> str:
    """Double quotes suit cmd and PowerShell alike, but for the signs that PowerShell expands."""
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    if re.search('[$`"]', word) and "PROMPT" not in os.environ:  # cmd sets that
        return "'" + word.replace("'", "''") + "'"
    # A backslash just before a quote would escape it.
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""') + '"'
