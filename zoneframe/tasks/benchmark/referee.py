"""Gives a search the problem and a budget, and credits it with what it hands back."""

import time
from collections.abc import Sequence

import attrs

from zoneframe.evaluation.staffing import restaffed
from zoneframe.evaluation.zones import ZoneMemo, under
from zoneframe.model.arrays import Ints
from zoneframe.model.evaluation import Setting
from zoneframe.model.results.trace import TracePoint, trace_of
from zoneframe.optimise.metering import MeteredProblem, thinned
from zoneframe.optimise.problem import PosedProblem
from zoneframe.optimise.rounds import ask
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Candidates, Search
from zoneframe.runtime.seeds import stream
from zoneframe.runtime.workers import Workers
from zoneframe.tasks.benchmark.findings import Trial

_SPARE_SHARE, _SPARE_PLANS = 0.1, 100
"""A search may finish the step that it is in, and score the plans that it returns."""
_MOST_RESCORED, _MOST_POINTS = 24, 200
"""Points of a trace. Behind a surrogate, each costs an exact evaluation."""


@attrs.define(eq=False)
class Referee:
    exact: PosedProblem
    posed: PosedProblem
    """What the searches get: `exact` itself, or the same with a surrogate's figures."""
    budget: int
    warnings: list[str] = attrs.field(factory=list)

    def trial(self, search: Named[Search], seed: int, workers: Workers) -> Trial:
        fresh = attrs.evolve(self.posed, workers=workers).with_settings(_without_memory)
        problem = MeteredProblem.of(fresh, self.budget)
        began = time.perf_counter()
        found = ask(search, problem, stream(seed, "best"))
        seconds, spent = time.perf_counter() - began, problem.tally.evaluations
        self.warnings += [f"{search.name}: {text}" for text in found.warnings]
        found, steps = self._legal(search, found, fresh), problem.improvements()
        if spent > (1 + _SPARE_SHARE) * self.budget + _SPARE_PLANS:
            self.warnings.append(
                f"{search.name} went past its budget, and is credited only with what it had "
                "found within it. Raise the budget, or make the search return once "
                "problem.should_stop() is true."
            )
            steps = [step for step in steps if step[0] <= self.budget]
            in_time = [plan for _, _, plan in steps[-fresh.wanted :]] or [fresh.start]
            found = Candidates(list(filter(fresh.is_legal, in_time)) if found.plans else [])
        plans = sorted(found.plans, key=fresh.score)[: fresh.wanted]
        estimate = fresh.score(plans[0]) if plans else None
        trial = Trial(
            seed=seed,
            estimate=estimate,
            bound=estimate if found.proved else found.bound,
            proved=found.proved and bool(plans),
            evaluations=spent,
            seconds=seconds,
        )
        best = min(filter(self.exact.is_legal, plans), key=self.exact.score, default=None)
        if best is None:
            return trial
        objective = self.exact.score(best)
        points = [*self._points(steps, best), TracePoint(spent, objective)]
        return attrs.evolve(
            trial,
            objective=objective,
            assignment=self.exact.evaluate(best).assignment,
            trace=trace_of(points, objective),
        )

    def _legal(self, search: Named[Search], found: Candidates, posed: PosedProblem) -> Candidates:
        if illegal := [plan for plan in found.plans if not posed.is_legal(plan)]:
            rule = posed.violations(illegal[0])[0].partition(":")[0]
            self.warnings.append(f"{search.name} returned plans that break {rule}. None counts.")
            return Candidates(list(filter(posed.is_legal, found.plans)))
        return found

    def _points(self, steps: Sequence[tuple[int, float, Ints]], best: Ints) -> list[TracePoint]:
        exact = self.exact
        if self.posed is exact:
            points = [TracePoint(spent, score) for spent, score, _ in thinned(steps, _MOST_POINTS)]
        else:
            chosen = thinned(steps, _MOST_RESCORED) + [s for s in steps if (s[2] == best).all()]
            points = [
                TracePoint(spent, exact.score(plan))
                for spent, _, plan in sorted(chosen, key=lambda step: step[0])
                if exact.is_legal(plan)
            ]
        begun = [TracePoint(0, exact.score(exact.start))] if exact.is_legal(exact.start) else []
        return begun + points


def _without_memory(setting: Setting) -> Setting:
    """Zones that one search has solved would make the next one look quick."""
    setting = restaffed(setting, zones={})
    return under(setting, setting.demand) if isinstance(setting.measure, ZoneMemo) else setting
