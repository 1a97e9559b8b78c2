"""`zoneframe validate`: how far a study can be trusted on its city."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from zoneframe.api.study import split
from zoneframe.apps.cli import terminal
from zoneframe.apps.cli.arguments import AsJson, Overrides, Plugins, StudyFile, open_study
from zoneframe.apps.cli.tables import show

if TYPE_CHECKING:
    from zoneframe.tasks.validate.findings import Validation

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
    from zoneframe.formats.atomic import check_writable, write_files
    from zoneframe.formats.json_text import json_text
    from zoneframe.tasks.validate.checks import validate

    if out is not None:
        check_writable(out, ["validate.html", "validate.json"])
    loaded = open_study(study, plugins, overrides)
    with terminal.progress_bars() as progress:
        found = validate(*split(loaded), decisions, progress)
    terminal.warn(found.warnings)
    if out is not None:
        from zoneframe.report.validation.page import validation_html

        page = validation_html(found, loaded.name)
        write_files(out, {"validate.html": page, "validate.json": json_text(found.to_dict())})
    if as_json:
        terminal.print_json(found.to_dict())
        return
    _describe(found)
    if out is not None:
        terminal.say(f"\nWrote validate.html and validate.json to {out}.")


def _describe(found: "Validation") -> None:
    from zoneframe.report.validation import tables
    from zoneframe.report.validation.verdicts import verdicts

    builders = (
        tables.backtest_table,
        tables.holdout_table,
        tables.queue_table,
        tables.decision_table,
    )
    for table in (build(found) for build in builders):
        if table is not None and table.rows:
            show(table)
            terminal.say(f"{table.note}\n")
    for check, verdict in verdicts(found).items():
        terminal.say(f"{tables.CHECKS[check]}: {verdict}")
