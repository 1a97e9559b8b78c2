"""An exact search for a small move limit."""

import math
from typing import ClassVar

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.toolkit import BestPlans, ge
from zoneframe_plugins.searches.head_start import from_head_start
from zoneframe_plugins.searches.precision import just_under

_DEEPEST = 40
_CHUNK = 100_000
"""Nodes between looks at the clock."""


@attrs.frozen(kw_only=True)
class BranchAndBound:
    """Proves the best few moves, by ruling out every set of moves that cannot do better."""

    reads_cuts: ClassVar[bool] = True

    nodes: int = attrs.field(default=500_000_000, validator=ge(1))
    """The most sets of moves to visit. Scenarios share this budget."""
    evaluations: int = attrs.field(default=100_000, validator=ge(1))
    """The most plans to score one by one, as an objective without a bound needs."""
    warm_start: bool = True
    """Anneal first, for a plan to fall back on and to prune with."""

    def search(self, problem: zf.Problem, rng: np.random.Generator) -> zf.Candidates:
        return from_head_start(problem, rng, self._branch, warm=self.warm_start)

    def _branch(self, leaders: BestPlans) -> zf.Candidates:
        from zoneframe_plugins.searches import position, problem_arrays, within_reach
        from zoneframe_plugins.searches.branching import bounds, tree

        problem = leaders.problem
        arrays, hops = problem_arrays.arrays_of(problem), within_reach.hops_to_zones(problem)
        reach, bounded = bounds.reach_of(arrays), problem.form is not None
        root = position.position_at(arrays, arrays.current)
        nodes, evaluations = self.nodes // problem.scenarios, self.evaluations // problem.scenarios
        finished = -1
        # Deepening one move at a time costs little, and leaves a proof for fewer moves.
        for limit in range(min(arrays.max_moves, _DEEPEST) + 1):
            problem.report("Branching", limit, arrays.max_moves + 1)
            branches, event = tree.new_tree(arrays, hops, limit), tree.PAUSED
            at = position.position_at(arrays, arrays.current)
            while branches.visited < nodes and evaluations > 0 and not problem.should_stop():
                cutoff = just_under(leaders.bar) if bounded else math.inf
                chunk = int(min(_CHUNK // problem.scenarios + 1, nodes, max(problem.work_left, 1)))
                before = branches.visited
                event = tree.advance(arrays, reach, at, branches, cutoff, chunk)
                problem.record(branches.visited - before if bounded else 0)
                if event == tree.DONE:
                    break
                if event == tree.LEAF and at.moves == limit:
                    leaders.offer(at.labels)
                    evaluations -= 1
            if event != tree.DONE:
                break
            nodes, finished = nodes - branches.visited, limit
        if finished == arrays.max_moves:
            return zf.Candidates(leaders.plans, proved=True)
        nothing_closed = np.zeros(len(root.size), dtype=bool)
        bound = bounds.root_bound(arrays, reach, root, nothing_closed)
        advice = (
            f"branch-and-bound ran out of budget, having tried all plans of up to {finished} "
            "moves. For a proof, lower the move limit, or raise nodes and evaluations in [search]."
        )
        return zf.Candidates(
            leaders.plans,
            bound=bound if bounded else None,
            warnings=[] if problem.should_stop() else [advice],
        )
