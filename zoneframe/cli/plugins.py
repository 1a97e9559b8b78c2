"""`zoneframe plugins`: what a study can name."""

import json

import attrs

from zoneframe.cli import terminal
from zoneframe.cli.arguments import AsJson, Plugins
from zoneframe.hooks import KINDS
from zoneframe.options import Option, options_of
from zoneframe.registry import Entry, Registry


def command(plugins: Plugins = None, as_json: AsJson = False) -> None:
    """List the installed plugins, with their origin, summary and options."""
    registry = Registry.discover(plugins or ())
    terminal.warn(registry.warnings)
    by_kind = {kind: registry.entries(kind) for kind in KINDS}
    if as_json:
        terminal.print_json({kind: [e.name for e in entries] for kind, entries in by_kind.items()})
        return
    for kind, entries in by_kind.items():
        title = "[[constraint]]" if kind == "constraint" else f"[{kind}]"
        terminal.print_table(title, ["use", "origin", "summary", "options"], map(_row, entries))


def _row(entry: Entry) -> list[str]:
    name = f"{entry.name} (default)" if entry.name == KINDS[entry.kind].default else entry.name
    return [name, entry.origin, entry.summary, "\n".join(map(_shown, options_of(entry.cls)))]


def _shown(option: Option) -> str:
    if option.default is attrs.NOTHING:
        return f"{option.name} (required)"
    if isinstance(option.default, str | int | float):
        return f"{option.name} = {json.dumps(option.default, ensure_ascii=False)}"
    return option.name
