"""The arguments that commands share."""

from pathlib import Path
from typing import Annotated

import typer

from zoneframe.api.loading import load
from zoneframe.api.study import Study
from zoneframe.inputs.overrides import parse_override

StudyFile = Annotated[Path, typer.Argument(metavar="STUDY", help="The study's TOML file.")]
Plugins = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE", help="A Python file with plugins. May be repeated."),
]
Overrides = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="TABLE.KEY=VALUE", help="Replace a value of the study. May be repeated."
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else, to stdout.")]
Out = Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder to write to.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Send work to this Dask scheduler.")
]


def open_study(path: Path, plugins: list[Path] | None, overrides: list[str] | None) -> Study:
    return load(path, plugins=plugins or (), overrides=dict(map(parse_override, overrides or ())))
