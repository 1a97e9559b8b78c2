"""The `zoneframe` command."""

import atexit
import gc
import importlib
import os
import sys
from collections.abc import Iterable

import typer

from zoneframe.apps.cli.catalogue import COMMANDS
from zoneframe.apps.cli.help_pages import Command, Overview
from zoneframe.apps.cli.terminal import fail
from zoneframe.errors import InputError


def _version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"zoneframe {version('zoneframe')}")
        raise typer.Exit


def _root(
    version: bool = typer.Option(
        False, "--version", callback=_version, is_eager=True, help="Show the version."
    ),
) -> None:
    """Redraw police patrol zones: forecast calls, model the queue, find the best few moves."""


def build_app(names: Iterable[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        cls=Overview,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_root)
    for name in names:
        module = importlib.import_module(f"zoneframe.apps.cli.commands.{name.replace('-', '_')}")
        app.command(name, cls=Command, short_help=COMMANDS[name].summary)(module.command)
    return app


def main() -> None:
    """Exit 0: done. Exit 2: bad input. Exit 3: no plan."""
    # Most objects are the libraries' own, and last until the end. Looking through them for
    # garbage, as they load and again at exit, would be a sixth of a short command.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    asked = [name for name in sys.argv[1:2] if name in COMMANDS]
    try:
        build_app(asked or COMMANDS)(prog_name="zoneframe")
    except InputError as error:
        if os.environ.get("ZONEFRAME_TRACEBACK"):
            raise
        fail(str(error))
        sys.exit(2)
