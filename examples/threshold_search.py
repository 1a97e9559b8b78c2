"""A whole search. Compare it with the built-in ones:

zoneframe benchmark no-map/study.toml --plugin threshold_search.py --search threshold --search milp
"""

import math

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.toolkit import BestPlans, border_moves


@attrs.frozen
class Threshold:
    """Takes any move that is not much worse, and grows stricter as it goes."""

    steps: int = 5000
    slack: float = 0.3
    """How much worse a move may be at first, as a share of the score."""

    def search(self, problem: zf.Problem, rng: np.random.Generator) -> zf.Candidates:
        best, plan = BestPlans.from_start(problem), problem.start
        held = best.best  # infinite if the start is illegal
        for slack in np.linspace(self.slack, 0, int(min(self.steps, problem.work_left))):
            moves = border_moves(problem.city, plan)
            if problem.should_stop() or not moves:
                break
            beat, zone = moves[rng.integers(len(moves))]
            trial = plan.copy()
            trial[beat] = zone
            score = best.offer(trial)  # None if the plan is illegal
            if score is not None and (held == math.inf or score <= held + slack * abs(held)):
                plan, held = trial, score
        return zf.Candidates(best.plans)


@zf.hookimpl
def zoneframe_searches() -> dict[str, type[zf.Search]]:
    return {"threshold": Threshold}
