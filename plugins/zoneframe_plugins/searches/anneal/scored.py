"""The walk for a problem whose objective or constraints only Python can work out."""

import math
from collections.abc import Callable

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.toolkit import BestPlans
from zoneframe_plugins.searches.anneal import metropolis
from zoneframe_plugins.searches.anneal.metropolis import (
    HEAT_STEP,
    LEAST_PRICE,
    MOST_PRICE,
    PRICE_STEP,
)
from zoneframe_plugins.searches.anneal.proposals import begin, commit, take_back
from zoneframe_plugins.searches.anneal.starts import starts
from zoneframe_plugins.searches.anneal.walk import Walk, new_walk
from zoneframe_plugins.searches.position import Position
from zoneframe_plugins.searches.problem_arrays import ProblemArrays

_ACCEPTANCE = 0.3, 0.01
_REFINING_ACCEPTANCE = 0.03, 0.003
_REFINING_PATIENCE = 3_000
"""Steps without a new best plan, after which a walk that only refines gives up."""
_FREE_STEP = 0.1
"""The share of a step that a proposal costs if its form alone rules it out."""
_MEMO_BYTES = 1e8


def scored_walk(
    problem: zf.Problem, arrays: ProblemArrays, start: zf.Ints, steps: int, seed: int
) -> list[tuple[float, zf.Ints]]:
    """The best legal plans, with their scores."""
    walk, leaders = new_walk(seed, arrays, 1), BestPlans(problem)
    if positions := list(starts(problem, arrays, walk, start)):
        scores = [leaders.offer(at.labels) for at in positions]
        at = positions[scores.index(leaders.best) if leaders.plans else 0]
        _ScoredWalk(problem, arrays, walk, leaders).run(at, steps, np.random.default_rng(seed))
    return [(leaders.offer(plan) or 0.0, plan) for plan in leaders.plans]


@attrs.define(eq=False)
class _ScoredWalk:
    """Like the compiled walk, with one more price: that of the problem's own `excess`."""

    problem: zf.Problem
    arrays: ProblemArrays
    walk: Walk
    leaders: BestPlans
    _scores: dict[bytes, float] = attrs.field(factory=dict)
    _excesses: dict[bytes, float] = attrs.field(factory=dict)

    def run(self, at: Position, steps: int, rng: np.random.Generator) -> None:
        """Offer `leaders` the good legal plans on a walk from one that obeys the rules."""
        problem, arrays, walk, leaders = self.problem, self.arrays, self.walk, self.leaders
        has_form, (high, low) = problem.form is not None, _ACCEPTANCE
        heat, patience, improved = 0.1, math.inf, 0.0
        if problem.refining:
            heat, patience, (high, low) = 1e-5, _REFINING_PATIENCE, _REFINING_ACCEPTANCE
        present, excess, paid = self._score(at.labels), self._excess(at.labels), 0.0
        price, gain, spent, due, bar = 1.0, 0.0, 0.0, 0.0, leaders.bar
        work = problem.work_left
        begin(arrays, at, walk)
        while spent < min(steps, improved + patience) and not problem.should_stop():
            used = 1 - problem.work_left / work if work < math.inf else 0.0
            acceptance = high * (low / high) ** max(spent / steps, used)
            due += acceptance
            if due >= 1:
                due, paid = 0.0, metropolis.reprice(arrays, at, walk)
                price *= PRICE_STEP if excess else 1 / PRICE_STEP
                price = min(max(price, LEAST_PRICE), MOST_PRICE)
            burden = paid + price * excess
            allowance = burden + heat * rng.standard_exponential()
            # No plan is scored whose broken rows cost more than any recent proposal has gained.
            penalty, proposed = metropolis.propose_within(arrays, at, walk, allowance + gain)
            if penalty < 0:
                spent += 1
                continue
            if has_form:
                problem.record(1)
            else:
                proposed = self._score(at.labels)
            rise = (proposed - present) / (abs(present) or 1.0)
            gain = max(0.98 * gain, -rise)
            rise += penalty
            worth_keeping = proposed < bar and not penalty
            checked = rise <= allowance or worth_keeping
            its_excess = self._excess(at.labels) if checked else 0.0
            if worth_keeping and not its_excess:
                best = leaders.best
                leaders.offer(at.labels)
                improved = spent if leaders.best < best else improved
                bar = leaders.bar
            rise += price * its_excess
            accepted = rise <= allowance
            if rise > burden + 1e-9:
                heat = min(heat * (1 + HEAT_STEP * (acceptance - accepted)), 1e6)
            if accepted:
                present, paid, excess = proposed, penalty, its_excess
                commit(arrays, at, walk)
            else:
                take_back(arrays, at, walk)
            spent += 1 if checked or not has_form else _FREE_STEP

    def _score(self, labels: zf.Ints) -> float:
        return _remembered(self._scores, self.problem.score, labels)

    def _excess(self, labels: zf.Ints) -> float:
        if self.problem.rules_are_complete:
            return 0.0
        return _remembered(self._excesses, self.problem.excess, labels)


def _remembered(
    known: dict[bytes, float], measure: Callable[[zf.Ints], float], labels: zf.Ints
) -> float:
    key = labels.tobytes()
    if key not in known:
        if len(known) * len(key) > _MEMO_BYTES:
            known.clear()
        known[key] = measure(labels)
    return known[key]
