"""How the chosen plan would fare in each past and forecast period."""

from collections.abc import Mapping
from functools import partial

import attrs

from zoneframe.evaluation.calls_from_hours import with_calls
from zoneframe.evaluation.zones import current_by_place, memo_of, under
from zoneframe.model.arrays import Ints
from zoneframe.model.demand import Demand
from zoneframe.model.evaluation import Evaluation, Setting
from zoneframe.model.records.history import Forecast, History
from zoneframe.model.results.result import PeriodWorkload
from zoneframe.runtime.workers import Workers


def timeline(
    setting: Setting,
    observed: Demand,
    history: History | None,
    forecast: Forecast | None,
    plan: Ints | None,
    workers: Workers,
) -> tuple[PeriodWorkload, ...]:
    """The paper's Table 1: zone workloads in each past and forecast period."""
    if history is None:
        return ()
    future = () if forecast is None else forecast.mean
    periods = [*history.periods, *(history.periods[-1] + (k + 1) for k in range(len(future)))]
    demands = [observed.rescaled(rates, history.measure) for rates in (*history.rates, *future)]
    if history.hours is not None:
        for row, hours in enumerate(history.hours):
            demands[row] = attrs.evolve(demands[row], hours=hours)
    if forecast is not None:
        demands.pop()  # the setting's own, whose zones are solved already
    rows = workers.map(partial(_workloads_under, setting, plan), demands, "Other periods")
    if len(rows) < len(demands):
        return ()
    if forecast is not None:
        rows.append(_workloads(setting, plan))
    return tuple(
        PeriodWorkload(
            period=str(period), forecast=period > history.periods[-1], current=old, proposed=new
        )
        for period, (old, new) in zip(periods, rows, strict=True)
    )


def _workloads_under(
    setting: Setting, plan: Ints | None, demand: Demand
) -> list[Mapping[str, float] | None]:
    solver = attrs.evolve(memo_of(setting).solver, demand=demand)
    return _workloads(under(setting, with_calls(solver, current_by_place(setting))), plan)


def _workloads(setting: Setting, plan: Ints | None) -> list[Mapping[str, float] | None]:
    return [
        None if each is None else {zone: z.workload_hours for zone, z in each.zones.items()}
        for each in (setting.today, None if plan is None else Evaluation(setting, plan))
    ]
