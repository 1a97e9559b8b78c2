"""Runs the study's search, on the surrogate where there is one, and judges what it claims."""

import math

import attrs
import numpy as np

from zoneframe.errors import PluginError
from zoneframe.model.algebra import Row, Rules
from zoneframe.model.arrays import Ints
from zoneframe.model.results.result import Status, SurrogateFit
from zoneframe.optimise.metering import MeteredProblem
from zoneframe.optimise.pool import Pool
from zoneframe.optimise.problem import PosedProblem
from zoneframe.optimise.surrogate.approximation import Approximation, is_worthwhile
from zoneframe.optimise.tracing import Tracer
from zoneframe.plugin.checks import check_candidates
from zoneframe.plugin.method import Method
from zoneframe.plugin.named import Named, named
from zoneframe.plugin.protocols import Candidates, Search
from zoneframe.runtime.seeds import stream
from zoneframe.runtime.workers import Workers

BEST_PLANS = 20
"""How many of the best plans are compared to see which moves recur."""
_RESCORED = 60


def ask(search: Named[Search], problem: PosedProblem, rng: np.random.Generator) -> Candidates:
    """A search's answer, with its shape checked."""
    with search.blamed() as plugin:
        found = plugin.search(problem.for_search(plugin), rng)
        return check_candidates(found, len(problem.city.beats), len(problem.zone_ids))


@attrs.define(eq=False)
class Searcher:
    """Fills a pool by as many searches as the study's questions take."""

    method: Method
    pool: Pool
    workers: Workers
    approximation: Approximation | None
    warnings: list[str] = attrs.field(factory=list)
    tracer: Tracer = attrs.field(factory=Tracer)

    def fit_surrogate(self, centre: Ints) -> SurrogateFit | None:
        """Search on a surrogate from now on, if that pays and it has the figures that are read."""
        method, problem = self.method, self.pool.problem
        if not is_worthwhile(problem, method.sampling):
            return None
        surrogate = named(method.registry, "surrogate", method.surrogate)
        approximation = Approximation(
            surrogate, method.sampling, method.options.seed, problem, self.workers
        )
        approximation.sample_around(centre, method.sampling.samples)
        if not method.options.scenarios:  # they may be all that a stop leaves
            samples = approximation.best_samples(max(method.options.plans, 5))
            self.pool.add(samples, self.workers.unstoppable(), "sampling")
        try:
            approximate = approximation.of(problem)
            _ = approximate.evaluate(centre).zones
        except PluginError as error:
            if problem.setting.staffing is None:
                raise
            self.warnings.append(
                "The surrogate does not cover the staffing, so the search evaluated every plan "
                f"exactly, which is slower. {error}"
            )
            return None
        try:
            approximate.score(centre)
            approximate.violations(centre)
        except PluginError:
            self.warnings.append(
                "The objective or a constraint reads figures that the surrogate does not estimate, "
                "so the search evaluated every plan exactly, which is slower."
            )
            return None
        self.approximation = approximation
        return approximation.measure_fit()

    def best(self) -> tuple[Status, float | None]:
        """Search for the best plan. Returns what was proved about it, and a bound."""
        status, bound = self._best()
        problem = self.pool.problem
        units_matter = not attrs.evolve(problem, with_cuts=True).is_algebraic
        if status == "not_found" or not (problem.leaves_staffing_open and units_matter):
            return status, bound
        if status != "feasible":
            self.warnings.append(
                "The search proved its borders the best for the units that the staffing gives "
                "them. The proof does not cover other ways to place the units."
            )
        return "feasible", None

    def _best(self) -> tuple[Status, float | None]:
        if self.approximation is None:
            return self._judge(*self.search(self.pool.problem, "best"))
        proved = False
        for round_ in range(self.method.sampling.refits + 1):
            before = self.pool.ranked()[:1]
            found, legal = self.search(self.pool.problem, f"best {round_}")
            proved = found.proved and bool(legal) and len(legal) == len(found.plans)
            best = self.pool.ranked()[:1]
            settled = round_ > 0 and legal and np.array_equal(before, best)
            if settled or round_ == self.method.sampling.refits or self.workers.stop.is_due():
                break
            if best or found.plans:
                self.approximation.learn([*best, *found.plans], len(legal))
        return "optimal_on_surrogate" if proved else "feasible", None

    def frontier(self) -> dict[int, Ints]:
        """The best plan within each number of moves, up to the limit."""
        limit = self.pool.problem.rules.max_moves
        assert limit is not None
        sizes = range(1, min(limit, len(self.pool.problem.start)) + 1)
        for moves in sizes[:-1]:
            self.search(self.pool.problem.restricted(Rules(max_moves=moves)), f"{moves} moves")
        ranked = self.pool.ranked()
        within = {k: next((p for p in ranked if self.pool.moves(p) <= k), None) for k in sizes}
        return {moves: plan for moves, plan in within.items() if plan is not None}

    def candidates(self) -> list[Ints]:
        """The best plans that differ enough, searching again for each one that is lacking."""
        count, difference = self.method.options.plans, self.method.options.min_difference
        chosen = self.pool.distinct(count, difference)
        for known in range(1, count):
            if known > len(chosen):
                break
            if known == len(chosen) or difference > 1:
                apart = Rules(rows=[_unlike(plan, difference) for plan in chosen[:known]])
                self.search(self.pool.problem.restricted(apart), f"candidate {known}")
                chosen = self.pool.distinct(count, difference)
        return chosen

    def search(
        self, problem: PosedProblem, purpose: str, wanted: int | None = None
    ) -> tuple[Candidates, list[Ints]]:
        """One search from the best legal plan so far: its answer, and the legal plans in it."""
        if self.workers.stop.is_due():
            return Candidates([]), []
        start = next(filter(problem.is_legal, self.pool.ranked()), problem.start)
        problem = attrs.evolve(
            problem, start=start, wanted=wanted or self._wanted(), workers=self.workers
        )
        search = self._plugin
        posed = problem if self.approximation is None else self.approximation.of(problem)
        self.tracer.note_best(self.pool)
        metered = MeteredProblem.of(posed)
        found = ask(search, metered, stream(self.method.options.seed, purpose))
        own_objective = problem.scorer.objective is self.pool.problem.scorer.objective
        self.tracer.count(metered, exact=self.approximation is None and own_objective)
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
        first = self.method.options.plans
        own = [plan for plan in plans if not np.array_equal(plan, start)]  # it was given that one
        legal = self.pool.add(own[:first], self.workers.unstoppable(), "search")
        legal += self.pool.add(own[first:], self.workers, "search")
        if len(own) < len(plans):
            legal += self.pool.add([start], self.workers.unstoppable(), "repair")
        return attrs.evolve(found, plans=plans), legal

    @property
    def _plugin(self) -> Named[Search]:
        return named(self.method.registry, "search", self.method.search)

    def _wanted(self) -> int:
        if self.approximation is not None:
            spare = max(_RESCORED // self.pool.problem.scenarios, 8)
        else:
            spare = BEST_PLANS if self.method.predictor else 0
        return max(self.method.options.plans, spare)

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
            self.warnings.append(
                f"The {self._plugin.label} claimed a proof that a known plan refutes."
            )
            return "feasible", None
        bound = None if claimed in (None, -math.inf) else min(best, claimed or 0.0)
        return "optimal" if found.proved else "feasible", bound


def _unlike(plan: Ints, difference: int) -> Row:
    return Row(dict.fromkeys(enumerate(plan.tolist()), 1.0), high=len(plan) - difference)
