"""Chooses the plugins that suit a study's data, once it has been read."""

from collections import Counter

import numpy as np

from zoneframe.api.study import Study
from zoneframe.apps.init.draft import Draft
from zoneframe.model.arrays import HOURS_PER_YEAR
from zoneframe.plugin.defaults import DEFAULTS, FITTED_PREDICTOR, QUICK_EVALUATOR, SUMMING_EVALUATOR

_MOST_EXACT_UNITS = 16
_LEAST_BUSY, _MOST_BUSY = 0.1, 0.95
_PERIODS_TO_FORECAST = 3
_BEATS_PER_MOVE = 13
_FEWEST_MOVES, _MOST_MOVES = 2, 12


def add_up_years(study: Study, draft: Draft) -> bool:
    """Whether totals by month or quarter were set to be read as whole years."""
    if study.history is None or "demand" not in draft.tables:
        return False
    last = study.history.periods[-1]
    counts = Counter(period.year for period in study.history.periods)
    if last.frequency == "year" or draft.given("demand", "frequency"):
        return False
    if last.seasons not in counts.values():
        draft.doubts.append(
            f"The totals hold no whole calendar year, so plans are designed for {last} alone. "
            f'To use all that there is of {last.year}, set frequency = "year" under [demand].'
        )
        return False
    why = f"a plan serves for years, and one {last.frequency} is too noisy to design for"
    draft.put("demand", "frequency", "year", why)
    return True


def choose_method(study: Study, draft: Draft) -> None:
    _choose_predictor(study, draft)
    draft.put("evaluator", "use", *_evaluator(study, draft))
    draft.put("objective", "use", "workload-variance", "even out the zones' hours of work")
    draft.put("search", "use", DEFAULTS["search"], "`zoneframe plugins` lists the others")
    if study.current is not None:
        moves = round(len(study.city.beats) / _BEATS_PER_MOVE)
        limit = min(max(moves, _FEWEST_MOVES), _MOST_MOVES)
        draft.put("constraint.max-moves", "limit", limit, "how many beats may change zone")


def _choose_predictor(study: Study, draft: Draft) -> None:
    periods = () if study.history is None else study.history.periods
    wanted = _PERIODS_TO_FORECAST if "covariates" not in draft.tables else 2
    if len(periods) >= wanted and periods[-1].frequency == "year":
        why = f"design for the future, forecast from {periods[0]} to {periods[-1]}"
        draft.put("predictor", "use", FITTED_PREDICTOR, why)
    elif "covariates" in draft.tables:
        draft.doubts.append(
            "The covariates are read, but have no effect until the study has a [predictor], "
            "for which init wants two whole years of history."
        )


def _evaluator(study: Study, draft: Draft) -> tuple[str, str]:
    city, demand = study.city, study.demand
    if city.travel_minutes is None:
        return SUMMING_EVALUATOR, "it adds up hours; a queue needs a map or travel times"
    hours = demand.hours
    if hours is None:
        assert demand.calls is not None
        hours = demand.calls * (demand.on_scene_minutes + np.diag(city.travel_minutes)) / 60
    busy = hours.sum() / HOURS_PER_YEAR / max(city.units.sum(), 1)
    if busy > _MOST_BUSY:
        return SUMMING_EVALUATOR, (
            f"it adds up hours: the work is {busy:.0%} of the units' time, too much for a queue. "
            'Set units under [beats] to the true numbers, and use "hypercube"'
        )
    if busy < _LEAST_BUSY and not _is_timed(study):
        return SUMMING_EVALUATOR, (
            f"it adds up hours: the work would keep units busy {busy:.0%} of the time, so these "
            "are not all calls, or not every area has a unit, and a queue would mislead"
        )
    units: Counter[str] = Counter()
    for beat, count in zip(city.beats, city.units.tolist(), strict=True):
        units[(study.current or {}).get(beat, "")] += count
    zones = draft.tables["run"]["zones"].value if study.current is None else 1
    most = max(units.values()) / zones
    if most > _MOST_EXACT_UNITS:
        return (
            QUICK_EVALUATOR,
            f"a close model of the queue; {most:.0f} units in a zone make the exact one slow",
        )
    return DEFAULTS["evaluator"], f"the exact queue; units are busy about {busy:.0%} of the time"


def _is_timed(study: Study) -> bool:
    return study.log is not None and bool(np.isfinite(study.log.on_scene_minutes).any())
