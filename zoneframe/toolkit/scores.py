"""Scores a plan that may be overloaded."""

import math
from typing import SupportsFloat

from zoneframe.model.evaluation import Evaluation
from zoneframe.plugin.protocols import Objective


def score_or_penalty(objective: Objective, evaluation: Evaluation) -> float:
    """An objective's score, or the overload penalty where an overload keeps it from giving one.

    An objective may stumble over an overloaded zone's missing wait, or call it infinite. The
    penalty lets a search climb out of such plans, whoever wrote the objective.
    """
    try:
        score = objective.score(evaluation)
    except TypeError:
        if (penalty := _penalty(evaluation)) is None:
            raise
        return penalty
    return score if is_score(score) else _penalty(evaluation) or score


def is_score(score: object) -> bool:
    return isinstance(score, SupportsFloat) and math.isfinite(score)


def _penalty(evaluation: Evaluation) -> float | None:
    """Without a queue model, a missing wait is no sign of an overload."""
    has_queue = all(zone.travel_minutes is not None for zone in evaluation.zones.values())
    return evaluation.overload_penalty if has_queue else None
