"""`zoneframe evaluate`: score one plan."""

from pathlib import Path
from typing import Annotated

import typer

from zoneframe.api.study import Study
from zoneframe.apps.cli import terminal
from zoneframe.apps.cli.arguments import AsJson, Overrides, Plugins, StudyFile, open_study
from zoneframe.apps.cli.street import show_calibration, show_doubts
from zoneframe.apps.cli.tables import show
from zoneframe.errors import listing
from zoneframe.model.results.result import ScoredPlan

PlanFile = Annotated[
    Path | None,
    typer.Option(
        "--plan",
        metavar="FILE",
        help="A table of beat and zone, a result.json or a plan.geojson. Default: today's plan.",
    ),
]


def command(
    study: StudyFile,
    plan: PlanFile = None,
    plugins: Plugins = None,
    overrides: Overrides = None,
    as_json: AsJson = False,
) -> None:
    """Score the current plan, or a given one."""
    from zoneframe.formats.notes import Notes
    from zoneframe.inputs.plans.reader import read_plan
    from zoneframe.model.results.headlines import is_overloaded, warnings_of
    from zoneframe.outputs.calibration_json import calibration_dict
    from zoneframe.report.text.decision import overload_notice

    loaded = open_study(study, plugins, overrides)
    notes = Notes()
    given = None if plan is None else read_plan(plan, loaded, notes)
    scored = loaded.evaluate(given)
    known = {*loaded.problem.zone_ids, *(loaded.current or {}).values()}
    if loaded.current and (new := [zone for zone in scored.zones if zone not in known]):
        notes.warn(f"The plan has zone {listing(new)}, which today's plan does not. Is that meant?")
    if is_overloaded(scored):
        notes.warn(overload_notice(scored))
    terminal.warn(
        [
            *warnings_of(loaded.audit, loaded.forecast, scored),
            *loaded.calibration.warnings,
            *notes.audit().warnings,
        ]
    )
    if as_json:
        calibration = calibration_dict(loaded.calibration)
        terminal.print_json(
            scored.to_dict() | ({"calibration": calibration} if calibration else {})
        )
    else:
        _describe(loaded, scored)


def _describe(study: Study, plan: ScoredPlan) -> None:
    from zoneframe.model.results.headlines import differs_from_today, headlines
    from zoneframe.report.text import levels, tables
    from zoneframe.report.text.moves import what_changes
    from zoneframe.report.text.opening.figures import figure_table
    from zoneframe.wording import change, count, score

    period = plan.demand.period
    title = f"Zones, on {'forecast' if study.forecast else 'observed'} demand"
    show(
        tables.zone_table(
            plan, title + ("" if period == "observed" else f" for {period}"), brief=True
        )
    )
    show(levels.drawn_beat_table(plan, "Beats"))
    show(tables.shift_table(plan, "Shifts"))
    show(tables.citywide_table(None, plan))
    show(tables.move_table(plan))
    show(levels.transfer_table(plan))
    line = f"{study.registry.name_of(study.objective)}: {score(plan.objective)}"
    if differs_from_today(plan):
        show(figure_table(headlines(plan)))
        if plan.drawing is not None and plan.drawing.moves:
            terminal.say(what_changes(plan)[0])
        today = study.evaluate().objective
        line += f" after {count(len(plan.moves), 'move')}" * bool(plan.moves)
        line += f". Today's plan: {score(today)}."
        if (difference := change(today, plan.objective)).endswith("%"):
            line += f" Change: {difference}."
    terminal.say(line)
    for violation in plan.violations:
        terminal.say(f"Breaks a rule: {violation}")
    if not plan.violations:
        terminal.say("The plan obeys every rule.")
    show_calibration(study.calibration)
    show_doubts(plan)
