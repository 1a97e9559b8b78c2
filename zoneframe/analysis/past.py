"""A study as it stood in an earlier period, with nothing in it from later on."""

import attrs
import numpy as np

from zoneframe.io.calls.shrink import shrunk_means, shrunk_shares
from zoneframe.study import Study
from zoneframe.values.arrays import Bools
from zoneframe.values.demand import Demand
from zoneframe.values.log import CallLog
from zoneframe.values.period import Period


def observed(study: Study, demand: Demand) -> Study:
    """The study on a known demand, with no forecast."""
    options = attrs.evolve(study.options, scenarios=0)
    return attrs.evolve(study, demand=demand, predictor=None, options=options)


def as_of(study: Study, period: Period) -> Study:
    """The study at the end of a period of its history, designing for the next."""
    assert study.history is not None
    history, log = study.history.until(period), study.log
    if history.measure == "hours":
        calls, hours = None, history.rates[-1]
    else:
        calls, hours = history.rates[-1], None if history.hours is None else history.hours[-1]
    demand = attrs.evolve(study.demand, calls=calls, hours=hours, period=str(period), log=None)
    if log is not None:
        demand = with_habits_of(demand, log.select(within(log, period)), study)
        log = log.select(log.received < np.datetime64((period + 1).start))
    return attrs.evolve(study, history=history, demand=demand, log=log, ahead=1)


def within(log: CallLog, period: Period) -> Bools:
    start, end = np.datetime64(period.start), np.datetime64((period + 1).start)
    return np.asarray((log.received >= start) & (log.received < end))


def with_habits_of(demand: Demand, calls: CallLog, study: Study) -> Demand:
    """Time on scene, and the mix of priorities and shifts, as these calls have them."""
    beats = len(study.city.beats)
    demand = attrs.evolve(demand, log=calls)
    timed, ranked = ~np.isnan(calls.on_scene_minutes), calls.priority >= 0
    if timed.any() and not _on_scene_was_given(study):
        minutes = shrunk_means(calls.on_scene_minutes[timed], calls.beat[timed], beats)
        demand = attrs.evolve(demand, on_scene_minutes=minutes)
    if ranked.any() and tuple(demand.priorities) == calls.priorities:
        kinds = calls.priority[ranked]
        shares = shrunk_shares(kinds, len(calls.priorities), calls.beat[ranked], beats)
        demand = attrs.evolve(demand, priorities=dict(zip(calls.priorities, shares, strict=True)))
    if demand.shifts and (calls.hour_of_week % 24).any():
        shift_of = np.argmax([shift.hours for shift in demand.shifts], axis=0)[calls.hour_of_week]
        shares = shrunk_shares(shift_of, len(demand.shifts), calls.beat, beats)
        pairs = zip(demand.shifts, shares, strict=True)
        shifts = [attrs.evolve(shift, call_share=share) for shift, share in pairs]
        demand = attrs.evolve(demand, shifts=shifts)
    return demand


def _on_scene_was_given(study: Study) -> bool:
    """One figure for all beats that is not the log's own mean came from the study file."""
    minutes, log = study.demand.on_scene_minutes, study.demand.log
    if log is None or np.ptp(minutes) > 0:
        return False
    timed = log.on_scene_minutes[~np.isnan(log.on_scene_minutes)]
    return bool(timed.size and not np.isclose(minutes[0], timed.mean()))
