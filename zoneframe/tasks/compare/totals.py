"""The workload part of a comparison, from totals by beat and period."""

import datetime as dt

import attrs
import numpy as np

from zoneframe.errors import InputError
from zoneframe.model.arrays import Floats
from zoneframe.model.records.history import History
from zoneframe.model.records.period import Period
from zoneframe.model.study_data import StudyData
from zoneframe.plugin.method import Method
from zoneframe.tasks.compare.findings import (
    UNCHANGED,
    DemandShift,
    Span,
    Workload,
    demand_shift,
    workload_rows,
)
from zoneframe.tasks.compare.windows import NO_EARLIER_YEAR
from zoneframe.tasks.past import observed
from zoneframe.tasks.zoning import Zoning

_MOSTLY = 0.75


@attrs.frozen(eq=False)
class CountedStage:
    name: str
    periods: list[Period]
    zoning: Zoning

    @property
    def span(self) -> Span:
        last = (self.periods[-1] + 1).start - dt.timedelta(1)
        return Span(self.periods[0].start, last, sum(period.days for period in self.periods))

    def mean(self, history: History, rates: Floats) -> Floats:
        rows = [history.periods.index(period) for period in self.periods]
        return np.asarray(np.average(rates[rows], 0, [period.days for period in self.periods]))


def counted_stages(
    data: StudyData, old: Zoning, new: Zoning, date: dt.date, warnings: list[str]
) -> list[CountedStage]:
    """Up to a year of periods on each side of the date, and the year before that."""
    if data.history is None:
        raise InputError(
            "A comparison needs demand before and after the date. Name the period column under "
            "[demand], or give a dispatch log under [calls]."
        )
    periods = data.history.periods
    split = Period.of(date, periods[0].frequency)
    elapsed = (date - split.start).days / split.days
    first_after = split.ordinal + (elapsed > 1 - _MOSTLY)
    last_before = split.ordinal - (elapsed < _MOSTLY)
    seasons = split.seasons
    after = [p for p in periods if 0 <= p.ordinal - first_after < seasons]
    before = [p for p in periods if 0 <= last_before - p.ordinal < seasons]
    if not after or not before:
        span = f"{periods[0]} to {periods[-1]}" if len(periods) > 1 else f"only {periods[0]}"
        raise InputError(
            f"--date {date}: a comparison needs a {split.frequency} of demand on each side of the "
            f"date, and the study has {span} with none just "
            f"{'before' if after else 'after'} it. Check the date, and until under [demand]."
        )
    if elapsed and split in periods:
        fate = "counts as after it" if split in after else "counts as before it"
        fate = fate if split in (*before, *after) else "is left out"
        warnings.append(f"The date falls inside {split}, which {fate}.")
    if {p.season for p in after} <= {p.season for p in before}:
        before = [p for p in before if p.season in {q.season for q in after}]
    else:
        warnings.append("The seasons before and after the date differ, and may explain any change.")
    warnings.append(
        "The study has totals and no dispatch log, so only workload is compared: response, wait, "
        "travel and the day-by-day differences are left out."
    )
    stages = [CountedStage("before", before, old), CountedStage("after", after, new)]
    earlier = [period + -seasons for period in before]
    if set(earlier) <= set(periods):
        return [CountedStage("earlier", earlier, old), *stages]
    warnings.append(NO_EARLIER_YEAR)
    return stages


def counted_workloads(
    data: StudyData, method: Method, stages: list[CountedStage], warnings: list[str]
) -> dict[str, Workload]:
    history = data.history
    assert history is not None
    hours = history.rates if history.measure == "hours" else history.hours
    if hours is None:
        warnings.append(
            "The totals are calls, so workload is what the study's evaluator makes of them, and "
            "not what was recorded."
        )

    def zones(stage: CountedStage, zoning: Zoning) -> dict[str, float]:
        if hours is not None:
            return zoning.named(stage.mean(history, hours))
        demand = attrs.evolve(data.demand, calls=stage.mean(history, history.rates), hours=None)
        figures = observed(data, method, demand).evaluate(zoning.plan).zones
        return {zone: metrics.workload_hours for zone, metrics in figures.items()}

    by_stage = {stage.name: zones(stage, stage.zoning) for stage in stages}
    return workload_rows(by_stage | {UNCHANGED: zones(stages[-1], stages[0].zoning)})


def counted_shifts(data: StudyData, stages: list[CountedStage]) -> tuple[DemandShift, ...]:
    history, zoning = data.history, stages[-1].zoning
    assert history is not None
    rates = [stage.mean(history, history.rates) for stage in stages[-2:]]
    sums = [[float(each.sum()), *zoning.sums(each).tolist()] for each in rates]
    return tuple(
        demand_shift(zone, before, after, clear=True)
        for zone, before, after in zip((None, *zoning.ids), *sums, strict=True)
    )
