"""Rolling backtests: forecast from each past period, and compare with what came."""

from collections.abc import Iterator

import attrs
import numpy as np

from zoneframe.errors import InputError
from zoneframe.evaluation.forecast import forecast_of
from zoneframe.model.arrays import Floats
from zoneframe.model.records.history import History
from zoneframe.model.records.period import Period
from zoneframe.model.study_data import StudyData
from zoneframe.plugin.defaults import BASELINE_PREDICTOR
from zoneframe.plugin.method import Method
from zoneframe.plugin.protocols import Predictor
from zoneframe.runtime.workers import Progress
from zoneframe.tasks.validate.findings import Accuracy, Backtest, Fold, NotPossible
from zoneframe.tasks.zoning import Zoning

_MOST_ORIGINS = 12


def history_of(data: StudyData) -> History:
    if data.history is None or len(data.history.periods) < 2:
        raise NotPossible("The study has demand for one period only, and this needs two or more.")
    return data.history


def origins(history: History, ahead: int) -> list[Period]:
    """Periods whose `ahead`-th successor was observed, and before which there is enough to fit."""
    possible = [period for period in history.periods if period + ahead in history.periods]
    if not possible and ahead == 1:
        raise NotPossible("No two periods of the study's history follow one another.")
    enough = max(2, history.periods[0].seasons)
    return [p for p in possible if history.periods.index(p) + 1 >= enough] or possible[-1:]


def backtests(
    data: StudyData, method: Method, progress: Progress, warnings: list[str]
) -> tuple[Backtest, ...]:
    """Every installed predictor, one period ahead and at the study's own horizon."""
    history = history_of(data)
    horizons = {h: origins(history, h)[-_MOST_ORIGINS:] for h in sorted({1, method.ahead})}
    if not horizons[method.ahead]:
        warnings.append(f"The history is too short to backtest {method.ahead} periods ahead.")
    trials = [
        (attrs.evolve(blank, ahead=ahead), predictor, starts)
        for ahead, starts in horizons.items()
        for blank, predictor in _candidates(history, method)
        if starts
    ]
    found = []
    for blank, predictor, starts in trials:
        try:
            found.append(_backtest(data, method, blank, predictor, starts))
        except InputError as error:
            found.append(attrs.evolve(blank, failure=str(error)))
            warnings.append(f"The backtest of {blank.predictor} failed: {error}")
        progress("Backtesting forecasts", len(found), len(trials))
    return tuple(found)


def _candidates(history: History, method: Method) -> Iterator[tuple[Backtest, Predictor | None]]:
    """The study's predictor keeps its options; None stands for another, with its defaults."""
    own = (
        BASELINE_PREDICTOR
        if method.predictor is None
        else method.registry.name_of(method.predictor)
    )
    names = {own, *(entry.name for entry in method.registry.entries("predictor"))}
    named = bool(history.covariates)
    for name in sorted(names):
        blank = Backtest(predictor=name, ahead=1, covariates=named, in_study=name == own)
        predictor = method.predictor if name == own else None
        yield blank, predictor
        if named:
            yield attrs.evolve(blank, covariates=False, in_study=False), predictor


def _backtest(
    data: StudyData,
    method: Method,
    blank: Backtest,
    predictor: Predictor | None,
    starts: list[Period],
) -> Backtest:
    assert data.history is not None
    history = data.history if blank.covariates else attrs.evolve(data.history, covariates={})
    method = attrs.evolve(
        method,
        ahead=blank.ahead,
        predictor=predictor or method.registry.build("predictor", blank.predictor),
        options=attrs.evolve(method.options, scenarios=0),
    )
    zoning = None if data.current is None else Zoning.of(data)
    by_beat, by_zone = [], []
    for start in starts:
        forecast = forecast_of(history.until(start), data.city, method)
        assert forecast is not None
        row = history.periods.index(start + blank.ahead)
        actual = history.rates[row]
        outcome = np.array([actual, forecast.mean[-1], forecast.low[-1], forecast.high[-1]])
        # A beat that has never had demand would be a free hit for every predictor.
        by_beat.append(np.where(history.rates[: row + 1].any(axis=0), outcome, np.nan))
        if zoning is not None:
            ends = np.quantile(zoning.sums(forecast.scenarios[:, -1]), [0.05, 0.95], axis=0)
            by_zone.append(np.vstack([zoning.sums(outcome[:2]), ends]))

    beats = np.stack(by_beat, axis=1)
    zones = np.stack(by_zone, axis=1) if by_zone else None
    return attrs.evolve(
        blank,
        beats=_accuracy(beats),
        zones=None if zones is None else _accuracy(zones),
        folds=tuple(
            Fold(
                until=str(start),
                period=str(start + blank.ahead),
                beats=_accuracy(beats[:, fold]),
                zones=None if zones is None else _accuracy(zones[:, fold]),
            )
            for fold, start in enumerate(starts)
        ),
        by_beat=_each(data.city.beats, beats),
        by_zone={} if zoning is None or zones is None else _each(zoning.ids, zones),
    )


def _each(names: tuple[str, ...], outcomes: Floats) -> dict[str, Accuracy]:
    return {name: _accuracy(outcomes[..., place]) for place, name in enumerate(names)}


def _accuracy(outcomes: Floats) -> Accuracy:
    """The first axis holds observed, mean, low and high. NaN marks what is not counted."""
    actual, mean, low, high = outcomes[:, ~np.isnan(outcomes[0])]
    some, total, misses = actual > 0, actual.sum(), np.abs(mean - actual)
    slack = 1e-9 * actual
    held = (low - slack <= actual) & (actual <= high + slack)
    return Accuracy(
        forecasts=len(actual),
        error=float(np.mean(misses[some] / actual[some])) if total else None,
        weighted_error=float(misses.sum() / total) if total else None,
        bias=float(mean.sum() / total - 1) if total else None,
        coverage=float(held.mean()) if held.size else None,
        width=float((high - low).sum() / total) if total else None,
    )
