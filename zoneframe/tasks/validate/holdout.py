"""The paper's leave-one-out check of modelled against observed zone workload."""

from collections.abc import Iterable

import numpy as np

from zoneframe.model.arrays import Floats
from zoneframe.model.records.period import Period
from zoneframe.model.study_data import StudyData
from zoneframe.plugin.method import Method
from zoneframe.runtime.workers import Progress
from zoneframe.tasks.past import as_of, demand_in, observed
from zoneframe.tasks.validate.backtests import history_of
from zoneframe.tasks.validate.findings import HeldOut, LeaveOneOut, NotPossible
from zoneframe.tasks.zoning import Zoning
from zoneframe.wording import relative_change

_PERIODS = 5  # as in the paper, or else a year's worth


def leave_one_out(data: StudyData, method: Method, progress: Progress) -> LeaveOneOut:
    """Where only calls were observed there are no hours to compare with, so it compares calls."""
    history = history_of(data)
    if data.current is None:
        raise NotPossible("The study has no current plan, and so no zones to compare.")
    zoning = Zoning.of(data)
    count = max(_PERIODS, history.periods[0].seasons)
    periods, rates = history.periods[-count:], history.rates[-count:]
    hours = history.rates if history.measure == "hours" else history.hours
    actual = zoning.sums(rates if hours is None else hours[-count:])
    calls = (
        rates
        if history.measure == "calls"
        else np.array([_calls(data, method, p) for p in periods])
    )

    modelled = np.zeros_like(actual)
    for row in range(len(periods)):
        guess = _from_the_rest(calls, row, zoning)
        modelled[row] = (
            zoning.sums(guess)
            if hours is None
            else _hours(data, method, guess, periods, row, zoning)
        )
        progress("Leaving one out", row + 1, len(periods))

    cells = tuple(
        HeldOut(
            zone=zone,
            period=str(period),
            observed=float(actual[row, column]),
            modelled=float(modelled[row, column]),
            error=relative_change(float(actual[row, column]), float(modelled[row, column])),
        )
        for row, period in enumerate(periods)
        for column, zone in enumerate(zoning.ids)
    )
    errors = [abs(cell.error) for cell in cells if cell.error is not None]
    if not errors:
        raise NotPossible("The study's latest periods hold no demand.")
    return LeaveOneOut(
        measure="calls" if hours is None else "hours",
        mean_error=float(np.mean(errors)),
        largest_error=max(errors),
        by_zone={zone: _mean_error(c for c in cells if c.zone == zone) for zone in zoning.ids},
        by_period={p: _mean_error(c for c in cells if c.period == p) for p in map(str, periods)},
        cells=cells,
    )


def _calls(data: StudyData, method: Method, period: Period) -> Floats:
    """The calls at which the current plan works a period's hours."""
    calls = observed(data, method, as_of(data, period).demand).problem.demand.calls
    assert calls is not None
    return calls


def _from_the_rest(calls: Floats, row: int, zoning: Zoning) -> Floats:
    """Each beat's mean in the other periods, times how busy the other zones were in this one."""
    usual = np.delete(calls, row, axis=0).mean(axis=0)
    now, otherwise = (each.sum() - zoning.sums(each) for each in (calls[row], usual))
    factors = np.divide(now, otherwise, out=np.ones(len(now)), where=otherwise > 1e-9 * usual.sum())
    return np.asarray(usual * np.maximum(factors, 0)[zoning.labels])


def _hours(
    data: StudyData,
    method: Method,
    calls: Floats,
    periods: tuple[Period, ...],
    row: int,
    zoning: Zoning,
) -> list[float]:
    """Zones are independent, so one evaluation serves all of a period's held-out zones."""
    others = [period for period in periods if period != periods[row]]
    demand = demand_in(data, others).rescaled(calls, "calls")
    zones = observed(data, method, demand).evaluate().zones
    return [zones[zone].workload_hours for zone in zoning.ids]


def _mean_error(cells: Iterable[HeldOut]) -> float | None:
    """Absolute, because signed errors cancel by construction over a zone or a period."""
    errors = [abs(cell.error) for cell in cells if cell.error is not None]
    return float(np.mean(errors)) if errors else None
