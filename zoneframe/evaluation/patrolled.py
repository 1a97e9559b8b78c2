"""Evaluates a zone under its patrol, whether or not the evaluator knows of patrols."""

import attrs

from zoneframe.evaluation.spread import with_spread
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.patrol import PAPER_PATROL
from zoneframe.model.zone import Zone
from zoneframe.plugin.checks import check_metrics
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Evaluator
from zoneframe.toolkit.estimates import estimate_queue
from zoneframe.toolkit.requests import Requests


def evaluate_zone(evaluator: Named[Evaluator], zone: Zone) -> ZoneMetrics:
    """The evaluator's figures, checked, with the spread of real calls where a log shows it."""
    unread = zone.patrol.changes_queue and not getattr(evaluator.plugin, "reads_patrol", False)
    given = attrs.evolve(zone, patrol=PAPER_PATROL) if unread else zone
    with evaluator.blamed() as plugin:
        metrics = check_metrics(plugin.evaluate(given), given)
    if unread:
        metrics = _corrected(metrics, zone, given, evaluator.name)
    return with_spread(metrics, zone) if zone.patrol.spread else metrics


def _corrected(metrics: ZoneMetrics, zone: Zone, plain: Zone, name: str) -> ZoneMetrics:
    """Add the difference that the patrol makes to the closed form, and drop what it cannot."""
    warning = (
        f'The evaluator "{name}" does not read [patrol] or [calibration], so their effect on its '
        "workloads and waits was added in closed form, and its figures by unit and shares within "
        "a target are left out. For the full model, use a built-in evaluator."
    )
    travel = metrics.travel_minutes or 0.0
    before, after = estimate_queue(plain, travel), estimate_queue(zone, travel)
    per_call = 1.0 if zone.observed_hours is not None and metrics.travel_minutes is None else None
    per_call = per_call or Requests.of(zone).per_call
    away, utilization = zone.patrol.out_of_service, metrics.utilization
    overload = metrics.overload if after.overload is None else after.overload

    def moved(own: float | None, old: float | None, new: float | None) -> float | None:
        if own is None or old is None or new is None or overload is not None:
            return None
        return max(own + new - old, 0.0)

    chance = moved(metrics.wait_probability, before.wait_probability, after.wait_probability)
    return ZoneMetrics(
        workload_hours=metrics.workload_hours * per_call,
        calls=metrics.calls,
        units=metrics.units,
        utilization=None if utilization is None else utilization * per_call + away,
        overload=overload,
        travel_minutes=metrics.travel_minutes,
        wait_minutes=moved(metrics.wait_minutes, before.wait_minutes, after.wait_minutes),
        wait_probability=chance and min(chance, 1.0),
        beat_travel_minutes=metrics.beat_travel_minutes,
        priorities={
            level: attrs.evolve(
                own,
                wait_minutes=moved(
                    own.wait_minutes,
                    before.priorities[level].wait_minutes,
                    after.priorities[level].wait_minutes,
                ),
            )
            for level, own in metrics.priorities.items()
            if level in zone.priorities
        },
        method=metrics.method,
        warnings=(*metrics.warnings, warning),
    )
