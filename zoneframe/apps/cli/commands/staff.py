"""`zoneframe staff`: how many units and officers the targets take."""

from pathlib import Path
from typing import Annotated

import attrs
import typer

from zoneframe.apps.cli import terminal
from zoneframe.apps.cli.arguments import AsJson, Overrides, Plugins, StudyFile, open_study
from zoneframe.apps.cli.commands.evaluate import PlanFile
from zoneframe.apps.cli.findings import hand_over

Folder = Annotated[
    Path | None,
    typer.Option(
        "--out", metavar="DIR", help="Also write staff.html, staff.xlsx and staff.json here."
    ),
]


def command(
    study: StudyFile,
    plan: PlanFile = None,
    out: Folder = None,
    plugins: Plugins = None,
    overrides: Overrides = None,
    as_json: AsJson = False,
) -> None:
    """Find the fewest units and officers that meet the study's [targets].

    Exits with 3 if no number of units meets them in some zone.
    """
    from zoneframe.api.saving import refuse_inputs
    from zoneframe.api.staffing import FILES, staffing_files
    from zoneframe.formats.atomic import check_writable
    from zoneframe.formats.notes import Notes
    from zoneframe.inputs.plans.reader import read_plan
    from zoneframe.report.staffing import sentences, tables

    if out is not None:
        check_writable(out, FILES)
    loaded = open_study(study, plugins, overrides)
    if out is not None:
        refuse_inputs(loaded.audit, out, FILES)
    notes = Notes()
    given = None if plan is None else read_plan(plan, loaded, notes)
    with terminal.progress_bars() as progress:
        found = loaded.staff(given, progress=progress)
    found = attrs.evolve(found, warnings=(*notes.audit().warnings, *found.warnings))
    hand_over(found, tables.summary(found), lambda: staffing_files(found), out, as_json=as_json)
    if obstacles := sentences.obstacles(found):
        terminal.fail(f"{sentences.headline(found)} ({found.status}). {obstacles[0]}")
        raise typer.Exit(3)
