"""Workload and calls by zone, from a log."""

import numpy as np

from zoneframe.analysis.comparison.differences import contrast
from zoneframe.analysis.comparison.findings import SHIFT, UNCHANGED, Shift, Workload, growth
from zoneframe.analysis.comparison.stages import LoggedStage


def logged_workloads(stages: list[LoggedStage]) -> dict[str, Workload]:
    rows: dict[str, Workload] = {}
    previous = None
    for stage in stages:
        hours = 365 * stage.hours.mean(axis=0)
        previous = rows[stage.name] = Workload.of(stage.zoning.named(hours), previous)
    rows[UNCHANGED] = Workload.of(stages[0].zoning.named(hours), rows["before"])
    return rows


def logged_shifts(stages: list[LoggedStage], rng: np.random.Generator) -> tuple[Shift, ...]:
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
            Shift(
                zone=zone,
                before=before,
                after=after,
                change=growth(before, after),
                shifted=clear and abs(after - before) >= SHIFT * before,
            )
        )
    return tuple(shifts)
