"""Chooses the plugins that suit a study's data."""

from collections import Counter

import numpy as np

from zoneframe.api.study import Study
from zoneframe.apps.init.draft import Draft
from zoneframe.model.arrays import HOURS_PER_YEAR
from zoneframe.plugin.defaults import (
    BEAT_OBJECTIVE,
    DEFAULTS,
    FITTED_PREDICTOR,
    QUICK_EVALUATOR,
    SUMMING_EVALUATOR,
)

_MOST_EXACT_UNITS = 16
_LEAST_BUSY, _MOST_BUSY = 0.1, 0.95
_PERIODS_TO_FORECAST = 3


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


def choose_plugins(study: Study, draft: Draft) -> None:
    _choose_predictor(study, draft)
    draft.put("evaluator", "use", *_evaluator(study, draft))
    if draft.draws_beats:
        draft.put("objective", "use", BEAT_OBJECTIVE, "the least travel from each beat's centre")
    else:
        draft.put("objective", "use", DEFAULTS["objective"], "even out the zones' hours of work")
    draft.put("search", "use", DEFAULTS["search"], "`zoneframe plugins` lists the others")


def has_queue(draft: Draft) -> bool:
    return bool(draft.value("evaluator", "use") != SUMMING_EVALUATOR)


def has_plan_today(study: Study) -> bool:
    return study.current is not None or bool(study.areas and study.areas.beats)


def units_at_work(study: Study) -> float:
    """How many units are on a call at a time, on average."""
    demand, inside = study.demand, study.city.inside_minutes
    hours = demand.hours
    if hours is None:
        assert demand.calls is not None
        hours = demand.calls * (demand.on_scene_minutes + (0 if inside is None else inside)) / 60
    return float(hours.sum() / HOURS_PER_YEAR)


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
    if study.city.travel is None:
        return SUMMING_EVALUATOR, "it adds up hours; a queue needs a map or travel times"
    units = _units_by_zone(study, draft)
    busy = units_at_work(study) / max(sum(units), 1)
    if busy > _MOST_BUSY:
        return SUMMING_EVALUATOR, (
            f"it adds up hours: the work is {busy:.0%} of the units' time, too much for a queue. "
            'Set units to the true numbers, and use "hypercube"'
        )
    if busy < _LEAST_BUSY and not _is_timed(study):
        return SUMMING_EVALUATOR, (
            f"it adds up hours: the work would keep units busy {busy:.0%} of the time, so these "
            "are not all calls, or not every area has a unit, and a queue would mislead"
        )
    most = max(units)
    if most > _MOST_EXACT_UNITS:
        return (
            QUICK_EVALUATOR,
            f"a close model of the queue; {most:.0f} units in a zone make the exact one slow",
        )
    return DEFAULTS["evaluator"], f"the exact queue; units are busy about {busy:.0%} of the time"


def _units_by_zone(study: Study, draft: Draft) -> list[float]:
    """Zones or beats that are still to be drawn get equal shares."""
    places, areas = study.city.beats, study.areas
    beats = [areas.beats[place] for place in places] if areas and areas.beats else places
    by_beat = dict(zip(beats, study.city.units.tolist(), strict=True))
    if study.current is None:
        zones = draft.value("run", "zones") or len(
            set(((areas and areas.zones) or {"": ""}).values())
        )
        count = draft.value("run", "beats") or len(by_beat)
        return [float(np.mean(list(by_beat.values()))) * count / zones] * int(zones)
    units: Counter[str] = Counter()
    for beat, own in by_beat.items():
        units[study.current[beat]] += own
    return list(map(float, units.values()))


def _is_timed(study: Study) -> bool:
    log = study.log
    return log is not None and any(
        np.isfinite(times).any()
        for times in (
            log.wait_minutes,
            log.travel_minutes,
            log.response_minutes,
            log.on_scene_minutes,
        )
    )
