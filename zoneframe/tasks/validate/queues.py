"""Modelled against logged waits and travel, under the current plan."""

from collections.abc import Sequence

import numpy as np

from zoneframe.model.arrays import Bools, Floats
from zoneframe.model.metrics import PriorityMetrics, ZoneMetrics
from zoneframe.model.study_data import StudyData
from zoneframe.plugin.method import Method
from zoneframe.tasks.past import observed
from zoneframe.tasks.validate.findings import NotPossible, QueueCheck
from zoneframe.tasks.zoning import Zoning

Figures = Sequence[ZoneMetrics | PriorityMetrics]


def queue_checks(data: StudyData, method: Method) -> tuple[QueueCheck, ...]:
    """Each zone, then each priority citywide, then the city, over the latest observed period."""
    log = data.demand.log
    if log is None:
        raise NotPossible("The study has no dispatch log. Give one under [calls].")
    if data.current is None:
        raise NotPossible("The study has no current plan to model.")
    if np.isnan(log.wait_minutes).all() and np.isnan(log.travel_minutes).all():
        raise NotPossible("The log has no times. Name dispatched and arrived under [calls].")
    zones = observed(data, method, data.demand).evaluate().zones
    if all(zone.travel_minutes is None for zone in zones.values()):
        raise NotPossible('The evaluator models no queue. Set [evaluator] use = "hypercube".')

    def check(zone: str | None, priority: str | None, calls: Bools, figures: Figures) -> QueueCheck:
        units = [each.units for each in figures if isinstance(each, ZoneMetrics)]
        return QueueCheck(
            zone=zone,
            priority=priority,
            calls=int(calls.sum()),
            units=sum(units) if units else None,
            observed_wait=_mean(log.wait_minutes[calls]),
            modelled_wait=_modelled(figures, "wait_minutes"),
            observed_travel=_mean(log.travel_minutes[calls]),
            modelled_travel=_modelled(figures, "travel_minutes"),
        )

    zoning = Zoning.of(data)
    labels = zoning.labels[log.beat]
    checks = [check(z, None, labels == label, [zones[z]]) for label, z in enumerate(zoning.ids)]
    for position, priority in enumerate(log.priorities):
        if figures := [z.priorities[priority] for z in zones.values() if priority in z.priorities]:
            checks.append(check(None, priority, log.priority == position, figures))
    return (*checks, check(None, None, labels >= 0, list(zones.values())))


def _mean(minutes: Floats) -> float | None:
    known = minutes[~np.isnan(minutes)]
    return float(known.mean()) if known.size else None


def _modelled(figures: Figures, name: str) -> float | None:
    """The mean over calls; None if a zone with calls has no such figure, as when overloaded."""
    busy = [each for each in figures if each.calls]
    minutes = [getattr(each, name) for each in busy]
    if not busy or None in minutes:
        return None
    return float(np.average(minutes, weights=[each.calls for each in busy]))
