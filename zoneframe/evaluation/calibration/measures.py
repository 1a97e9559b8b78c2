"""What a dispatch log shows directly, with no model."""

from collections.abc import Sequence

import attrs
import numpy as np

from zoneframe.evaluation.spread import FEWEST_CALLS
from zoneframe.model.arrays import Bools, Floats
from zoneframe.model.demand import Demand
from zoneframe.model.patrol import ByPriority
from zoneframe.model.records.log import CallLog

_FITTED_SHARE = 0.75
_FEWEST_WEEKS = 4
_AT_THE_FLOOR = 0.25
_MOST_UNITS = 10.0
_VARIATIONS = (0.1, 1.5)


def by_priority(values: Sequence[float], priorities: Sequence[str]) -> ByPriority:
    """One number if they are all alike."""
    if len(set(values)) == 1:
        return float(values[0])
    return {name: float(value) for name, value in zip(priorities, values, strict=True)}


def units_per_call(log: CallLog) -> ByPriority | None:
    """Further units count by their time, as a share of the first's, where the log has it."""

    def mean(calls: CallLog) -> float | None:
        timed = (calls.backup_minutes >= 0) & (calls.busy_minutes > 0)
        counted = calls.units >= 1
        if timed.sum() >= max(FEWEST_CALLS, 0.9 * counted.sum()):
            return 1 + float(calls.backup_minutes[timed].sum() / calls.busy_minutes[timed].sum())
        return float(calls.units[counted].mean()) if counted.sum() >= FEWEST_CALLS else None

    if (overall := mean(log)) is None:
        return None
    each = [mean(log.select(own)) or overall for own in _priorities(log)]
    return by_priority([min(team, _MOST_UNITS) for team in each], log.priorities)


def times_backups(log: CallLog) -> bool:
    return bool((log.backup_minutes > 0).any())


def service_variation(log: CallLog) -> float | None:
    """Capped, because the longest calls of a real log are mostly ones that nobody closed."""
    minutes = log.busy_minutes[log.busy_minutes > 0]
    if len(minutes) < 10 * FEWEST_CALLS:
        return None
    return float(np.clip(minutes.std() / minutes.mean(), *_VARIATIONS))


def mostly_handling(waits: Floats) -> float:
    """A wait so short that the calls which had it hardly queued."""
    return float(np.quantile(waits, 0.3))


def fixed_handling(log: CallLog) -> list[float] | None:
    """Each priority's handling time, if a large share of its calls waited just that long."""
    waits = log.wait_minutes
    if (waits[waits >= 0] % 1 == 0).all():
        tolerance, share = 0.0, 2 * _AT_THE_FLOOR  # whole minutes pile up by rounding too
    else:
        tolerance, share = 1.01 / 60, _AT_THE_FLOOR
    floors = []
    for own in _priorities(log):
        known = waits[own & (waits >= 0)]
        known = known if len(known) >= FEWEST_CALLS else waits[waits >= 0]
        if len(known) < FEWEST_CALLS:
            return None
        near = np.abs(known - np.quantile(known, 0.05, method="lower")) <= tolerance
        floors.append(float(np.median(known[near])))
        if near.mean() < share or floors[-1] <= tolerance:
            return None  # waits of nothing are as likely calls that officers came upon
    return floors


def _priorities(log: CallLog) -> list[Bools]:
    each = [log.priority == level for level in range(len(log.priorities))]
    return each or [np.ones(len(log), dtype=bool)]


def split_weeks(demand: Demand) -> tuple[Demand, Demand | None]:
    """The demand and calls of the log's earlier weeks, and of its later ones if it has enough."""
    log = demand.log
    assert log is not None
    days = log.received.astype("datetime64[D]")
    covered = np.unique(days)
    if len(covered) < 7 * _FEWEST_WEEKS:
        return demand, None
    earlier = days < covered[7 * round(_FITTED_SHARE * (len(covered) // 7))]
    timed = (log.wait_minutes >= 0) | (log.travel_minutes >= 0)
    if min(timed[earlier].sum(), timed[~earlier].sum()) < FEWEST_CALLS:
        return demand, None
    return _part(demand, log, earlier), _part(demand, log, ~earlier)


def _part(demand: Demand, log: CallLog, chosen: Bools) -> Demand:
    assert demand.calls is not None
    days, own = log.received.astype("datetime64[D]"), log.select(chosen)
    share_of_days = len(np.unique(days[chosen])) / len(np.unique(days))
    counts: Floats = np.bincount(own.beat, minlength=len(demand.calls)) / share_of_days
    return attrs.evolve(
        demand,
        calls=counts * demand.calls.sum() / len(log),
        hours=None,
        log=own,
        period=f"{days[chosen].min()} to {days[chosen].max()}",
    )
