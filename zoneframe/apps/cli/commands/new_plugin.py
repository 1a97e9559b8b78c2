"""`zoneframe new-plugin`: a plugin package to start from."""

from typing import Annotated

import typer

from zoneframe.apps.cli import terminal
from zoneframe.apps.cli.arguments import Out
from zoneframe.apps.scaffold import Package
from zoneframe.formats.shell import command_line
from zoneframe.plugin.hooks import KINDS
from zoneframe.plugin.registry import Registry


def command(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"One of: {', '.join(KINDS)}.")],
    name: Annotated[str, typer.Argument(metavar="NAME", help="What a study file will call it.")],
    out: Out,
) -> None:
    """Write an installable package with a small working plugin and its conformance test."""
    package = Package(kind, name)
    paths = package.write(out, Registry.discover())
    terminal.say(f"Wrote {package.distribution}:")
    for path in paths:
        terminal.say(f"  {path}")
    terminal.say("Install it and check it:")
    # pip would look a bare folder name up on PyPI.
    terminal.say("  " + command_line("pip", "install", "--editable", out.absolute()))
    terminal.say(f"  zoneframe plugins --check {name}")
