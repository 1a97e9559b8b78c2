"""How long callers wait for a unit to arrive."""

import attrs

import zoneframe as zf
from zoneframe_plugins.objectives.figures import missing_queue_figures


@attrs.frozen(kw_only=True)
class ResponseTime:
    """Mean minutes from a call to a unit's arrival, over all calls or one priority."""

    priority: str | None = None
    """Count only the calls of this priority."""

    def score(self, evaluation: zf.Evaluation) -> float:
        zones = evaluation.zones.values()
        if all(zone.travel_minutes is None for zone in zones):
            raise missing_queue_figures()
        priority = self._priority(evaluation.demand)
        penalty = evaluation.overload_penalty
        if penalty is not None:
            return penalty
        minutes = evaluation.response_minutes(priority)
        if minutes is None:
            raise missing_queue_figures()
        return minutes

    def _priority(self, demand: zf.Demand) -> str | None:
        if self.priority is None or self.priority in demand.priorities:
            return self.priority
        for name in demand.priorities:
            if name.casefold() == self.priority.casefold():
                return name
        known = ", ".join(demand.priorities)
        raise zf.InputError(
            f'the study has no priority "{self.priority}". '
            + (f"Choose from: {known}." if known else "Give the study priorities, or remove it.")
        )
