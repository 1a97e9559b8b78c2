"""What each check of a validation comes to, in a sentence or two."""

from collections.abc import Iterator

from zoneframe.report.text.table import Table
from zoneframe.report.validation import tables
from zoneframe.report.validation.tables import (
    CHECKS,
    label,
    mean_changes,
    own_backtest,
)
from zoneframe.tasks.validate.decisions import DESIGNS
from zoneframe.tasks.validate.findings import Backtest, Validation
from zoneframe.wording import count, in_words, is_penalty, number, percent

_LEAST_COVERAGE, _MOST_COVERAGE = 0.8, 0.97
_ENOUGH_FORECASTS = 30  # with fewer, right intervals often all hold
_WAIT_FACTOR = 1.5
_GOOD_FIT = 0.9


def summary(found: Validation) -> Iterator[str | Table | None]:
    """What the terminal shows."""
    yield from (tables.backtest_table(found), tables.holdout_table(found))
    yield from (tables.queue_table(found), tables.decision_table(found))
    yield from (f"{CHECKS[check]}: {verdict}" for check, verdict in verdicts(found).items())


def verdicts(found: Validation) -> dict[str, str]:
    """By the name of the check. One that was left out says why."""
    writers = _forecasts, _holdout, _queues, _surrogate, _decisions
    return {
        name: f"Not checked. {found.skipped[name]}" if name in found.skipped else write(found)
        for name, write in zip(CHECKS, writers, strict=True)
    }


def _forecasts(found: Validation) -> str:
    own = own_backtest(found)
    if own is None or own.beats is None:
        return "The study's own predictor failed on the past."
    text = (
        f"Over {count(len(own.folds), 'period')}, {own.predictor} missed a beat by "
        f"{percent(own.beats.error, 2)} on average, and {percent(own.beats.coverage)} of its "
        "90% intervals held."
    )
    if (own.beats.coverage or 0) < _LEAST_COVERAGE:
        text += " They were too narrow, so a run's ranges and chances are too confident."
    elif (own.beats.coverage or 0) > _MOST_COVERAGE and own.beats.forecasts >= _ENOUGH_FORECASTS:
        text += " They were wider than needed, so a run's ranges are cautious."
    rivals = [test for test in found.backtests if test.ahead == own.ahead and test.beats]
    best = min(rivals, key=_error)
    if _error(best) < _error(own):
        text += f" The least error was {percent(_error(best), 2)}, by {label(found, best)}."
    else:
        text += " No installed predictor did better."
    plain = [test for test in rivals if test.predictor == own.predictor and not test.covariates]
    if own.covariates and plain:
        verb = "helped" if _error(own) < _error(plain[0]) else "did not help"
        text += (
            f" Covariates {verb}: the error was {percent(_error(own), 2)} with them and "
            f"{percent(_error(plain[0]), 2)} without."
        )
    return text


def _holdout(found: Validation) -> str:
    check = found.leave_one_out
    assert check is not None
    return (
        f"Modelled from all other zones and periods, a zone's {check.measure} in a period were off "
        f"by {percent(check.mean_error, 1)} on average and {percent(check.largest_error, 1)} at "
        "most. This uses later periods, so it says nothing about forecasts."
    )


def _queues(found: Validation) -> str:
    city = found.queues[-1]
    parts = [
        f"{name} is {number(modelled, 2)} minutes against {number(logged, 2)} in the log"
        for name, modelled, logged in (
            ("wait", city.modelled_wait, city.observed_wait),
            ("travel", city.modelled_travel, city.observed_travel),
        )
        if modelled is not None and logged is not None
    ]
    text = f"The modelled {', and '.join(parts)}." if parts else ""
    if city.modelled_wait is None:
        text += " The model finds a zone overloaded, so it has no citywide wait. Check the units."
    elif city.observed_wait and city.observed_wait > _WAIT_FACTOR * city.modelled_wait + 0.5:
        text += (
            " Real waits are much longer. Check the units and shifts, and read the model's waits "
            "as a floor. [calibration] fits call handling and other duties to them."
        )
    elif city.observed_wait is not None and city.modelled_wait > (
        _WAIT_FACTOR * city.observed_wait + 0.5
    ):
        text += " Real waits are much shorter. More units may answer calls than the study names."
    return text.strip()


def _surrogate(found: Validation) -> str:
    fit = found.surrogate
    assert fit is not None
    text = (
        f"On {count(len(fit.moves), 'plan')} that it had not seen, its R² was "
        f"{number(fit.r2, 4)} for the objective and {number(fit.workload_r2, 4)} for workload."
    )
    if fit.r2 is not None and fit.r2 < _GOOD_FIT:
        text += " Reported figures stay exact, but the search may miss good plans."
    return text


def _decisions(found: Validation) -> str:
    changes = mean_changes(found)
    parts = [
        f"{percent(change, signed=True)} ({DESIGNS[design].lower()})"
        for design, change in changes.items()
        if design not in ("current", "hindsight")
    ]
    today = [each.realised or 0.0 for each in found.decisions if each.design == "current"]
    if any(map(is_penalty, today)):
        return "The current plan was overloaded, so it has no score to set the designs against."
    if not any(today):
        return f"The current plan's {found.objective} was 0, so there was nothing to improve."
    if not parts:
        return "No design gave a plan that could be set against the current one in every period."
    periods = count(len({decision.period for decision in found.decisions}), "past period")
    text = (
        f"Over {periods}, plans designed beforehand changed {found.objective} by "
        f"{in_words(parts)} on average."
    )
    if "hindsight" in changes:
        text += f" Hindsight would have given {percent(changes['hindsight'], signed=True)}."
    return f"{text} A few periods cannot rank designs that are close."


def _error(test: Backtest) -> float:
    return (test.beats.error if test.beats else None) or 0.0
