"""Workload and calls by zone, from a log."""

import numpy as np

from zoneframe.tasks.compare.differences import contrast
from zoneframe.tasks.compare.findings import (
    UNCHANGED,
    DemandShift,
    Workload,
    demand_shift,
    workload_rows,
)
from zoneframe.tasks.compare.stages import LoggedStage


def logged_workloads(stages: list[LoggedStage]) -> dict[str, Workload]:
    hours = {stage.name: 365 * stage.hours.mean(axis=0) for stage in stages}
    by_stage = {stage.name: stage.zoning.named(hours[stage.name]) for stage in stages}
    return workload_rows(by_stage | {UNCHANGED: stages[0].zoning.named(hours["after"])})


def logged_shifts(stages: list[LoggedStage], rng: np.random.Generator) -> tuple[DemandShift, ...]:
    pair, zoning = stages[-2:], stages[-1].zoning
    daily = [np.column_stack([stage.calls.sum(axis=1), zoning.sums(stage.calls)]) for stage in pair]
    shifts = []
    for column, zone in enumerate((None, *zoning.ids)):
        series = [calls[:, column] for calls in daily]
        before, after = (365 * float(calls.mean()) for calls in series)
        found = contrast(pair, series, rng)
        clear = found is not None and found.interval.significant
        shifts.append(demand_shift(zone, before, after, clear=clear))
    return tuple(shifts)
