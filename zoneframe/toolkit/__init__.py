"""Pieces for plugin authors: queue formulas, posts, neighbouring plans and best-so-far lists."""

from zoneframe.model.options.bounds import ge, gt, le, lt
from zoneframe.toolkit.best_plans import BestPlans
from zoneframe.toolkit.estimates import estimate_queue
from zoneframe.toolkit.neighbours import border_moves, neighbouring_plans
from zoneframe.toolkit.posts import post_units
from zoneframe.toolkit.queues import erlang_c, priority_waits, queue_wait
from zoneframe.toolkit.requests import Crowding, Requests
from zoneframe.toolkit.scores import score_or_penalty
from zoneframe.toolkit.zone_inputs import zone_of

__all__ = [
    "BestPlans",
    "Crowding",
    "Requests",
    "border_moves",
    "erlang_c",
    "estimate_queue",
    "ge",
    "gt",
    "le",
    "lt",
    "neighbouring_plans",
    "post_units",
    "priority_waits",
    "queue_wait",
    "score_or_penalty",
    "zone_of",
]
