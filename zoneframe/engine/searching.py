"""Runs the study's search, on the surrogate where there is one, and judges what it claims."""

import math
from typing import TYPE_CHECKING

import attrs
import numpy as np

from zoneframe.engine.answers import check_candidates
from zoneframe.engine.approximation import Approximation
from zoneframe.engine.pool import Pool
from zoneframe.engine.posing import named
from zoneframe.engine.problem import Named, Problem
from zoneframe.engine.seeds import stream
from zoneframe.engine.workers import Workers
from zoneframe.interfaces import Candidates, Search
from zoneframe.registry import FAULTS, failure
from zoneframe.values.algebra import Row, Rules
from zoneframe.values.arrays import Ints
from zoneframe.values.result import Status

if TYPE_CHECKING:
    from zoneframe.study import Study

BEST_PLANS = 20
"""How many of the best plans are compared to see which moves recur."""
_RESCORED = 60


def ask(search: Named[Search], problem: Problem, rng: np.random.Generator) -> Candidates:
    """A search's answer, with its shape checked."""
    try:
        found = search.plugin.search(problem, rng)
        return check_candidates(found, len(problem.city.beats), len(problem.zone_ids))
    except FAULTS as error:
        raise failure(search.label, error) from error


@attrs.define(eq=False)
class Searcher:
    """Fills a pool by as many searches as the study's questions take."""

    study: "Study"
    pool: Pool
    workers: Workers
    approximation: Approximation | None
    warnings: list[str] = attrs.field(factory=list)

    def best(self) -> tuple[Status, float | None]:
        """Search for the best plan. Returns what was proved about it, and a bound."""
        if self.approximation is None:
            return self._judge(*self._search(self.pool.problem, "best"))
        proved = False
        for round_ in range(self.study.sampling.refits + 1):
            before = self.pool.ranked()[:1]
            found, legal = self._search(self.pool.problem, f"best {round_}")
            proved = found.proved and bool(legal) and len(legal) == len(found.plans)
            best = self.pool.ranked()[:1]
            settled = round_ > 0 and legal and np.array_equal(before, best)
            if settled or round_ == self.study.sampling.refits or self.workers.should_stop():
                break
            if best or found.plans:
                self.approximation.learn([*best, *found.plans])
        return "optimal_on_surrogate" if proved else "feasible", None

    def frontier(self) -> dict[int, Ints]:
        """The best plan within each number of moves, up to the limit."""
        limit = self.pool.problem.rules.max_moves
        assert limit is not None
        sizes = range(1, min(limit, len(self.study.city.beats)) + 1)
        for moves in sizes[:-1]:
            self._search(self.pool.problem.restricted(Rules(max_moves=moves)), f"{moves} moves")
        ranked = self.pool.ranked()
        within = {k: next((p for p in ranked if self.pool.moves(p) <= k), None) for k in sizes}
        return {moves: plan for moves, plan in within.items() if plan is not None}

    def candidates(self) -> list[Ints]:
        """The best plans that differ enough, searching again for each one that is lacking."""
        count, difference = self.study.options.plans, self.study.options.min_difference
        chosen = self.pool.distinct(count, difference)
        for known in range(1, count):
            if known > len(chosen):
                break
            if known == len(chosen) or difference > 1:
                apart = Rules(rows=[_unlike(plan, difference) for plan in chosen[:known]])
                self._search(self.pool.problem.restricted(apart), f"candidate {known}")
                chosen = self.pool.distinct(count, difference)
        return chosen

    def _search(self, problem: Problem, purpose: str) -> tuple[Candidates, list[Ints]]:
        """One search from the best legal plan so far: its answer, and the legal plans in it."""
        if self.workers.should_stop():
            return Candidates([]), []
        start = next(filter(problem.is_legal, self.pool.ranked()), problem.start)
        problem = attrs.evolve(problem, start=start, wanted=self._wanted(), workers=self.workers)
        search = named(self.study, "search", self.study.search)
        posed = problem if self.approximation is None else self.approximation.of(problem)
        found = ask(search, posed, stream(self.study.options.seed, purpose))
        self.warnings += found.warnings if problem.primary else ()
        if illegal := [plan for plan in found.plans if not posed.is_legal(plan)]:
            self.warnings.append(
                f"The {search.label} returned illegal plans, which were dropped. "
                f"The first breaks {posed.violations(illegal[0])[0]}."
            )
            found = Candidates([plan for plan in found.plans if posed.is_legal(plan)])
        plans = list(found.plans)
        if self.approximation is not None:
            plans = sorted(plans, key=posed.score)[: problem.wanted]
        # The first few are rescored even after a stop, which is how it keeps the best so far.
        first = self.study.options.plans
        legal = self.pool.add(plans[:first], self.workers.unstoppable())
        legal += self.pool.add(plans[first:], self.workers)
        return attrs.evolve(found, plans=plans), legal

    def _wanted(self) -> int:
        if self.approximation is not None:
            spare = max(_RESCORED // self.pool.problem.scenarios, 8)
        else:
            spare = BEST_PLANS if self.study.predictor else 0
        return max(self.study.options.plans, spare)

    def _judge(self, found: Candidates, legal: list[Ints]) -> tuple[Status, float | None]:
        """A claim stands unless a plan in the pool refutes it."""
        ranked = self.pool.ranked()
        if not ranked:
            return "not_found", None
        best = self.pool.score(ranked[0])
        claimed = (
            min(map(self.pool.score, legal), default=math.inf) if found.proved else found.bound
        )
        if claimed is not None and claimed > best + 1e-9 * max(abs(best), 1e-3):
            label = self.study.registry.label("search", self.study.search)
            self.warnings.append(f"The {label} claimed a proof that a known plan refutes.")
            return "feasible", None
        bound = None if claimed in (None, -math.inf) else min(best, claimed or 0.0)
        return "optimal" if found.proved else "feasible", bound


def _unlike(plan: Ints, difference: int) -> Row:
    return Row(dict.fromkeys(enumerate(plan.tolist()), 1.0), high=len(plan) - difference)
