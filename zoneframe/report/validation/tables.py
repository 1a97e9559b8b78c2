"""A validation in words and tables, for the terminal and the page."""

import numpy as np

from zoneframe.report.text.table import Table
from zoneframe.tasks.validate.decisions import DESIGNS
from zoneframe.tasks.validate.findings import Accuracy, Backtest, Validation
from zoneframe.wording import MISSING, number, percent, score, signed_percent

CHECKS = {
    "backtests": "Forecasts",
    "leave_one_out": "Leave one out",
    "queues": "Waits and travel",
    "surrogate": "Surrogate",
    "decisions": "Past decisions",
}

_WORST_BEATS = 10
_ACCURACY = ("Beat error", "Beats covered", "Zone error", "Zones covered", "Bias")


def own_backtest(found: Validation) -> Backtest | None:
    """The study's way of forecasting, one period ahead."""
    return next((test for test in found.backtests if test.in_study and test.beats), None)


def label(found: Validation, test: Backtest) -> str:
    plain = not test.covariates and any(
        other.covariates and other.predictor == test.predictor for other in found.backtests
    )
    return test.predictor + (", no covariates" if plain else "")


def mean_changes(found: Validation) -> dict[str, float]:
    """For each design that always gave a plan, its mean change from the current plan."""
    changes: dict[str, list[float | None]] = {}
    for decision in found.decisions:
        changes.setdefault(decision.design, []).append(decision.change)
    return {name: float(np.mean(np.array(row))) for name, row in changes.items() if None not in row}


def backtest_table(found: Validation) -> Table:
    rows = [
        [
            label(found, test) + (" *" if test.in_study else ""),
            str(test.ahead),
            str(len(test.folds)) if test.failure is None else "failed",
            *_cells(test.beats, test.zones),
        ]
        for test in found.backtests
    ]
    note = (
        "* is how the study forecasts. Error is the mean absolute share of what was observed. "
        "Covered is the share of 90% intervals that held it."
    )
    return Table("Rolling backtests", ["Predictor", "Ahead", "Periods", *_ACCURACY], rows, note)


def fold_table(test: Backtest) -> Table:
    rows = [[fold.period, *_cells(fold.beats, fold.zones)] for fold in test.folds]
    return Table(f"{test.predictor}, period by period", ["Period", *_ACCURACY], rows)


def place_tables(test: Backtest) -> list[Table]:
    worst = sorted(test.by_beat.items(), key=lambda item: -(item[1].error or 0))[:_WORST_BEATS]
    return [
        Table(
            title,
            [noun, "Error", "Covered", "Bias"],
            [[name, *_cells(accuracy)] for name, accuracy in places],
        )
        for title, noun, places in (
            (f"{test.predictor}, by zone", "Zone", list(test.by_zone.items())),
            ("The beats that it missed most", "Beat", worst),
        )
    ]


def holdout_table(found: Validation) -> Table | None:
    check = found.leave_one_out
    if check is None:
        return None
    errors = {(cell.zone, cell.period): cell.error for cell in check.cells}
    rows = [
        [
            f"Zone {zone}",
            *(signed_percent(errors[zone, p]) for p in check.by_period),
            percent(overall, 1),
        ]
        for zone, overall in check.by_zone.items()
    ]
    means = [*check.by_period.values(), check.mean_error]
    rows.append(["Mean miss", *(percent(mean, 1) for mean in means)])
    return Table(
        f"Leave one out: modelled against observed {check.measure}",
        ["", *check.by_period, "Mean miss"],
        rows,
        "Each cell is modelled from the other zones and periods, later ones too. "
        "It is not a forecast.",
        total=True,
    )


def queue_table(found: Validation) -> Table:
    rows = [
        [
            f"Zone {row.zone}"
            if row.zone is not None
            else ("Citywide" if row.priority is None else f"Priority {row.priority}"),
            number(row.calls),
            number(row.units, 1),
            *(number(minutes, 2) for minutes in (row.observed_wait, row.modelled_wait)),
            *(number(minutes, 2) for minutes in (row.observed_travel, row.modelled_travel)),
        ]
        for row in found.queues
    ]
    header = [
        "",
        "Calls",
        "Units",
        "Logged wait",
        "Modelled wait",
        "Logged travel",
        "Modelled travel",
    ]
    note = (
        "Travel times are usually estimated from this same log, so agreement there is a weak "
        "test. An overloaded zone has no modelled wait."
    )
    return Table("Waits and travel, mean minutes", header, rows, note, total=True)


def decision_table(found: Validation) -> Table:
    rows = [
        [
            each.period,
            DESIGNS[each.design],
            number(each.moves) if each.moves is not None else each.status.replace("_", " "),
            number(each.transfers),
            *(MISSING if x is None else score(x) for x in (each.promised, each.realised)),
            MISSING if each.design == "current" else signed_percent(each.change),
        ]
        for each in found.decisions
    ]
    header = ["Scored on", "Designed for", "Moves", "Transfers", "Promised", "Realised", "Change"]
    note = (
        "Each plan saw only the periods before the one that it is scored on, except Hindsight, "
        "which shows what perfect knowledge would have given. Each keeps the units that it "
        "was designed with."
    )
    return Table(f"Past decisions: {found.objective}", header, rows, note, labels=2)


def _cells(*levels: Accuracy | None) -> list[str]:
    """The error and the coverage at each level, and then the bias at the first."""
    cells = []
    for level in levels:
        cells += [percent(level.error, 2), percent(level.coverage)] if level else [MISSING] * 2
    return [*cells, signed_percent(levels[0].bias if levels[0] else None)]
