"""Every built-in plugin that the core asks for by name."""

from typing import Any

DEFAULTS = {
    "staffing": "with-beats",
    "evaluator": "hypercube",
    "surrogate": "linear",
    "objective": "workload-variance",
    "search": "annealing",
}
"""By kind: what a study gets when it names none."""

REPAIR_SEARCHES: dict[str, dict[str, Any]] = {
    "annealing": {},
    "cp-sat": {"warm_start": False, "work": 20, "rounds": 300},
}
"""Tried in turn on an illegal plan, whichever search the study uses: one repairs, one proves."""

QUICK_EVALUATOR = "larson"
"""For queues that must be solved many times over, or that are too large to solve exactly."""
SUMMING_EVALUATOR = "additive"
"""For a study that cannot model a queue."""
SIMULATOR = "simulation"
"""Plays out the calls of the demo's log."""

BASELINE_PREDICTOR = "last-period"
"""What a study without a predictor assumes."""
FITTED_PREDICTOR = "spatial-lag"
"""What to try where a forecast is wanted and the study names none."""

PIN = "pin"
"""Holds the beats that a user pins on the map."""
MOVE_LIMIT = "max-moves"

BEAT_OBJECTIVE = "beat-travel"
"""Draws the first beats of a study whose own objective reads the zones."""
FREE_STAFFING = "optimise"
"""Shows what moving units alone could gain."""
STAYING_STAFFING = "with-zones"
"""Shows what a plan's borders gain without its transfers."""
