"""Rolling backtests: forecast from each past period, and compare with what came."""

from collections.abc import Iterator

import attrs
import numpy as np

from zoneframe.analysis.past import as_of
from zoneframe.analysis.validation.findings import Accuracy, Backtest, Fold, NotPossible
from zoneframe.analysis.zoning import Zoning
from zoneframe.engine.workers import Progress
from zoneframe.errors import InputError
from zoneframe.interfaces import Predictor
from zoneframe.study import Study
from zoneframe.values.arrays import Floats
from zoneframe.values.history import History
from zoneframe.values.period import Period

_MOST_ORIGINS = 12


def history_of(study: Study) -> History:
    if study.history is None or len(study.history.periods) < 2:
        raise NotPossible("The study has demand for one period only, and this needs two or more.")
    return study.history


def origins(history: History, ahead: int) -> list[Period]:
    """Periods whose `ahead`-th successor was observed, and before which there is enough to fit."""
    possible = [period for period in history.periods if period + ahead in history.periods]
    if not possible and ahead == 1:
        raise NotPossible("No two periods of the study's history follow one another.")
    enough = max(2, history.periods[0].seasons)
    return [p for p in possible if history.periods.index(p) + 1 >= enough] or possible[-1:]


def backtests(study: Study, progress: Progress, warnings: list[str]) -> tuple[Backtest, ...]:
    """Every installed predictor, one period ahead and at the study's own horizon."""
    history = history_of(study)
    horizons = {h: origins(history, h)[-_MOST_ORIGINS:] for h in sorted({1, study.ahead})}
    if not horizons[study.ahead]:
        warnings.append(f"The history is too short to backtest {study.ahead} periods ahead.")
    trials = [
        (attrs.evolve(blank, ahead=ahead), predictor, starts)
        for ahead, starts in horizons.items()
        for blank, predictor in _candidates(study)
        if starts
    ]
    found = []
    for blank, predictor, starts in trials:
        try:
            found.append(_backtest(study, blank, predictor, starts))
        except InputError as error:
            found.append(attrs.evolve(blank, failure=str(error)))
            warnings.append(f"The backtest of {blank.predictor} failed: {error}")
        progress("Backtesting forecasts", len(found), len(trials))
    return tuple(found)


def _candidates(study: Study) -> Iterator[tuple[Backtest, Predictor | None]]:
    """The study's predictor keeps its options; None stands for another, with its defaults."""
    assert study.history is not None
    own = "last-period" if study.predictor is None else study.registry.name_of(study.predictor)
    names = {own, *(entry.name for entry in study.registry.entries("predictor"))}
    named = bool(study.history.covariates)
    for name in sorted(names):
        blank = Backtest(predictor=name, ahead=1, covariates=named, in_study=name == own)
        predictor = study.predictor if name == own else None
        yield blank, predictor
        if named:
            yield attrs.evolve(blank, covariates=False, in_study=False), predictor


def _backtest(
    study: Study, blank: Backtest, predictor: Predictor | None, starts: list[Period]
) -> Backtest:
    assert study.history is not None
    history = study.history if blank.covariates else attrs.evolve(study.history, covariates={})
    study = attrs.evolve(
        study,
        history=history,
        log=None,
        predictor=predictor or study.registry.build("predictor", blank.predictor),
        options=attrs.evolve(study.options, scenarios=0),
    )
    zoning = None if study.current is None else Zoning.of(study.city, study.current)
    by_beat, by_zone = [], []
    for start in starts:
        forecast = attrs.evolve(as_of(study, start), ahead=blank.ahead).forecast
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
        by_beat=_each(study.city.beats, beats),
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
