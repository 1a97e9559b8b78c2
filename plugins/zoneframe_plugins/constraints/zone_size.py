"""Limits on how large or small a zone may be."""

import math
from collections.abc import Iterator
from typing import ClassVar

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.toolkit import ge

_AMOUNT = attrs.validators.optional(ge(0))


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

    def impossible(self, problem: zf.Problem) -> str | None:
        start, zones = problem.evaluate(problem.start), len(problem.zone_ids)
        chosen = len(self._chosen(start))
        for measure, low, high in self._limits():
            least, most = _in_any_plan(problem, start, measure)
            noun = measure.replace("_", " ")
            if not zf.Row({}, high=most).admits(chosen * low):
                return (
                    f"{chosen} zones of {low:,.6g} {noun} or more need {chosen * low:,.6g}, "
                    f"and the city has {most:,.6g} at most"
                )
            if chosen == zones and not zf.Row({}, high=zones * high).admits(least):
                return (
                    f"{zones} zones of {high:,.6g} {noun} at most hold {zones * high:,.6g}, "
                    f"and the city has {least:,.6g} or more. One zone must have at least "
                    f"{least / zones:,.6g}"
                )
        return None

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
    shares = [shift.time_share for shift in evaluation.demand.shifts] or [1.0]
    per_beat = shares @ evaluation.units if measure == "units" else None
    return list(np.bincount(evaluation.labels, per_beat, len(evaluation.zone_ids)).tolist())


def _in_any_plan(problem: zf.Problem, start: zf.Evaluation, measure: str) -> tuple[float, float]:
    """The least and the most that all zones can add up to."""
    total = sum(_sizes(start, measure))
    if measure == "beats":
        return total, total
    if problem.linear("units" if measure == "units" else "workload_hours") is not None:
        return total, total
    travel, demand = problem.city.travel_minutes, problem.demand
    if measure == "units" or travel is None:
        return 0.0, math.inf
    # Each call takes its time on scene, and at least the shortest trip to its beat.
    least = float(demand.calls @ (demand.on_scene_minutes + travel.min(axis=0))) / 60
    return least if least <= total else 0.0, math.inf  # an evaluator may count otherwise
