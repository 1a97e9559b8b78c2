"""A plan's predicted changes, as ranges over the models that fit."""

from collections.abc import Mapping, Sequence

import attrs

from zoneframe.evaluation.posted import Posted, city_mean
from zoneframe.model.evaluation import Evaluation
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.patrol import Patrol
from zoneframe.model.results.calibration import Change, Changes
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Evaluator

Zones = Mapping[str, ZoneMetrics]
CITY_FIGURES = ("wait_minutes", "travel_minutes", "response_minutes")
ZONE_FIGURES = (*CITY_FIGURES, "workload_hours", "utilization")


@attrs.frozen(eq=False)
class Rivals:
    """The other models that fit, which remember the zones that they have solved."""

    patrols: Sequence[Patrol]
    evaluator: Named[Evaluator]
    _known: dict[tuple[bytes, bytes], list[ZoneMetrics]] = attrs.field(factory=dict)

    def changes(self, plan: Evaluation) -> Changes | None:
        """None for a study that has no current plan."""
        today = plan.current
        if today is None:
            return None
        pairs = [
            (today.zones, plan.zones),
            *zip(self._zones(today), self._zones(plan), strict=True),
        ]
        return Changes(
            city={
                name: _change([(city_mean(old, name), city_mean(new, name)) for old, new in pairs])
                for name in CITY_FIGURES
            },
            zones={
                zone: {
                    name: _change(
                        [(getattr(a[zone], name), getattr(b[zone], name)) for a, b in pairs]
                    )
                    for name in ZONE_FIGURES
                }
                for zone in plan.zones
                if zone in today.zones
            },
        )

    def _zones(self, plan: Evaluation) -> list[Zones]:
        posted, found = Posted.of(plan), {}
        for zone, members in posted.members.items():
            key = members.tobytes(), posted.units[:, members].tobytes()
            if key not in self._known:
                alone = attrs.evolve(posted, members={zone: members})
                self._known[key] = [
                    alone.patrolled(patrol).figures(self.evaluator)[zone] for patrol in self.patrols
                ]
            found[zone] = self._known[key]
        return [{zone: each[at] for zone, each in found.items()} for at in range(len(self.patrols))]


def _change(pairs: list[tuple[float | None, float | None]]) -> Change:
    """From each model's figure today and under the plan. The first model is the one used."""
    changes = [None if old is None or new is None else new - old for old, new in pairs]
    known = [change for change in changes if change is not None]
    relieved = any(old is None and new is not None for old, new in pairs)
    swamped = any(old is not None and new is None for old, new in pairs)
    return Change(
        predicted=changes[0],
        low=None if relieved else min(known, default=None),
        high=None if swamped else max(known, default=None),
    )
