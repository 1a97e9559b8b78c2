"""`zoneframe run`: the whole study."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from zoneframe.api.study import Study
from zoneframe.apps.cli import terminal
from zoneframe.apps.cli.arguments import (
    AsJson,
    Out,
    Overrides,
    Plugins,
    Scheduler,
    StudyFile,
    open_study,
)
from zoneframe.apps.cli.street import show_calibration, show_doubts
from zoneframe.apps.cli.tables import show
from zoneframe.model.results.result import Result

Formats = Annotated[
    list[str] | None,
    typer.Option(
        "--format",
        metavar="KIND",
        help="Also write figures (svg, png), tables (xlsx) or plans (gpkg). May be repeated.",
    ),
]


def command(
    study: StudyFile,
    out: Out,
    formats: Formats = None,
    plugins: Plugins = None,
    overrides: Overrides = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Search for better plans, and write the result, the best plan and a report."""
    run_study(open_study(study, plugins, overrides), out, formats or (), as_json, scheduler)


def run_study(
    study: Study,
    out: Path,
    formats: Sequence[str] = (),
    as_json: bool = False,
    scheduler: str | None = None,
) -> None:
    """Run, save and sum up. Exits with 3 if there is no plan."""
    from zoneframe.api import saving
    from zoneframe.report.text import decision

    saving.check_destination(study, out, formats)
    with terminal.progress_bars() as progress:
        result = study.run(progress=progress, scheduler=scheduler)
        progress("Writing the report", 0, 1)
        written = saving.save_result(result, out, formats)
    terminal.warn(result.warnings)
    folder = written[-1].parent
    if folder != out:
        terminal.note(f"The earlier plan in {out} is kept. This run's files are in {folder}.")
    if as_json:
        terminal.say(written[-1].read_text(encoding="utf-8").rstrip())
    else:
        _sum_up(result, written)
    if not result.plans:
        terminal.fail(f"{decision.headline(result)} ({result.status}). {decision.no_plan(result)}")
        raise typer.Exit(3)


def _sum_up(result: Result, written: list[Path]) -> None:
    from zoneframe.report.text import decision
    from zoneframe.report.text.alternatives import candidate_table
    from zoneframe.report.text.moves import routes
    from zoneframe.report.text.proof import what_was_proved
    from zoneframe.wording import count, in_words

    if result.plans:
        terminal.say(f"{decision.headline(result)}.")
        for route in routes(result.plans[0]):
            terminal.say(f"  {route}")
        terminal.say(f"{decision.lead(result)}\n{decision.aim(result)}\n")
        show(candidate_table(result))
        show_calibration(result.calibration)
        show_doubts(result.plans[0], result.current)
        terminal.say(f"Status: {result.status}. {what_was_proved(result)}")
    folder = written[-1].parent
    names = [path.name for path in written if path.parent == folder]
    figures = [count(len(written) - len(names), "figure")] if len(names) < len(written) else []
    terminal.say(f"Wrote {in_words([*names, *figures])} to {folder}.")
    terminal.say(f"Open {folder / 'report.html'} to read the report.")
