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
    from zoneframe.wording import count, in_words

    if result.plans:
        _tell_decision(result)
        _tell_context(result)
    folder = written[-1].parent
    names = [path.name for path in written if path.parent == folder]
    figures = [count(len(written) - len(names), "figure")] if len(names) < len(written) else []
    terminal.say(f"Wrote {in_words([*names, *figures])} to {folder}.")
    terminal.say(f"Open {folder / 'report.html'} to read the report.")


def _tell_decision(result: Result) -> None:
    """What changes, what that does, and what it makes worse."""
    from zoneframe.model.results.headlines import is_overloaded
    from zoneframe.report.text import decision
    from zoneframe.report.text.moves import what_changes
    from zoneframe.report.text.opening.figures import harm_of, main_table

    best = result.plans[0]
    terminal.say(" ".join([f"{decision.headline(result)}.", *decision.upheavals(result)]))
    for change in what_changes(best):
        terminal.say(f"  {change}")
    terminal.say()
    show(main_table(result))
    if is_overloaded(best):
        terminal.say(f"{decision.overload_notice(best)}\n")
    if harm := harm_of(result):
        terminal.say("\n\n".join([harm.text, *harm.rules]) + "\n")


def _tell_context(result: Result) -> None:
    """Where the gain comes from, the other options, and how far all this can be trusted."""
    from zoneframe.report.calibration import sentences as street
    from zoneframe.report.calibration.tables import agreement_table
    from zoneframe.report.text import decision
    from zoneframe.report.text.alternatives import aim
    from zoneframe.report.text.opening import gains, trade_off
    from zoneframe.report.text.proof import what_was_proved

    sources = [
        decision.zone_count_caveat(result),
        *gains.borders_and_units(result),
        *gains.units_alone(result),
        *gains.joint_design(result),
    ]
    for sentences in (sources, trade_off.the_choice(result)):
        if any(sentences):
            terminal.say("\n".join(filter(None, sentences)) + "\n")
    show(agreement_table(result.calibration))
    best = result.plans[0]
    doubts = [
        *street.about_the_fit(result.calibration)[:2],  # the report has the fit in full
        *street.about_the_change(best),
        *street.about_lending(best, result.current),
    ]
    if doubts:
        terminal.say("\n".join(doubts) + "\n")
    terminal.say(aim(result))
    terminal.say(f"Status: {result.status}. {what_was_proved(result)}")
