"""What a comparison finds. These classes are also the layout of `compare.json`."""

import datetime as dt
from collections.abc import Mapping
from typing import Any, Literal

import attrs
import numpy as np

from zoneframe.formats.json_text import plain_values
from zoneframe.model.arrays import Floats
from zoneframe.model.evaluation import Move
from zoneframe.model.records.history import Measure
from zoneframe.model.results.plain import move_dict, transfer_dict
from zoneframe.model.units import Transfer
from zoneframe.wording import relative_change

SHIFT = 0.05
"""The least change in demand that is worth a warning."""
UNCHANGED = "after_under_old_plan"
"""The demand of the `after` stage, in the zones of the `before` stage."""


@attrs.frozen
class Span:
    first: dt.date
    last: dt.date
    days: int
    """Days with data."""


@attrs.frozen(kw_only=True)
class Interval:
    """An estimate and its 95% interval."""

    estimate: float
    low: float
    high: float
    significant: bool
    """Whether the interval leaves out zero."""


@attrs.frozen(kw_only=True)
class Workload:
    """A row of the paper's table of workload, in hours a year."""

    zones: Mapping[str, float]
    total_hours: float
    variance: float
    variance_change: float | None
    """From the stage before, as a share."""


def workload_rows(hours: Mapping[str, Mapping[str, float]]) -> dict[str, Workload]:
    """From each stage's hours by zone. `UNCHANGED`, like `after`, is set against `before`."""
    previous = {"before": "earlier", "after": "before", UNCHANGED: "before"}
    variances = {stage: float(np.var(list(zones.values()))) for stage, zones in hours.items()}
    return {
        stage: Workload(
            zones=zones,
            total_hours=sum(zones.values()),
            variance=variances[stage],
            variance_change=relative_change(
                variances.get(previous.get(stage, "")), variances[stage]
            ),
        )
        for stage, zones in hours.items()
    }


@attrs.frozen(kw_only=True)
class DemandShift:
    """Demand a year on fixed ground: the city, or a zone as the new plan draws it."""

    zone: str | None
    before: float
    after: float
    change: float | None
    shifted: bool


def demand_shift(zone: str | None, before: float, after: float, *, clear: bool) -> DemandShift:
    """A shift counts if it is both large and `clear` of chance."""
    return DemandShift(
        zone=zone,
        before=before,
        after=after,
        change=relative_change(before, after),
        shifted=clear and abs(after - before) > SHIFT * before,
    )


@attrs.frozen(kw_only=True)
class MeanTime:
    """Mean minutes a call, of one measure and priority (None for all calls) in one stage."""

    measure: str
    priority: str | None
    stage: str
    calls: int
    citywide: float | None
    change: float | None
    """From the stage before, as a share."""
    zones: Mapping[str, float | None]
    zone_changes: Mapping[str, float | None]


@attrs.frozen(eq=False, kw_only=True)
class Density:
    measure: str
    priority: str | None
    minutes: Floats
    curves: Mapping[str, Floats]
    """By stage."""
    means: Mapping[str, float]
    zero_shares: Mapping[str, float]
    """The share of calls with a time of zero, which the curves leave out."""


@attrs.frozen(eq=False, kw_only=True)
class Difference(Interval):
    """The mean over days of the change in a daily figure, less the change a year earlier."""

    measure: str
    statistic: Literal["variance", "mean"]
    zone: str | None
    method: Literal["difference_in_differences", "difference"]
    days: int
    before: float
    """The daily figure's mean before the date, for scale."""
    points: Floats | None = None
    """For each day, the earlier change and the change across the date."""


@attrs.frozen(eq=False, kw_only=True)
class Comparison:
    date: dt.date
    source: Literal["log", "totals"]
    measure: Measure = "calls"
    """What `demand` counts."""
    place: Literal["beat", "area"] = "beat"
    """What `moves` moves."""
    moves: tuple[Move, ...] = ()
    units: Mapping[str, Mapping[str, float]] = attrs.field(factory=dict)
    """For `before` and `after`, each zone's units on duty as a mean over the week."""
    transfers: tuple[Transfer, ...] = ()
    stages: Mapping[str, Span]
    """`before`, `after` and, where the data reaches, `earlier`."""
    workload: Mapping[str, Workload]
    plan_effect: Interval | None = None
    """The variance of workload after the date, less what the old zones would have had."""
    demand: tuple[DemandShift, ...]
    times: tuple[MeanTime, ...] = ()
    densities: tuple[Density, ...] = ()
    differences: tuple[Difference, ...] = ()
    warnings: tuple[str, ...] = ()
    limits: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """Everything but the points and curves that only the page draws."""
        content = attrs.asdict(self, filter=lambda key, _: key.name not in ("densities", "points"))
        content["moves"] = [move_dict(move) for move in self.moves]
        content["transfers"] = [transfer_dict(transfer) for transfer in self.transfers]
        return {"format": 1, **plain_values(content)}
