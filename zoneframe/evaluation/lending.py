"""Checks a plan on the whole city, where a zone with no free unit borrows a neighbour's.

The same calls are simulated with and without lending. Their difference is far less noisy than
either run, and is added to the plan's own figures.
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
    cities = shift_zones(
        posted.city, posted.demand, np.arange(len(posted.city.beats)), posted.units
    )
    times = [shift.time_share for shift in posted.demand.shifts] or [1.0]
    shares = np.array([city.calls_per_hour.sum() for city in cities]) * times
    shares /= shares.sum()
    if not posted.units[shares > 0].any(axis=1).all():
        return None
    total = np.clip(_CALLS_A_UNIT * posted.units.sum(axis=1).mean(), _FEWEST_CALLS, _MOST_CALLS)
    by_shift, lends = zip(*posted.zones().values(), strict=True), _neighbours(posted)
    lent, variance, steady = 0.0, 0.0, True
    means, sums, counts = np.zeros((2, 2)), np.zeros(len(lends)), np.zeros(len(lends))
    for city, zones, share in zip(cities, by_shift, shares.tolist(), strict=True):
        if not share:
            continue
        calls = _play(
            method, max(int(total * share) // _BATCHES, 50) * _BATCHES, city, zones, lends
        )
        steady = steady and _is_steady(calls.wait_minutes[1])
        minutes = np.nan_to_num([calls.wait_minutes, calls.travel_minutes], posinf=0.0)
        change = (minutes[:, 1] - minutes[:, 0]).sum(axis=0)
        lent += share * float(calls.lent.mean())
        means += share * minutes.mean(axis=2)
        sums += share / len(change) * np.bincount(calls.zones, change, len(lends))
        counts += share / len(change) * np.bincount(calls.zones, minlength=len(lends))
        variance += share**2 * change.reshape(_BATCHES, -1).mean(axis=1).var(ddof=1) / _BATCHES
    wait, travel = (city_mean(plan.zones, name) for name in ("wait_minutes", "travel_minutes"))
    if wait is None or travel is None:  # overloaded, so there is nothing to compare with
        wait, travel = means[:, 1].tolist()
        return Lending(
            lent_share=lent, wait_minutes=wait if steady else None, travel_minutes=travel
        )
    sooner, further = (means[:, 1] - means[:, 0]).tolist()
    return Lending(
        lent_share=lent,
        wait_minutes=max(wait + sooner, 0.0),
        travel_minutes=travel + further,
        response_change=sooner + further,
        margin=float(_STUDENT_T * variance**0.5),
        zone_changes={
            zone: float(change / count) if count else 0.0
            for zone, change, count in zip(posted.members, sums, counts, strict=True)
        },
    )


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
