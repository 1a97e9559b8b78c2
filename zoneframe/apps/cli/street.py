"""Prints how the model compares with the street."""

from zoneframe.apps.cli import terminal
from zoneframe.apps.cli.tables import show
from zoneframe.model.results.calibration import Calibration
from zoneframe.model.results.result import ScoredPlan


def show_calibration(calibration: Calibration | None) -> None:
    """Nothing for a study that observed nothing and keeps the paper's patrol."""
    if calibration is None or not calibration.has_news:
        return
    from zoneframe.report.calibration import sentences, tables

    show(tables.agreement_table(calibration))
    show(tables.parameter_table(calibration))
    if texts := sentences.about_the_fit(calibration):
        terminal.say(" ".join(texts) + "\n")


def show_doubts(plan: ScoredPlan, today: ScoredPlan | None = None) -> None:
    """The range of a plan's changes, and what lending units would do to it."""
    from zoneframe.report.calibration import sentences, tables

    show(tables.change_table(plan))
    if texts := [*sentences.about_the_change(plan), *sentences.about_lending(plan, today)]:
        terminal.say(" ".join(texts) + "\n")
