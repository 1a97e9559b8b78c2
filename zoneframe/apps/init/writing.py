"""Writes a draft as commented TOML. Users' text stays text, in values and in comments."""

import datetime as dt
import json
import os
import re
import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path

from zoneframe.apps.init.draft import Draft, Entry

_ORDER = ("beats", "demand", "calls", "travel", "covariates", "predictor", "evaluator", "objective")
_WIDTH = 96


def study_text(draft: Draft, folder: Path) -> str:
    """The study as it must read in `folder`."""
    lines = [*_comment("Written by `zoneframe init`. Each guess stands under its reason.")]
    for heading, notes in (("Check this", draft.doubts), ("Not used", draft.unused)):
        lines += [line for note in notes for line in _comment(f"{heading}: {note}")]
    for table, entries in in_order(draft):
        kind, _, name = table.partition(".")
        lines += ["", f"[[{kind}]]" if name else f"[{_key(kind)}]"]
        if name:
            lines.append(f"use = {toml_value(name, folder)}")
        for key, entry in entries.items():
            lines += _comment(entry.why[:1].upper() + entry.why[1:])
            line = f"{_key(key)} = {toml_value(entry.value, folder)}"
            lines.append(line if entry.active else f"# {line}")
    return "\n".join(lines) + "\n"


def in_order(draft: Draft) -> list[tuple[str, dict[str, Entry]]]:
    """The tables, as the data flows."""
    ranks = {name: rank for rank, name in enumerate(_ORDER)}
    return sorted(draft.tables.items(), key=lambda pair: ranks.get(pair[0], len(ranks)))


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
    """Relative, so that a folder can move with its data, unless they share only the root."""
    start, target = folder.resolve(), path.parent.resolve() / path.name
    if start.parts[:2] != target.parts[:2]:
        return target.as_posix()
    return Path(os.path.relpath(target, start)).as_posix()


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else toml_value(name, Path())


def _comment(text: str) -> Iterator[str]:
    for line in textwrap.wrap(text, _WIDTH, break_long_words=False, break_on_hyphens=False):
        yield f"# {_printable(line)}"


def _printable(text: str) -> str:
    def escaped(code: int) -> str:
        return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"

    return "".join(letter if letter.isprintable() else escaped(ord(letter)) for letter in text)
