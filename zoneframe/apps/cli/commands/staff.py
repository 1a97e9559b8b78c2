"""`zoneframe staff`: how many units and officers the targets take."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import attrs
import typer

from zoneframe.apps.cli import terminal
from zoneframe.apps.cli.arguments import AsJson, Overrides, Plugins, StudyFile, open_study
from zoneframe.apps.cli.commands.evaluate import PlanFile
from zoneframe.apps.cli.tables import show
from zoneframe.wording import in_words

if TYPE_CHECKING:
    from zoneframe.report.text.table import Table
    from zoneframe.tasks.staff.findings import StaffingNeeds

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
    from zoneframe.api.staffing import FILES
    from zoneframe.formats.atomic import check_writable
    from zoneframe.formats.notes import Notes
    from zoneframe.inputs.plans import read_plan
    from zoneframe.report.staffing import sentences

    if out is not None:
        check_writable(out, FILES)
    loaded = open_study(study, plugins, overrides)
    notes = Notes()
    given = None if plan is None else read_plan(plan, loaded.city, loaded.audit.excluded, notes)
    with terminal.progress_bars() as progress:
        found = loaded.staff(given, progress=progress)
    found = attrs.evolve(found, warnings=(*notes.audit().warnings, *found.warnings))
    if out is not None:
        found.save(out)
    terminal.warn(found.warnings)
    if as_json:
        terminal.print_json(found.to_dict())
    else:
        _describe(found)
        if out is not None:
            terminal.say(f"\nWrote {in_words(FILES)} to {out}.")
    if obstacles := sentences.obstacles(found):
        terminal.fail(f"{sentences.headline(found)} ({found.status}). {obstacles[0]}")
        raise typer.Exit(3)


def _describe(found: "StaffingNeeds") -> None:
    from zoneframe.report.staffing import sentences, tables

    terminal.say(f"{sentences.headline(found)}.\n{sentences.lead(found)}\n")
    for build in (tables.need_table, tables.gain_table, tables.officer_table):
        show(_flat(build(found)))
    terminal.say(f"{sentences.relief_text(found)}\n{sentences.roster_text(found)}".strip())


def _flat(table: "Table") -> "Table":
    """The terminal has one row of headings, so a group's name goes above its first column."""
    above = [text for name, span in table.groups for text in [name, *[""] * (span - 1)]]
    header = [f"{group}\n{name}" for group, name in zip(above, table.header, strict=False)]
    return attrs.evolve(table, header=header or table.header)
