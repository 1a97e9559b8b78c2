"""What pages, tables and the terminal read off a plan, beyond its own figures."""

from zoneframe.report.wording import count, in_words
from zoneframe.study import Study
from zoneframe.values.evaluation import Evaluation
from zoneframe.values.result import ScoredPlan

_MOST_LISTED_MOVES = 12


def target_of(plan: Evaluation) -> float:
    return plan.target_minutes if isinstance(plan, ScoredPlan) else 10.0


def is_overloaded(plan: Evaluation) -> bool:
    return plan.overload_penalty is not None


def workload_gap(plan: Evaluation) -> float:
    """Hours a year between the busiest zone and the lightest."""
    hours = [zone.workload_hours for zone in plan.zones.values()]
    return max(hours) - min(hours)


def warnings_of(study: Study, plan: Evaluation) -> list[str]:
    """What the readers, the predictor and the evaluator have to say about a plan's figures."""
    texts = [
        *study.audit.warnings,
        *(study.forecast.warnings if study.forecast else ()),
        *(text for zone in plan.zones.values() for text in zone.warnings),
    ]
    return list(dict.fromkeys(texts))


def moves_in_words(plan: Evaluation) -> str:
    """`203 and 213 to zone 5; 506 to zone 6`."""
    if len(plan.moves) > _MOST_LISTED_MOVES:
        return count(len(plan.moves), "beat")
    arrivals: dict[str, list[str]] = {zone: [] for zone in plan.zone_ids}
    for move in plan.moves:
        arrivals[move.to_zone].append(move.beat)
    return "; ".join(
        f"{in_words(beats, len(beats))} to zone {zone}" for zone, beats in arrivals.items() if beats
    )
