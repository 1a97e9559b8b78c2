"""`zoneframe validate`: how far a study can be trusted on its city."""

from pathlib import Path
from typing import Annotated

import typer

from zoneframe.api.study import split
from zoneframe.apps.cli import terminal
from zoneframe.apps.cli.arguments import AsJson, Overrides, Plugins, StudyFile, open_study
from zoneframe.apps.cli.findings import hand_over

Folder = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="Also write validate.html and validate.json here."),
]
Decisions = Annotated[
    int,
    typer.Option(
        min=0, metavar="N", help="Past periods to design plans for. Each takes five searches."
    ),
]


def command(
    study: StudyFile,
    out: Folder = None,
    decisions: Decisions = 2,
    plugins: Plugins = None,
    overrides: Overrides = None,
    as_json: AsJson = False,
) -> None:
    """Backtest the forecasts, the model and the decision on the study's own past."""
    from zoneframe.formats.atomic import check_writable
    from zoneframe.formats.json_text import json_text
    from zoneframe.report.validation.verdicts import summary
    from zoneframe.tasks.validate.checks import validate

    if out is not None:
        check_writable(out, ["validate.html", "validate.json"])
    loaded = open_study(study, plugins, overrides)
    with terminal.progress_bars() as progress:
        found = validate(*split(loaded), decisions, progress)

    def files() -> dict[str, str]:
        from zoneframe.report.validation.page import validation_html

        page = validation_html(found, loaded.name)
        return {"validate.html": page, "validate.json": json_text(found.to_dict())}

    hand_over(found, summary(found), files, out, as_json=as_json)
