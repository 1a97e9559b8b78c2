"""How sure a result is, in plain words."""

import numpy as np

from zoneframe.model.results.headlines import differs_from_today
from zoneframe.model.results.result import Result, ScoredPlan
from zoneframe.report.charts.trends import plans_over_time, variance
from zoneframe.report.text.scores import reading_of
from zoneframe.report.text.table import Table
from zoneframe.wording import (
    MISSING,
    count,
    in_words,
    is_penalty,
    number,
    percent,
    relative_change,
    score,
)

_MOST_NAMED_PERIODS = 6


def how_sure(result: Result) -> list[str]:
    if not result.plans:
        return []
    texts = _demand(result), _scenarios(result), _past(result), _response(result.plans[0])
    return [text for text in texts if text]


def scenario_table(plans: list[tuple[str, ScoredPlan]]) -> Table:
    tested = [(name, plan, plan.robustness) for name, plan in plans if plan.robustness]
    rows = [
        [
            name,
            number(trial.scenarios),
            *map(score, (trial.mean, trial.low, trial.high)),
            percent(trial.chance_better) if differs_from_today(plan) else MISSING,
        ]
        for name, plan, trial in tested
    ]
    return Table(
        "Scores in demand scenarios that the search never saw",
        [
            "Plan",
            "Scenarios",
            "Mean",
            "5th percentile",
            "95th percentile",
            "Chance it beats today's",
        ],
        rows,
    )


def _demand(result: Result) -> str:
    period, history = result.about.designed_for.period, result.about.history
    if result.forecast is None or history is None:
        when = "" if period == "observed" else f" in {period}"
        text = f"The figures use demand as observed{when}, with no forecast."
        if differs_from_today(result.plans[0]):
            text += " Demand shifts from year to year, so expect a smaller gain than is shown here."
        return text
    low, high = np.quantile(result.forecast.scenarios[:, -1].sum(axis=1), [0.05, 0.95])
    unit = "calls" if history.measure == "calls" else "hours of work"
    total = result.forecast.mean[-1].sum()
    text = (
        f"The figures rest on a forecast for {period}: {_rounded(total)} {unit} a year, "
        f"with a 90% range of {_rounded(low)} to {_rounded(high)}."
    )
    if result.plans[0].robustness is None and differs_from_today(result.plans[0]):
        text += (
            " The plan was tuned to that forecast and not tested on others, "
            "so expect a smaller gain than is shown here."
        )
    return text


def _scenarios(result: Result) -> str:
    best, today = result.plans[0], result.current
    if (trial := best.robustness) is None:
        return ""
    futures = f"{count(trial.scenarios, 'simulated future')} that the search never saw"
    overloads = "nearly all" if is_penalty(trial.low) else "some"
    if today is None or trial.chance_better is None or not differs_from_today(best):
        if is_penalty(trial.high):
            return f"In {overloads} of {futures}, a zone is overloaded."
        reading = reading_of(result.about)
        span = f"from {reading.text(trial.low)} to {reading.amount(trial.high)}"
        return f"In nine tenths of {futures}, its {reading.noun} is {span}."
    wins = round(trial.chance_better * trial.scenarios)
    often = {trial.scenarios: "each", 0: "none"}.get(wins, number(wins))
    text = f"The plan scores better than today's in {often} of {futures}."
    if is_penalty(trial.high):
        text += f" In {overloads} of them it has an overloaded zone."
    expected = relative_change(today.robustness.mean if today.robustness else None, trial.mean)
    designed = relative_change(today.objective, best.objective)
    if expected is not None and designed is not None and not result.about.options.scenarios:
        same = _better(expected) == _better(designed)
        contrast = "as" if same else f"against {_better(designed)}"
        text += f" On average its score is {_better(expected)}, {contrast} on the forecast itself."
    return text


def _better(change: float) -> str:
    size = percent(abs(change), 0 if abs(change) >= 0.1 else 1)
    return f"{size} {'worse' if change > 0 else 'better'}"


def _past(result: Result) -> str:
    """Whether a plan that evens out the work would also have done so in the past."""
    plans = plans_over_time(result)
    if len(plans) < 2:
        return ""
    pairs = zip(plans["today"], plans["proposed"], strict=True)
    evens = [variance(after) < variance(before) for before, after in pairs]
    past = {
        row.period: won for row, won in zip(result.timeline, evens, strict=True) if not row.forecast
    }
    if len(past) < 2 or not evens[-1]:
        return ""
    wins = [period for period, won in past.items() if won]
    share = {0: "none", len(past): "each"}.get(len(wins), number(len(wins)))
    which = f": {in_words(wins)}" if 0 < len(wins) < min(len(past), _MOST_NAMED_PERIODS) else ""
    return (
        "The plan would have made the work more even in "
        f"{share} of the {len(past):,} periods on record{which}."
    )


def _response(plan: ScoredPlan) -> str:
    if plan.response_minutes() is None:
        return ""
    text = "Response times are modelled, so they may differ from those on record."
    if plan.drawing is not None and plan.current is not None:
        text += " An area's time is estimated from its beat's mean and its trip from the centre."
    return text


def _rounded(value: float) -> str:
    """To three digits, since a forecast knows no more."""
    return number(float(f"{value:.3g}"))
