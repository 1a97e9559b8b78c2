"""Checks a plan on the whole city, where a zone with no free unit borrows a neighbour's.

The same calls are simulated with and without lending. Their difference is far less noisy than
either run, and is applied to the plan's own figures.
"""

from typing import Any

import numpy as np

from zoneframe.evaluation.posted import Posted, city_mean
from zoneframe.evaluation.zones import shift_zones
from zoneframe.model.arrays import Bools, Floats
from zoneframe.model.evaluation import Evaluation
from zoneframe.model.results.calibration import Lending
from zoneframe.plugin.defaults import SIMULATOR
from zoneframe.plugin.method import Method, chosen
from zoneframe.plugin.named import named

MOST_PLACES = 2000
MOST_UNITS = 500
_CALLS_A_UNIT = 800
_FEWEST_CALLS, _MOST_CALLS = 12_000, 100_000
_BATCHES = 20
_STUDENT_T = 2.093  # 97.5%, with _BATCHES - 1 degrees of freedom


def can_lend(plan: Evaluation) -> bool:
    """Whether the plan has a queue, and zones that could lend to each other."""
    zones = plan.zones.values()
    queued = any(zone.wait_probability is not None and zone.calls for zone in zones)
    return queued and len(zones) > 1 and Posted.of(plan).city.travel is not None


def is_too_large(plan: Evaluation) -> bool:
    return (
        len(Posted.of(plan).city.beats) > MOST_PLACES or plan.units.sum(axis=1).max() > MOST_UNITS
    )


def lending(plan: Evaluation, method: Method) -> Lending | None:
    """None if some shift has calls and no unit in the whole city."""
    posted = Posted.of(plan)
    if (played := _simulate(posted, method)) is None:
        return None
    sums, lent_share, steady = played
    batches = sums.sum(axis=2)
    wait, travel = (city_mean(plan.zones, name) for name in ("wait_minutes", "travel_minutes"))
    if wait is None or travel is None:  # overloaded, so there is nothing to compare with
        _, _, wait, _, travel = batches.sum(axis=1).tolist()
        return Lending(
            lent_share=lent_share, wait_minutes=wait if steady else None, travel_minutes=travel
        )
    sooner, further = _changes(batches.sum(axis=1), wait)
    without_each = [sum(_changes(batches.sum(axis=1) - batch, wait)) for batch in batches.T]
    return Lending(
        lent_share=lent_share,
        wait_minutes=wait + sooner,
        travel_minutes=travel + further,
        response_change=sooner + further,
        margin=_STUDENT_T * float(np.std(without_each)) * (_BATCHES - 1) ** 0.5,  # the jackknife
        zone_changes={
            zone: sum(_changes(own, plan.zones[zone].wait_minutes or 0.0))
            for zone, own in zip(posted.members, sums.sum(axis=1).T, strict=True)
        },
    )


def _changes(sums: Floats, wait: float) -> tuple[float, float]:
    """Of the wait and of travel. The wait is scaled, so that noise cannot take it below zero."""
    calls, kept_wait, lent_wait, kept_travel, lent_travel = sums.tolist()
    if not calls:
        return 0.0, 0.0
    scale = wait / kept_wait if kept_wait > lent_wait else 1 / calls
    return (lent_wait - kept_wait) * scale, (lent_travel - kept_travel) / calls


def _simulate(posted: Posted, method: Method) -> tuple[Floats, float, bool] | None:
    """Sums by figure, batch and zone; the share of calls lent a unit; and whether that kept up.

    The figures are those of `_changes`, for calls that add up to 1.
    """
    everywhere = np.arange(len(posted.city.beats))
    cities = shift_zones(posted.city, posted.demand, everywhere, posted.units)
    times = [shift.time_share for shift in posted.demand.shifts] or [1.0]
    shares = np.array([city.calls_per_hour.sum() for city in cities]) * times
    shares /= shares.sum()
    if not posted.units[shares > 0].any(axis=1).all():
        return None
    total = np.clip(_CALLS_A_UNIT * posted.units.sum(axis=1).mean(), _FEWEST_CALLS, _MOST_CALLS)
    by_shift, lends = zip(*posted.zones().values(), strict=True), _neighbours(posted)
    sums, lent, steady = np.zeros((5, _BATCHES * len(lends))), 0.0, True
    for city, zones, share in zip(cities, by_shift, shares.tolist(), strict=True):
        if share:
            size = max(int(total * share) // _BATCHES, 50)
            calls = _play(method, size * _BATCHES, city, zones, lends)
            steady = steady and _is_steady(calls.wait_minutes[1])
            lent += share * float(calls.lent.mean())
            cells = np.arange(size * _BATCHES) // size * len(lends) + calls.zones
            waits = np.nan_to_num(calls.wait_minutes, posinf=0.0)
            for row, values in zip(sums, (None, *waits, *calls.travel_minutes), strict=True):
                row += np.bincount(cells, values, len(row)) * (share / len(cells))
    return sums.reshape(5, _BATCHES, -1), lent, steady


def _play(method: Method, calls: int, *city: Any) -> Any:
    options: dict[str, Any] = {"calls": calls, "seed": abs(method.options.seed)}
    minutes = getattr(chosen(method, "evaluator").plugin, "service_minutes", None)
    if isinstance(minutes, int | float):
        options["service_minutes"] = minutes
    simulator = method.registry.build("evaluator", SIMULATOR, options)
    with named(method.registry, "evaluator", simulator).blamed():
        return simulator.play_city(*city)


def _neighbours(posted: Posted) -> Bools:
    labels = np.zeros(len(posted.city.beats), np.int64)
    for label, members in enumerate(posted.members.values()):
        labels[members] = label
    lends = np.zeros((len(posted.members),) * 2, dtype=bool)
    first, second = labels[posted.city.edges].T
    lends[first, second] = lends[second, first] = first != second
    return lends


def _is_steady(waits: Floats) -> bool:
    """A queue that grows without end waits three times as long in the run's second half."""
    early, late = waits.reshape(2, -1).mean(axis=1)
    return bool(np.isfinite(late) and late < 2 * early + 1)
