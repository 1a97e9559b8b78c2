"""Each beat's figures, read off those of its zone."""

from collections.abc import Iterable, Sequence
from typing import Any

import attrs
import numpy as np

from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.demand import Demand
from zoneframe.model.metrics import ZoneMetrics


@attrs.frozen(kw_only=True)
class BeatMetrics:
    """A beat's figures. One that the evaluator cannot give is None."""

    calls: float
    busy: float | None
    """The mean busy share of the beat's units."""
    travel_minutes: float | None
    response_minutes: float | None
    units: float = 1
    """The units posted here; with shifts, their mean over the week."""
    centre: str | None = None
    """In a study of areas, the one in which the units are posted."""


def beat_metrics(
    zones: Iterable[tuple[Ints, ZoneMetrics]],
    demand: Demand,
    posts: Ints,
    centres: Sequence[str] | None,
) -> list[BeatMetrics]:
    """`zones` are the positions of each zone's beats, with its figures."""
    units = posts.max(axis=0)
    busy, travel, wait = np.full((3, len(units)), np.nan)
    for members, metrics in zones:
        if metrics.busy is not None:
            busy[members] = _mean_by_beat(metrics.busy, units[members])
        travel[members] = _first_known(metrics.beat_travel_minutes, metrics.travel_minutes)
        wait[members] = _first_known(metrics.beat_wait_minutes, metrics.wait_minutes)
    assert demand.calls is not None  # derived before anything is evaluated
    shares = [shift.time_share for shift in demand.shifts]
    columns: dict[str, Sequence[Any]] = {
        "calls": demand.calls.tolist(),
        "busy": _nan_as_none(busy),
        "travel_minutes": _nan_as_none(travel),
        "response_minutes": _nan_as_none(travel + wait),
        "units": ((shares @ posts).round(12) if shares else units).tolist(),
        "centre": [None] * len(units) if centres is None else centres,
    }
    rows = zip(*columns.values(), strict=True)
    return [BeatMetrics(**dict(zip(columns, row, strict=True))) for row in rows]


def _mean_by_beat(per_unit: Floats, units: Ints) -> Floats:
    totals = np.bincount(np.repeat(np.arange(len(units)), units), per_unit, len(units))
    return np.asarray(totals / np.where(units > 0, units, np.nan))


def _first_known(per_beat: Floats | None, overall: float | None) -> Floats | float:
    return per_beat if per_beat is not None else np.nan if overall is None else overall


def _nan_as_none(values: Floats) -> list[Any]:
    return [None if value != value else value for value in values.tolist()]
