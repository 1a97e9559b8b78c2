"""The `zoneframe` command."""

import importlib
import os
import sys

import typer

from zoneframe.apps.cli.terminal import fail
from zoneframe.errors import InputError

COMMANDS = (
    "demo", "init", "check", "predict", "evaluate", "run", "staff", "validate", "compare", "serve",
    "plugins", "new-plugin", "schema",
)  # fmt: skip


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


def build_app() -> typer.Typer:
    app = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_root)
    for name in COMMANDS:
        module = importlib.import_module(f"zoneframe.apps.cli.commands.{name.replace('-', '_')}")
        app.command(name)(module.command)
    return app


def main() -> None:
    """Exit 0: done. Exit 2: bad input. Exit 3: no plan."""
    try:
        build_app()(prog_name="zoneframe")
    except InputError as error:
        if os.environ.get("ZONEFRAME_TRACEBACK"):
            raise
        fail(str(error))
        sys.exit(2)
