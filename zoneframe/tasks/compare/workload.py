"""Workload and calls by zone, from a log."""

import numpy as np

from zoneframe.tasks.compare.differences import contrast
from zoneframe.tasks.compare.findings import SHIFT, UNCHANGED, DemandShift, Workload, workload_rows
from zoneframe.tasks.compare.stages import LoggedStage
from zoneframe.wording import relative_change


def logged_workloads(stages: list[LoggedStage]) -> dict[str, Workload]:
    hours = {stage.name: 365 * stage.hours.mean(axis=0) for stage in stages}
    by_stage = {stage.name: stage.zoning.named(hours[stage.name]) for stage in stages}
    return workload_rows(by_stage | {UNCHANGED: stages[0].zoning.named(hours["after"])})


def logged_shifts(stages: list[LoggedStage], rng: np.random.Generator) -> tuple[DemandShift, ...]:
    """A shift counts if it is both large and beyond chance."""
    pair, zoning = stages[-2:], stages[-1].zoning
    daily = [np.column_stack([stage.calls.sum(axis=1), zoning.sums(stage.calls)]) for stage in pair]
    shifts = []
    for column, zone in enumerate((None, *zoning.ids)):
        series = [calls[:, column] for calls in daily]
        before, after = (365 * float(calls.mean()) for calls in series)
        found = contrast(pair, series, rng)
        clear = found is not None and found.interval.significant
        shifts.append(
            DemandShift(
                zone=zone,
                before=before,
                after=after,
                change=relative_change(before, after),
                shifted=clear and abs(after - before) >= SHIFT * before,
            )
        )
    return tuple(shifts)
