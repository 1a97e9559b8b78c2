"""`zoneframe demo`: a whole study on a synthetic city."""

from typing import Annotated

import typer

from zoneframe.api.loading import load
from zoneframe.apps.cli import terminal
from zoneframe.apps.cli.arguments import Out
from zoneframe.apps.cli.commands.run import run_study
from zoneframe.apps.demo import write_demo
from zoneframe.plugin.defaults import DEFAULTS
from zoneframe.plugin.named import named
from zoneframe.plugin.registry import Registry, plugin
from zoneframe.runtime.preparing import prepare


def command(
    out: Out,
    seed: Annotated[int, typer.Option(min=0, help="Another seed draws another city.")] = 0,
) -> None:
    """Write a synthetic city, its dispatch log and its study, and run the study."""
    terminal.note("Making up a city and four years of calls...")
    for kind in ("evaluator", "search"):
        prepare(named(Registry.discover(), kind, plugin(kind, DEFAULTS[kind])))
    study = write_demo(out, seed)
    terminal.say(f"The city is synthetic: its map and its calls are made up. Its study is {study}.")
    run_study(load(study), out)
