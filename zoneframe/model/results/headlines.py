"""What pages, tables and the terminal read off a plan, beyond its own figures."""

from zoneframe.model.evaluation import Evaluation
from zoneframe.model.records.audit import Audit
from zoneframe.model.records.history import Forecast
from zoneframe.model.results.result import ScoredPlan


def target_of(plan: Evaluation) -> float:
    return plan.target_minutes if isinstance(plan, ScoredPlan) else 10.0


def is_overloaded(plan: Evaluation) -> bool:
    return plan.overload_penalty is not None


def has_map(plan: Evaluation) -> bool:
    """Whether `border_length` is in kilometres."""
    return (plan.drawing or plan).city.geometry is not None


def workload_gap(plan: Evaluation) -> float:
    """Hours a year between the busiest zone and the lightest."""
    hours = [zone.workload_hours for zone in plan.zones.values()]
    return max(hours) - min(hours)


def warnings_of(audit: Audit, forecast: Forecast | None, plan: Evaluation) -> list[str]:
    """What the readers, the predictor and the evaluator have to say about a plan's figures."""
    texts = [
        *audit.warnings,
        *(forecast.warnings if forecast else ()),
        *(text for zone in plan.zones.values() for text in zone.warnings),
    ]
    return list(dict.fromkeys(texts))
