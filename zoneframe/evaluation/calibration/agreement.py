"""Observed times beside the model's, under today's plan."""

from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from zoneframe.evaluation.posted import Posted, city_mean
from zoneframe.evaluation.spread import real_trips
from zoneframe.model.arrays import Bools, Floats
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.records.observed import ObservedMeans
from zoneframe.model.results.calibration import Agreement, Beside, Times

Zones = Mapping[str, ZoneMetrics]
_FIGURES = ("wait_minutes", "travel_minutes")


def beside_log(today: Posted, figures: Zones, target_minutes: float) -> Agreement | None:
    """None for a log that times nothing. Calls that officers came upon count in the wait alone."""
    log = today.demand.log
    if log is None or not len(log):
        return None
    trips = real_trips(log)
    responses = np.where(np.isnan(trips) & (log.travel_minutes == 0), np.nan, log.response_minutes)
    reached = np.where(responses >= 0, responses <= target_minutes, np.nan)

    def beside(chosen: Bools, zones: Zones, priority: str | None = None) -> Beside:
        wait, travel, response, share = (
            _mean(values[chosen]) for values in (log.wait_minutes, trips, responses, reached)
        )
        observed = Times(
            wait_minutes=wait,
            travel_minutes=travel,
            response_minutes=response if wait is None or travel is None else wait + travel,
            share_within_target=share,
        )
        return Beside(observed, _modelled(zones, priority, target_minutes))

    city = beside(np.ones(len(log), dtype=bool), figures)
    if city.observed == Times():
        return None
    return Agreement(
        period=today.demand.period,
        city=city,
        zones={
            z: beside(np.isin(log.beat, at), {z: figures[z]}) for z, at in today.members.items()
        },
        priorities={
            name: beside(log.priority == level, figures, name)
            for level, name in enumerate(log.priorities)
            if name in today.demand.priorities
        },
    )


def beside_table(
    rows: Sequence[ObservedMeans], today: Posted, figures: Zones, target_minutes: float
) -> Agreement:
    """Rows are added up by the model's calls, and the model's figures are of the same calls."""
    seen = {row.zone for row in rows}

    def calls_of(row: ObservedMeans) -> Zones:
        zones = figures if row.zone is None else {row.zone: figures[row.zone]}
        return {
            z: each if row.shift is None else each.shifts[row.shift] for z, each in zones.items()
        }

    def means(
        figure: str, zone: str | None, priority: str | None
    ) -> tuple[float, float | None] | None:
        own = {
            (row.zone, row.shift, row.priority): row
            for row in rows
            if zone in (None, row.zone)
            and priority in (None, row.priority)
            and getattr(row, figure) is not None
        }
        finest = [row for key, row in own.items() if sum(_holds(key, other) for other in own) == 1]
        weights = [
            sum(z.priorities.get(row.priority or "", z).calls for z in calls_of(row).values())
            + 1e-9
            for row in finest
        ]
        if not finest:
            return None
        modelled = [city_mean(calls_of(row), figure, row.priority) for row in finest]
        mean = float(np.average(np.array(modelled, dtype=float), weights=weights))
        observed = float(np.average([getattr(row, figure) for row in finest], weights=weights))
        return observed, None if np.isnan(mean) else mean

    def beside(zone: str | None, priority: str | None = None) -> Beside:
        whole = _modelled(
            figures if zone is None else {zone: figures[zone]}, priority, target_minutes
        )
        pairs = (means(f, zone, priority) or (None, getattr(whole, f)) for f in _FIGURES)
        observed, modelled = (_times(*each) for each in zip(*pairs, strict=True))
        return Beside(
            observed, attrs.evolve(modelled, share_within_target=whole.share_within_target)
        )

    levels = {row.priority for row in rows}
    return Agreement(
        period=today.demand.period,
        city=beside(None),
        zones={zone: beside(zone) for zone in figures if zone in seen},
        priorities={name: beside(None, name) for name in today.demand.priorities if name in levels},
    )


def _times(wait: float | None, travel: float | None) -> Times:
    response = None if wait is None or travel is None else wait + travel
    return Times(wait_minutes=wait, travel_minutes=travel, response_minutes=response)


def _holds(outer: Sequence[str | None], inner: Sequence[str | None]) -> bool:
    return all(key in (None, other) for key, other in zip(outer, inner, strict=True))


def _modelled(zones: Zones, priority: str | None, target_minutes: float) -> Times:
    calls = [(z, z if priority is None else z.priorities.get(priority)) for z in zones.values()]
    shares = [
        (z.share_within(target_minutes, priority), own.calls)
        for z, own in calls
        if own and own.calls
    ]
    known = [(share, weight) for share, weight in shares if share is not None]
    return Times(
        wait_minutes=city_mean(zones, "wait_minutes", priority),
        travel_minutes=city_mean(zones, "travel_minutes", priority),
        response_minutes=city_mean(zones, "response_minutes", priority),
        share_within_target=sum(s * w for s, w in known) / sum(w for _, w in known)
        if known and len(known) == len(shares)
        else None,
    )


def _mean(values: Floats) -> float | None:
    known = values[values >= 0]
    return float(known.mean()) if len(known) else None
