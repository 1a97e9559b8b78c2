"""`zoneframe plugins`: what a study can name, and whether a plugin keeps the rules."""

import json
from typing import Annotated, Any

import attrs
import typer

from zoneframe.apps.cli import terminal
from zoneframe.apps.cli.arguments import AsJson, Plugins
from zoneframe.errors import InputError, PluginError, suggest
from zoneframe.inputs.overrides import parse_override
from zoneframe.plugin.defaults import DEFAULTS
from zoneframe.plugin.hooks import KINDS
from zoneframe.plugin.options import Option, options_of
from zoneframe.plugin.registry import Entry, Registry

Check = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="Run the conformance kit on a plugin: NAME or KIND:NAME."),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="An option for --check. May be repeated."),
]


def command(
    check: Check = None, settings: Settings = None, plugins: Plugins = None, as_json: AsJson = False
) -> None:
    """List the installed plugins with their origin, summary and options, or check one."""
    if settings and check is None:
        raise InputError("--set gives options to the plugin under --check. Add --check NAME.")
    registry = Registry.discover(plugins or ())
    terminal.warn(registry.warnings)
    if check is None:
        _list(registry, as_json)
    else:
        _check(registry, check, settings or [], as_json)


def _list(registry: Registry, as_json: bool) -> None:
    by_kind = {kind: registry.entries(kind) for kind in KINDS}
    if as_json:
        terminal.print_json({kind: [e.name for e in entries] for kind, entries in by_kind.items()})
        return
    for kind, entries in by_kind.items():
        title = "[[constraint]]" if kind == "constraint" else f"[{kind}]"
        terminal.print_table(title, ["use", "origin", "summary", "options"], map(_row, entries))


def _row(entry: Entry) -> list[str]:
    name = f"{entry.name} (default)" if entry.name == DEFAULTS.get(entry.kind) else entry.name
    return [name, entry.origin, entry.summary, "\n".join(map(_shown, options_of(entry.cls)))]


def _shown(option: Option) -> str:
    if option.default is attrs.NOTHING:
        return f"{option.name} (required)"
    if isinstance(option.default, str | int | float):
        return f"{option.name} = {json.dumps(option.default, ensure_ascii=False)}"
    return option.name


def _check(registry: Registry, name: str, settings: list[str], as_json: bool) -> None:
    from zoneframe.testing.running import outcomes, suite_for

    entries = _named(registry, name)
    suites = [suite_for(entry, _options(entry, settings), registry) for entry in entries]
    say = terminal.note if as_json else terminal.say
    report: dict[str, dict[str, str | None]] = {entry.kind: {} for entry in entries}
    for entry, suite in zip(entries, suites, strict=True):
        say(f'{entry.kind} "{entry.name}" from {entry.origin}')
        for title, message in outcomes(suite):
            report[entry.kind][title] = message
            say(f"  ok      {title}" if message is None else f"  FAILED  {title}")
    if as_json:
        terminal.print_json(report)
    results = [result for checks in report.values() for result in checks.items()]
    if failed := [f"- {title}: {message}" for title, message in results if message is not None]:
        raise PluginError("\n".join([f"{len(failed)} of {len(results)} checks failed.", *failed]))
    say(f"All {len(results)} checks passed.")


def _named(registry: Registry, name: str) -> list[Entry]:
    """A bare name means every kind that has it."""
    entries = [entry for kind in KINDS for entry in registry.entries(kind)]
    found = [entry for entry in entries if name in (entry.name, f"{entry.kind}:{entry.name}")]
    if not found:
        raise InputError(f'there is no plugin "{name}". {suggest(name, [e.name for e in entries])}')
    return found


def _options(entry: Entry, settings: list[str]) -> dict[str, Any] | None:
    """A key that is spelt as for a study, like `objective.weight`, is for that kind alone."""
    options = {}
    for text in settings:
        if "=" not in text:
            raise InputError(f'--set {text}: expected KEY=VALUE, such as "limit=2".')
        key, value = parse_override(text)
        table, _, rest = key.partition(".")
        if table not in KINDS:
            options[key] = value
        elif table == entry.kind:
            options[rest.removeprefix(f"{entry.name}.")] = value
    return options or None
