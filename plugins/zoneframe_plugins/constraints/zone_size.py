"""Limits on how large or small a zone may be."""

import math
from collections.abc import Iterator
from typing import ClassVar

import attrs
import numpy as np

import zoneframe as zf

_AMOUNT = attrs.validators.optional(attrs.validators.ge(0))


@attrs.frozen(kw_only=True)
class ZoneSize:
    """Each zone's beats, units or workload stay within limits."""

    example_options: ClassVar = [{"min_beats": 2, "max_units": 5}, {"max_workload_hours": 6000}]

    min_beats: int | None = attrs.field(default=None, validator=_AMOUNT)
    """The fewest beats in a zone."""
    max_beats: int | None = attrs.field(default=None, validator=_AMOUNT)
    """The most beats in a zone."""
    min_units: float | None = attrs.field(default=None, validator=_AMOUNT)
    """The fewest units in a zone; with shifts, their mean over the week."""
    max_units: float | None = attrs.field(default=None, validator=_AMOUNT)
    """The most units in a zone."""
    min_workload_hours: float | None = attrs.field(default=None, validator=_AMOUNT)
    """The least workload of a zone, in hours a year."""
    max_workload_hours: float | None = attrs.field(default=None, validator=_AMOUNT)
    """The greatest workload of a zone, in hours a year."""
    zones: tuple[str, ...] = ()
    """The zones that these limits apply to. By default, all."""

    def __attrs_post_init__(self) -> None:
        limits = list(self._limits())
        if not limits:
            raise zf.InputError("it sets no limit. Add one, such as max_beats = 15.")
        for measure, low, high in limits:
            if low > high:
                raise zf.InputError(f"min_{measure} is above max_{measure}. Swap them.")

    def violations(self, evaluation: zf.Evaluation) -> Iterator[str]:
        for measure, low, high in self._limits():
            sizes = _sizes(evaluation, measure)
            for zone in self._chosen(evaluation):
                size = sizes[zone]
                if not zf.Row({}, low, high).admits(size):
                    side, limit = ("least", low) if size < low else ("most", high)
                    yield (
                        f"zone {evaluation.zone_ids[zone]} has {size:,.6g} "
                        f"{measure.replace('_', ' ')}, and the {side} allowed is {limit:,.6g}"
                    )

    def rules(self, problem: zf.Problem) -> zf.Rules | None:
        shape = len(problem.city.beats), len(problem.zone_ids)
        rows = []
        for measure, low, high in self._limits():
            size = (
                zf.Linear(np.zeros(shape[1]), np.ones(shape))
                if measure == "beats"
                else problem.linear("units" if measure == "units" else "workload_hours")
            )
            if size is None:
                return None
            for zone in self._chosen(problem.evaluate(problem.start)):
                slopes = {(beat, zone): a for beat, a in enumerate(size.slope[:, zone].tolist())}
                offset = float(size.intercept[zone])
                rows.append(zf.Row(slopes, low - offset, high - offset))
        return zf.Rules(rows=rows)

    def _limits(self) -> Iterator[tuple[str, float, float]]:
        for measure in ("beats", "units", "workload_hours"):
            low, high = getattr(self, f"min_{measure}"), getattr(self, f"max_{measure}")
            if low is not None or high is not None:
                yield measure, -math.inf if low is None else low, math.inf if high is None else high

    def _chosen(self, evaluation: zf.Evaluation) -> list[int]:
        named = {evaluation.zone_id(zone) for zone in self.zones}
        return [z for z, zone in enumerate(evaluation.zone_ids) if zone in named or not named]


def _sizes(evaluation: zf.Evaluation, measure: str) -> list[float]:
    if measure == "workload_hours":
        zones = evaluation.zones
        return [zones[z].workload_hours if z in zones else 0.0 for z in evaluation.zone_ids]
    per_beat = evaluation.demand.mean_units(evaluation.city) if measure == "units" else None
    return list(np.bincount(evaluation.labels, per_beat, len(evaluation.zone_ids)).tolist())
