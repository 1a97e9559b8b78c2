"""Adds up a zone's shifts into figures for the whole week."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import attrs
import numpy as np

from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.demand import Shift
from zoneframe.model.metrics import PriorityMetrics, ZoneMetrics
from zoneframe.model.zone import Zone


def merge_shifts(
    shifts: Sequence[Shift], zones: Sequence[Zone], figures: Sequence[ZoneMetrics]
) -> ZoneMetrics:
    """Totals add up, and means are weighted by calls or by time on duty.

    A beat's k-th unit is taken to be the same car in every shift that has it.
    """
    times = np.array([shift.time_share for shift in shifts])
    parts = [_for_share_of_year(*pair) for pair in zip(figures, times.tolist(), strict=True)]
    calls = [part.calls for part in parts]
    beat_calls = times[:, None] * [zone.calls_per_hour for zone in zones]
    unit_time = times * [part.units for part in parts]
    overloads = [part.overload for part in parts if part.overload is not None]
    busy, fractions, unit_travel = _by_unit(parts, [zone.units for zone in zones], times)
    answering = [part for part in parts if part.calls] or parts
    timed = all(part.response_cdf for part in answering)

    def by_calls(name: str) -> Any:
        return _mean([getattr(part, name) for part in parts], calls)

    def by_beat(name: str, overall: str) -> Any:
        known = [(getattr(part, name), getattr(part, overall)) for part in parts]
        return _mean([whole if each is None else each for each, whole in known], beat_calls)

    return ZoneMetrics(
        workload_hours=sum(part.workload_hours for part in parts),
        calls=sum(calls),
        units=float(unit_time.sum()),
        utilization=_mean([part.utilization for part in parts], unit_time),
        overload=sum(overloads) if overloads else None,
        travel_minutes=by_calls("travel_minutes"),
        wait_minutes=by_calls("wait_minutes"),
        wait_probability=by_calls("wait_probability"),
        outside_share=by_calls("outside_share"),
        beat_travel_minutes=by_beat("beat_travel_minutes", "travel_minutes"),
        beat_wait_minutes=None if overloads else by_beat("beat_wait_minutes", "wait_minutes"),
        busy=busy,
        dispatch_fractions=fractions,
        unit_travel_minutes=unit_travel,
        priorities={
            name: _merge_priority([part.priorities[name] for part in parts])
            for name in parts[0].priorities
        },
        shifts={shift.name: part for shift, part in zip(shifts, parts, strict=True)},
        intervals=_merge_intervals(parts),
        method=", ".join(dict.fromkeys(part.method for part in parts)),
        warnings=tuple(dict.fromkeys(text for part in parts for text in part.warnings)),
        response_cdf=partial(_cdf, answering) if timed else None,
    )


def _for_share_of_year(metrics: ZoneMetrics, share: float) -> ZoneMetrics:
    """An evaluator reports a full year at the shift's pace, and the shift lasts part of one."""
    return attrs.evolve(
        metrics,
        workload_hours=metrics.workload_hours * share,
        calls=metrics.calls * share,
        priorities={
            name: attrs.evolve(figures, calls=figures.calls * share)
            for name, figures in metrics.priorities.items()
        },
        intervals={
            name: (low * share, high * share) if name == "workload_hours" else (low, high)
            for name, (low, high) in metrics.intervals.items()
        },
    )


def _mean(values: Sequence[Any], weights: Any) -> Any:
    """The weighted mean; None if a value that counts is; the plain mean where nothing counts."""
    weights = np.asarray(weights, dtype=float)
    weights = np.where(weights.sum(axis=0) > 0, weights, 1.0)
    pairs = [(value, weight) for value, weight in zip(values, weights, strict=True) if weight.any()]
    if any(value is None for value, _ in pairs):
        return None
    mean = sum(value * weight for value, weight in pairs) / weights.sum(axis=0)
    return mean if mean.ndim else float(mean)


def _by_unit(
    parts: Sequence[ZoneMetrics], rosters: Sequence[Ints], times: Floats
) -> tuple[Floats | None, Floats | None, Floats | None]:
    """Busy shares, dispatch fractions and mean travel, for the units of the fullest roster."""
    most = np.max(rosters, axis=0)
    rank = np.arange(most.sum()) - np.repeat(most.cumsum() - most, most)
    present = rank < np.repeat(rosters, most, axis=1)

    def padded(name: str) -> Floats | None:
        arrays = [getattr(part, name) for part in parts]
        if any(array is None for array in arrays):
            return None
        table = np.zeros(present.shape + np.shape(arrays[0])[1:])
        table[present] = np.concatenate(arrays)
        return table

    busy, sent, travel = map(padded, ("busy", "dispatch_fractions", "unit_travel_minutes"))
    if busy is not None:
        busy = times @ busy / (times @ present)
    if sent is None:
        return busy, None, None
    calls = np.array([part.calls for part in parts])
    sent *= (calls / calls.sum() if calls.any() else times)[:, None, None]
    if travel is not None:
        trips = sent.sum(axis=2)
        travel = _mean(list(travel), np.where(trips.any(axis=0), trips, present))
    return busy, sent.sum(axis=0), travel


def _merge_intervals(parts: Sequence[ZoneMetrics]) -> dict[str, tuple[float, float]]:
    """Bounds combine as the figures do, which is cautious: it lets every shift err one way."""
    working = [part for part in parts if part.calls]
    merged = {}
    for name in working[0].intervals if working else ():
        if all(name in part.intervals for part in working):
            bounds = np.array([part.intervals[name] for part in working])
            calls = [part.calls for part in working]
            low, high = bounds.sum(axis=0) if name == "workload_hours" else _mean([*bounds], calls)
            merged[name] = (float(low), float(high))
    return merged


def _merge_priority(parts: Sequence[PriorityMetrics]) -> PriorityMetrics:
    calls = [part.calls for part in parts]
    return PriorityMetrics(
        calls=sum(calls),
        travel_minutes=_mean([part.travel_minutes for part in parts], calls),
        wait_minutes=_mean([part.wait_minutes for part in parts], calls),
    )


def _cdf(parts: Sequence[ZoneMetrics], minutes: float, priority: str | None) -> float:
    shares = [part.share_within(minutes, priority) for part in parts]
    calls = [(part if priority is None else part.priorities[priority]).calls for part in parts]
    return float(_mean(shares, calls))
