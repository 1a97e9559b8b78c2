"""A study as it stood in an earlier period, with nothing in it from later on."""

from collections.abc import Sequence

import attrs
import numpy as np

from zoneframe.inputs.calls.estimates.call_mix import on_scene_means, priority_shares, shift_shares
from zoneframe.inputs.demand.reader import on_scene_from_hours
from zoneframe.model.arrays import Bools
from zoneframe.model.demand import Demand
from zoneframe.model.records.log import CallLog
from zoneframe.model.records.period import Period
from zoneframe.model.study_data import StudyData
from zoneframe.optimise.builder import Design
from zoneframe.plugin.method import Method


def unforecast(method: Method) -> Method:
    """The method for a known demand."""
    return attrs.evolve(method, predictor=None, options=attrs.evolve(method.options, scenarios=0))


def fitted_once(data: StudyData, method: Method, warnings: list[str]) -> StudyData:
    """The study with its patrol fitted, so that no other demand is fitted to the same times."""
    if data.observations is None:
        return data
    design = Design(data, method)
    warnings += design.calibration.warnings
    warnings.append(
        "The patrol was fitted once, under [calibration], and is used for every period. Agreement "
        "with the times that it was fitted to is no test of it."
    )
    return design.calibrated


def observed(data: StudyData, method: Method, demand: Demand) -> Design:
    """The study on a known demand, with no forecast."""
    return Design(attrs.evolve(data, demand=demand), unforecast(method))


def as_of(data: StudyData, period: Period) -> StudyData:
    """What was known at the end of a period of the history."""
    assert data.history is not None
    history, log = data.history.until(period), data.log
    if history.measure == "hours":
        calls, hours = None, history.rates[-1]
    else:
        calls, hours = history.rates[-1], None if history.hours is None else history.hours[-1]
    demand = attrs.evolve(demand_in(data, [period]), calls=calls, hours=hours, period=str(period))
    if log is not None:
        log = log.select(log.received < np.datetime64((period + 1).start))
    return attrs.evolve(data, history=history, demand=demand, log=log)


def demand_in(data: StudyData, periods: Sequence[Period]) -> Demand:
    """The study's demand, with whatever the readers estimate taken from these periods alone."""
    history, demand = data.history, attrs.evolve(data.demand, log=None)
    assert history is not None
    if history.hours is not None:
        rows = [history.periods.index(period) for period in periods]
        calls, hours = history.rates[rows].mean(axis=0), history.hours[rows].mean(axis=0)
        demand = attrs.evolve(demand, calls=calls, hours=hours)
        if data.log is None and _on_scene_came_from_hours(data):
            minutes = on_scene_from_hours(calls, hours, data.city)
            if (known := minutes > 0).any():
                usual = np.average(minutes[known], weights=calls[known])
                demand = attrs.evolve(demand, on_scene_minutes=np.where(known, minutes, usual))
    if data.log is None:
        return demand
    within = np.any([_within(data.log, period) for period in periods], axis=0)
    return _with_habits_of(demand, data.log.select(within), data)


def _within(log: CallLog, period: Period) -> Bools:
    start, end = np.datetime64(period.start), np.datetime64((period + 1).start)
    return np.asarray((log.received >= start) & (log.received < end))


def _with_habits_of(demand: Demand, calls: CallLog, data: StudyData) -> Demand:
    """Time on scene, and the mix of priorities and shifts, as these calls have them."""
    beats = len(data.city.beats)
    demand = attrs.evolve(demand, log=calls)
    minutes = on_scene_means(calls, beats, data.city.inside_minutes)
    if minutes is not None and _on_scene_came_from_log(data):
        demand = attrs.evolve(demand, on_scene_minutes=minutes)
    if tuple(demand.priorities) == calls.priorities:
        demand = attrs.evolve(demand, priorities=priority_shares(calls, beats) or demand.priorities)
    hours = [shift.hours for shift in demand.shifts]
    if hours and (shares := shift_shares(calls, beats, hours)) is not None:
        pairs = zip(demand.shifts, shares, strict=True)
        shifts = [attrs.evolve(shift, call_share=share) for shift, share in pairs]
        demand = attrs.evolve(demand, shifts=shifts)
    return demand


def _on_scene_came_from_log(data: StudyData) -> bool:
    """One figure for all beats that is not the log's own mean came from the study file."""
    minutes, log = data.demand.on_scene_minutes, data.demand.log
    if log is None or np.ptp(minutes) > 0:
        return True
    logged = on_scene_means(log, len(minutes), data.city.inside_minutes)
    return logged is None or bool(np.isclose(minutes[0], logged[0]))


def _on_scene_came_from_hours(data: StudyData) -> bool:
    demand = data.demand
    if demand.calls is None or demand.hours is None:
        return False
    minutes = on_scene_from_hours(demand.calls, demand.hours, data.city)
    return np.allclose(minutes[minutes > 0], demand.on_scene_minutes[minutes > 0])
