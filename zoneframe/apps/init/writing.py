"""Writes a draft as commented TOML. Users' text stays text, in values and in comments."""

import datetime as dt
import json
import os
import re
import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path

from zoneframe.apps.init.draft import Draft, Entry

_ORDER = (
    "beats", "demand", "calls", "travel", "covariates", "patrol", "calibration", "predictor",
    "staffing", "evaluator", "surrogate", "objective", "search", "constraint", "targets",
)  # fmt: skip
_WIDTH = 96


def study_text(draft: Draft, folder: Path) -> str:
    """The study as it must read in `folder`."""
    lines = [*_comment("Written by `zoneframe init`. Each guess stands under its reason.")]
    for heading, notes in (("Check this", draft.doubts), ("Not used", draft.unused)):
        lines += [line for note in notes for line in _comment(f"{heading}: {note}")]
    for table in in_order(draft):
        lines += ["", *_table_lines(draft, table, folder)]
    return "\n".join(lines) + "\n"


def in_order(draft: Draft) -> list[str]:
    """The tables, as the data flows."""
    ranks = {name: rank for rank, name in enumerate(_ORDER)}
    return sorted(draft.tables, key=lambda table: ranks.get(table.split(".")[0], len(ranks)))


def _table_lines(draft: Draft, table: str, folder: Path) -> Iterator[str]:
    name, entries = draft.as_written(table)
    kind, *use = name.split(".")
    mark = "" if draft.is_active(table) else "# "
    if table in draft.headings:
        yield from _reason(draft.headings[table])
    yield mark + (f"[[{kind}]]" if use else f"[{_key(kind)}]")
    if use:
        yield f"{mark}use = {toml_value(use[0], folder)}"
    for key, entry in entries.items():
        yield from _reason(entry)
        yield f"{mark if entry.active else '# '}{_key(key)} = {toml_value(entry.value, folder)}"


def _reason(entry: Entry) -> Iterator[str]:
    return _comment(entry.why[:1].upper() + entry.why[1:])


def toml_value(value: object, folder: Path) -> str:
    match value:
        case Path():
            return toml_value(_path_from(folder, value), folder)
        case str():
            return _printable(json.dumps(value, ensure_ascii=False))
        case Mapping():
            pairs = (f"{_key(key)} = {toml_value(each, folder)}" for key, each in value.items())
            return f"{{ {', '.join(pairs)} }}"
        case list() | tuple():
            return f"[{', '.join(toml_value(each, folder) for each in value)}]"
        case dt.date() | dt.time():
            return value.isoformat()
    return str(value).lower()


def _path_from(folder: Path, path: Path) -> str:
    """Relative, so that a folder can move with its data, unless they share only the root.

    Links stay as the user named them: resolved, a mapped drive would become a network path.
    """
    start, target = folder.absolute(), path.absolute()
    if start.parts[:2] == target.parts[:2]:
        relative = Path(os.path.relpath(target, start))
        if (start / relative).parent.resolve() == target.parent.resolve():  # `..` follows links
            return relative.as_posix()
    return target.as_posix()


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else toml_value(name, Path())


def _comment(text: str) -> Iterator[str]:
    for line in textwrap.wrap(text, _WIDTH, break_long_words=False, break_on_hyphens=False):
        yield f"# {_printable(line)}"


def _printable(text: str) -> str:
    def escaped(code: int) -> str:
        return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"

    return "".join(letter if letter.isprintable() else escaped(ord(letter)) for letter in text)
