"""Fits a patrol to a dispatch log, after measuring all that the log shows."""

from collections.abc import Collection
from functools import partial

import attrs
import numpy as np

from zoneframe.evaluation.calibration import measures
from zoneframe.evaluation.calibration.evidence import from_log
from zoneframe.evaluation.calibration.fit import Fit, fit
from zoneframe.evaluation.calibration.surface import reach
from zoneframe.evaluation.posted import Posted
from zoneframe.evaluation.spread import FEWEST_CALLS, spread_of
from zoneframe.model.records.log import CallLog
from zoneframe.model.results.calibration import Origin
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Evaluator
from zoneframe.wording import percent

_LEEWAY = 1.1


def fit_log(today: Posted, evaluator: Named[Evaluator], free: Collection[str]) -> Fit:
    log, patrol = today.demand.log, today.demand.patrol
    assert log is not None
    floors = measures.fixed_handling(log) if "handling_minutes" in free else None
    shown = {
        "handling_minutes": floors and measures.by_priority(floors, log.priorities),
        "units_per_call": measures.units_per_call(log),
        "service_variation": measures.service_variation(log),
    }
    measured = {name: value for name, value in shown.items() if value and name in free}
    origins: dict[str, Origin] = dict.fromkeys(measured, "measured")
    today, warnings = today.patrolled(patrol.with_values(**measured)), tuple[str, ...]()
    untimed = measured.get("units_per_call", 1) != 1 and not measures.times_backups(log)
    if untimed and (stay := _longest_stay(today, log, evaluator)) < 1:
        today, origins["units_per_call"] = _staying(today, stay), "fitted"
        warnings = (
            "The log does not show how long further units stay. If they stayed as long as the "
            f"first, some zone would queue longer than it does, so they count for {percent(stay)} "
            "of its time. Name cleared under [calls], or set units_per_call under [patrol].",
        )
    handling = None if floors is None else np.array(floors)[log.priority]
    gather = partial(from_log, log, fixed_handling=handling)
    found = fit(today, evaluator, gather, [name for name in free if name not in measured])
    return attrs.evolve(
        found,
        patrol=found.patrol.with_values(spread=patrol.spread or spread_of(log, with_waits=True)),
        origins=origins | found.origins,
        warnings=warnings + found.warnings,
    )


def _staying(today: Posted, share: float) -> Posted:
    """With further units that stay for this share of the first's time."""
    patrol, names = today.demand.patrol, list(today.demand.priorities)
    teams = [1 + share * (team - 1) for team in patrol.each("units_per_call", names)]
    return today.patrolled(patrol.with_values(units_per_call=measures.by_priority(teams, names)))


def _longest_stay(today: Posted, log: CallLog, evaluator: Named[Evaluator]) -> float:
    """The largest share at which no zone's bare queue is longer than its waits leave room for."""
    room = {}
    for zone, members in today.members.items():
        waits = log.wait_minutes[np.isin(log.beat, members) & (log.wait_minutes >= 0)]
        if len(waits) >= FEWEST_CALLS:
            floor = 0.0 if today.demand.patrol.handling_minutes else measures.mostly_handling(waits)
            room[zone] = max(_LEEWAY * float(waits.mean()) - floor, 0.1)

    def worst(share: float) -> float:
        figures = _staying(today, share).figures(evaluator)
        waits = {z: 1e9 if figures[z].overloaded else figures[z].wait_minutes or 0.0 for z in room}
        return max((waits[zone] / room[zone] for zone in room), default=0.0)

    return reach(worst, 1.0, 1.0)
