"""Fills the references of the study file and the commands from the code.

Run it after changing a key, a flag or its help. A test checks that the pages are current.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, get_args

import attrs
import typer

import zoneframe as zf
from zoneframe.apps.cli.app import build_app
from zoneframe.apps.cli.catalogue import GROUPS
from zoneframe.formats.tables.source import TableFile
from zoneframe.inputs.method import OPTION_TABLES, SHARED_KEYS
from zoneframe.inputs.study_data import InputTables
from zoneframe.plugin.defaults import DEFAULTS
from zoneframe.plugin.hooks import KINDS
from zoneframe.plugin.options import Option, is_literal, options_of

HERE = Path(__file__).parent
MARK = "<!-- generate.py writes the rest of this page. -->"
SHARED_FLAGS = ("--plugin", "--set", "--json")
_LIKE = {
    "areas": ("beats", "the keys"),
    "calls": ("demand", "the keys from `path` to `year_first`"),
}


def pages() -> dict[Path, str]:
    """What each page should hold."""
    sections = {HERE / "study-file.md": _tables, HERE / "commands.md": _commands}
    return {
        path: "\n\n".join(
            [path.read_text(encoding="utf-8").partition(MARK)[0] + MARK, *filter(None, section())]
        )
        + "\n"
        for path, section in sections.items()
    }


def _tables() -> Iterator[str]:
    shared = options_of(TableFile)
    classes = {table.name: _class_in(table.type) for table in options_of(InputTables)}
    shared += [key for key in options_of(classes["underlay"]) if key.name == "crs"]
    yield from ("## Any table that names a file", _keys(shared))
    for table in options_of(InputTables):
        like = _LIKE.get(table.name)
        listed = [*shared, *(options_of(classes[like[0]]) if like else ())]
        own = [key for key in options_of(classes[table.name]) if key not in listed]
        yield f"## `[[{table.name}]]`" if table.default == () else f"## `[{table.name}]`"
        yield f"{table.help} It also takes {like[1]} of `[{like[0]}]`." if like else table.help
        yield _keys(own)
    for kind in KINDS:
        yield "## `[[constraint]]`" if kind == "constraint" else f"## `[{kind}]`"
        yield f"The default is `{DEFAULTS[kind]}`." if kind in DEFAULTS else ""
        yield _keys(options_of(SHARED_KEYS[kind])) if kind in SHARED_KEYS else ""
        for entry in zf.Registry.discover().entries(kind):
            if entry.cls.__module__.startswith("zoneframe_plugins."):
                yield from (f"**`{entry.name}`**: {entry.summary}", _keys(options_of(entry.cls)))
    for name, (_, cls) in OPTION_TABLES.items():
        yield from (f"## `[{name}]`", _keys(options_of(cls)))
    yield from ("## `[[roster.pattern]]`", _keys(options_of(zf.Pattern)))


def _class_in(kind: Any) -> Any:
    return next(filter(attrs.has, [kind, *get_args(kind)]))


def _keys(options: list[Option]) -> str:
    lines = []
    for option in options:
        notes = []
        for kind in filter(is_literal, [option.type, *get_args(option.type)]):
            others = [each for each in get_args(kind) if each != option.default]
            notes.append(", ".join(f"`{json.dumps(each)}`" for each in others))
        if option.default is attrs.NOTHING:
            notes.append("required")
        elif isinstance(option.default, str | int | float):
            notes.append(f"default `{json.dumps(option.default)}`")
        remark = f" ({', '.join(notes)})" if notes else ""
        lines.append(f"- `{option.name}`{remark}: {' '.join(option.help.split())}")
    return "\n".join(lines)


def _commands() -> Iterator[str]:
    root: Any = typer.main.get_command(build_app())
    for group, blurbs in GROUPS.items():
        yield f"## {group}"
        for name, blurb in blurbs.items():
            yield from (f"### `{name}`", blurb.summary)
            yield f"```console\n$ zoneframe {name} {blurb.example}\n```"
            yield _flags(root.commands[name].params)


def _flags(parameters: list[Any]) -> str:
    lines, shared = [], []
    for each in parameters:
        flag = each.opts[0]
        if flag in SHARED_FLAGS:
            shared.append(f"`{flag}`")
        elif flag.startswith("-"):
            words = [" / ".join([*each.opts, *each.secondary_opts]), each.metavar]
            lines.append(f"- `{' '.join(filter(None, words))}`: {each.help}")
        elif each.metavar != "STUDY":
            lines.append(f"- `{each.metavar or flag.upper()}`: {each.help}")
    return "\n".join([*lines, *([f"- Also {', '.join(shared)}."] if shared else [])])


if __name__ == "__main__":
    for page, text in pages().items():
        page.write_text(text, encoding="utf-8", newline="\n")
