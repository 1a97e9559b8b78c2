"""How long callers wait for a unit to arrive."""

import attrs

import zoneframe as zf
from zoneframe_plugins.queue_figures import (
    missing_queue_figures,
    priority_named,
    require_queue_figures,
)


@attrs.frozen(kw_only=True)
class ResponseTime:
    """Mean minutes from a call to a unit's arrival, over all calls or one priority."""

    priority: str | None = None
    """Count only the calls of this priority."""

    def score(self, evaluation: zf.Evaluation) -> float:
        require_queue_figures(evaluation)
        priority = priority_named(self.priority, evaluation.demand)
        penalty = evaluation.overload_penalty
        if penalty is not None:
            return penalty
        minutes = self._minutes(evaluation, priority)
        if minutes is None:
            raise missing_queue_figures()
        return minutes

    def _minutes(self, evaluation: zf.Evaluation, priority: str | None) -> float | None:
        return evaluation.response_minutes(priority)


@attrs.frozen(kw_only=True)
class WorstResponse(ResponseTime):
    """Mean response minutes of the slowest zone, over all calls or one priority."""

    def _minutes(self, evaluation: zf.Evaluation, priority: str | None) -> float | None:
        slowest = 0.0
        for zone in evaluation.zones.values():
            figures = zone if priority is None else zone.priorities.get(priority)
            if figures is None or (figures.calls and figures.response_minutes is None):
                return None
            slowest = max(slowest, (figures.response_minutes or 0.0) if figures.calls else 0.0)
        return slowest
