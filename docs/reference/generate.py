"""An MkDocs hook that fills the reference pages from the code."""

import json
from collections.abc import Iterator
from typing import Any, get_args

import attrs
import typer
from mkdocs.structure.files import File

import zoneframe as zf
import zoneframe.testing
import zoneframe.toolkit
from zoneframe.apps.cli.app import build_app
from zoneframe.inputs.method import SHARED_KEYS
from zoneframe.inputs.schema import study_schema
from zoneframe.inputs.study_data import InputTables
from zoneframe.plugin.defaults import DEFAULTS
from zoneframe.plugin.hooks import KINDS
from zoneframe.plugin.options import describe, options_of


def on_files(files: Any, config: Any) -> Any:
    schema = json.dumps(study_schema(zf.Registry.discover()), indent=1)
    files.append(File.generated(config, "study.schema.json", content=schema))
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    for section in (tables, commands, names):
        marker = f"<!-- {section.__name__} -->"
        if marker in markdown:
            markdown = markdown.replace(marker, "\n\n".join(section()))
    return markdown


def tables() -> Iterator[str]:
    for table in options_of(InputTables):
        kinds = [table.type, *get_args(table.type)]
        title = f"[[{table.name}]]" if table.default == () else f"[{table.name}]"
        yield from (f"## `{title}`", table.help, _keys(next(filter(attrs.has, kinds))))
    registry = zf.Registry.discover()
    for kind in KINDS:
        yield "## `[[constraint]]`" if kind == "constraint" else f"## `[{kind}]`"
        yield "`use` names the plugin." + (
            f" The default is `{DEFAULTS[kind]}`." if kind in DEFAULTS else ""
        )
        if kind in SHARED_KEYS:
            yield _keys(SHARED_KEYS[kind])
        for entry in registry.entries(kind):
            if entry.cls.__module__.startswith("zoneframe_plugins."):
                yield from (f"### `{entry.name}`", entry.summary, _keys(entry.cls))
    yield from ("## `[run]`", _keys(zf.RunOptions))


def commands() -> Iterator[str]:
    root: Any = typer.main.get_command(build_app())
    for name, command in root.commands.items():
        context = command.context_class(command, info_name=f"zoneframe {name}", terminal_width=90)
        yield f"## `{name}`\n\n```text\n{command.get_help(context)}\n```"


def names() -> Iterator[str]:
    for module in (zf, zoneframe.toolkit, zoneframe.testing):
        yield f"## `{module.__name__}`"
        for name in module.__all__:
            yield f"::: {module.__name__}.{name}\n    options:\n      heading_level: 3"


def _keys(cls: type) -> str:
    rows = []
    for option in options_of(cls):
        plain = isinstance(option.default, str | int | float)
        default = f"`{json.dumps(option.default)}`" if plain else ""
        default = "required" if option.default is attrs.NOTHING else default
        cells = f"`{option.name}`", describe(option.type), default, option.help
        rows.append("| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |")
    return "\n".join(
        ["| key | value | default | meaning |", "|---|---|---|---|", *rows] if rows else []
    )
