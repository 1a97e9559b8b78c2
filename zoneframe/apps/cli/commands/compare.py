"""`zoneframe compare`: what changed after a plan was adopted."""

import datetime as dt
from pathlib import Path
from typing import Annotated

import attrs
import typer

from zoneframe.api.study import split
from zoneframe.apps.cli.arguments import AsJson, Out, Overrides, Plugins, StudyFile, open_study
from zoneframe.apps.cli.findings import hand_over
from zoneframe.errors import InputError

NewPlan = Annotated[
    Path, typer.Option("--plan", metavar="FILE", help="The plan that replaced the study's own.")
]
Date = Annotated[
    str, typer.Option("--date", metavar="DATE", help="Its first day in force, such as 2019-03-17.")
]


def command(
    study: StudyFile,
    plan: NewPlan,
    date: Date,
    out: Out,
    plugins: Plugins = None,
    overrides: Overrides = None,
    as_json: AsJson = False,
) -> None:
    """Compare workload and response before and after a change of plan."""
    from zoneframe.formats.atomic import check_writable
    from zoneframe.formats.json_text import json_text
    from zoneframe.formats.notes import Notes
    from zoneframe.inputs.plans.reader import read_plan
    from zoneframe.report.comparison.page import comparison_html
    from zoneframe.report.comparison.tables import summary
    from zoneframe.tasks.compare.comparison import compare

    first_day = _parse(date)
    check_writable(out, ["compare.html", "compare.json"])
    loaded = open_study(study, plugins, overrides)
    notes = Notes()
    found = compare(*split(loaded), read_plan(plan, loaded, notes), first_day)
    found = attrs.evolve(found, warnings=(*notes.audit().warnings, *found.warnings))
    files = {
        "compare.html": comparison_html(found, loaded.name, loaded.audit),
        "compare.json": json_text(found.to_dict()),
    }
    hand_over(found, summary(found), lambda: files, out, as_json=as_json)


def _parse(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text.strip())
    except ValueError as error:
        raise InputError(
            f'--date is "{text}"; expected a day as year-month-day. Write it like 2019-03-17.'
        ) from error
