"""What the page shows of a plan besides its PLAN: the guards, and each shift alone."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from zoneframe.formats.json_text import plain_values
from zoneframe.model.algebra import Rules
from zoneframe.model.arrays import Bools, Ints
from zoneframe.model.evaluation import Evaluation, setting_of
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.results.result import ScoredPlan
from zoneframe.optimise.legality import excesses
from zoneframe.outputs.result_json import zone_dict
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Constraint, level_of


def guards_of(plan: Evaluation, constraints: Iterable[Named[Constraint]]) -> list[dict[str, Any]]:
    """For each constraint that has limits, how far the plan is above the one that binds most."""
    found = []
    for constraint in constraints:
        level = level_of(constraint.plugin)
        judged = plan.drawing if level == "beat" and plan.drawing else plan
        if (shares := excesses(constraint, judged)) is None:
            continue
        worst = max(shares, default=-math.inf)
        found.append(
            {
                "rule": constraint.name,
                "level": level,
                "options": dict(_simple_options(constraint.plugin)),
                "excess": plain_values(worst),
                "met": worst <= Rules.TOLERANCE,
            }
        )
    return found


def shifts_of(plan: ScoredPlan) -> dict[str, Any]:
    """By shift: `citywide`, `zones` and `beats`, shaped as in a PLAN."""
    target, found = plan.target_minutes, {}
    for row, shift in enumerate(plan.demand.shifts):
        part = _in_shift(plan, row)
        found[shift.name] = {
            "overloaded": part.overload_penalty is not None,
            "citywide": {
                "response_minutes": part.response_minutes(),
                "share_within_target": part.share_within(target),
            },
            "zones": {name: zone_dict(zone, target, True) for name, zone in part.zones.items()},
            "beats": part.beats,
        }
    return dict(plain_values(found))


def _in_shift(plan: Evaluation, row: int) -> Evaluation:
    demand, shift = plan.demand, plan.demand.shifts[row]
    calls = np.asarray(demand.calls) * shift.call_share
    zones = {
        plan.zone_ids.index(name): zone.shifts[shift.name] for name, zone in plan.zones.items()
    }
    setting = attrs.evolve(
        setting_of(plan),
        demand=attrs.evolve(demand, calls=calls, hours=None, shifts=(), log=None),
        measure=_Solved(zones),
    )
    return Evaluation(setting, plan.labels, units=plan.units[row : row + 1])


@attrs.frozen(eq=False)
class _Solved:
    """Gives each zone the figures that it is known to have."""

    zones: Mapping[int, ZoneMetrics]

    def __call__(self, zone: int, members: Bools, units: Ints | None = None) -> ZoneMetrics:
        return self.zones[zone]

    def workload(self, zones: int) -> None:
        return None


def _simple_options(plugin: object) -> Iterator[tuple[str, Any]]:
    kind: type = type(plugin)
    for field in attrs.fields(kind) if attrs.has(kind) else ():
        if isinstance(value := getattr(plugin, field.name), str | int | float):
            yield field.name, plain_values(value)
