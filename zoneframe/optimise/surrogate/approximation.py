"""Stands a surrogate in for the evaluator: samples, fits, refits and measures its error."""

import math
from collections.abc import Iterable
from functools import partial
from itertools import compress, islice

import attrs
import numpy as np

from zoneframe.evaluation.rough import roughly
from zoneframe.evaluation.staffing import restaffed
from zoneframe.evaluation.zones import is_solved, memo_of, prefetch
from zoneframe.model.arrays import Floats, Ints, floats
from zoneframe.model.evaluation import OVERLOADED, Evaluation, Setting
from zoneframe.model.options.run_options import Sampling
from zoneframe.model.results.result import SurrogateFit
from zoneframe.optimise.problem import PosedProblem
from zoneframe.optimise.scoring import score_of
from zoneframe.optimise.surrogate.estimates import Estimates
from zoneframe.optimise.surrogate.fitted_limits import fitted_limits
from zoneframe.optimise.surrogate.sampling import Sampler
from zoneframe.plugin.method import Method, chosen
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Constraint, Surrogate, SurrogateModel
from zoneframe.runtime.seeds import stream
from zoneframe.runtime.workers import Progress, Workers, open_workers

_CANDIDATE_WEIGHT = 10.0
_UNSEEN_PER_SIZE = 25
_FEW_LEGAL = 0.1


def is_worthwhile(problem: PosedProblem, sampling: Sampling) -> bool:
    """Whether sampling would cost less than letting the search evaluate every zone it meets."""
    if sampling.when != "auto":
        return sampling.when == "always"
    if memo_of(problem.setting).solver.is_additive:
        return False
    beats, limit = len(problem.city.beats), problem.rules.max_moves
    sizes = range(min(beats if limit is None else limit, beats) + 1)
    zones_in_reach = len(problem.zone_ids) * sum(math.comb(beats, size) for size in sizes)
    return min(zones_in_reach, 2**beats) * problem.scenarios > 5 * sampling.samples


@attrs.define(eq=False)
class Approximation:
    """A surrogate and the evaluated plans that it has learnt from."""

    surrogate: Named[Surrogate]
    sampling: Sampling
    seed: int
    exact: PosedProblem
    workers: Workers
    samples: dict[bytes, tuple[Evaluation, float]] = attrs.field(factory=dict)
    """With their weights. The first is the centre."""
    _rough: PosedProblem = attrs.field(init=False)
    """Samples need fewer digits than results: a surrogate misses them by far more."""
    _sampler: Sampler = attrs.field(init=False)
    _model: Named[SurrogateModel] | None = attrs.field(init=False, default=None)
    _limits: dict[Named[Constraint], Named[Constraint]] = attrs.field(init=False, factory=dict)
    _latest: list[Evaluation] = attrs.field(init=False, factory=list)
    _caution: int = attrs.field(init=False, default=0)

    @_rough.default
    def _roughened(self) -> PosedProblem:
        return self.exact.unguarded.without_scenarios().with_settings(roughly)

    def sample_around(self, centre: Ints, count: int) -> None:
        """Evaluate plans near a new centre, for no more than half of the time that is left."""
        rng = stream(self.seed, f"samples after {len(self.samples)}")
        self._sampler = Sampler.around(centre, self.exact, rng)
        plans = [self._sample(labels) for labels in self._sampler.training(count)]
        with self.workers.for_share_of_time(0.5) as hurried:
            prefetch(plans, hurried, "Evaluating samples")
        earlier, self.samples = self.samples, {}
        self._add([plans[0], *filter(is_solved, plans)], 1.0)
        self.samples.update(earlier)

    def best_samples(self, count: int) -> list[Ints]:
        """The legal ones that score best under the design demand, with their first posts."""
        problem = self._rough
        plans = (plan for plan, _ in self.samples.values())
        ranked = sorted(plans, key=partial(score_of, problem.scorer.objective))
        legal = (plan.labels for plan in ranked if not any(problem.broken_rules(plan)))
        return list(islice(legal, count))

    def learn(self, candidates: list[Ints], legal: int) -> None:
        """Add rescored candidates, and follow the best of them if it lies beyond the samples.

        Where hardly any of them proved `legal`, the fitted limits are drawn in.
        """
        self._latest = [self.exact.unguarded.evaluate(labels) for labels in candidates]
        self._caution += legal <= _FEW_LEGAL * len(candidates)
        prefetch(self._latest, self.workers, "Rescoring")
        self._add(self._latest, _CANDIDATE_WEIGHT)
        if np.count_nonzero(candidates[0] != self._sampler.centre) > self._sampler.radius:
            self.sample_around(candidates[0], max(self.sampling.samples // 4, 10))

    def of(self, problem: PosedProblem) -> PosedProblem:
        """A problem with its figures taken from the surrogate."""
        model = self._fitted()

        def approximate(setting: Setting) -> Setting:
            estimates = Estimates(model, setting.city, setting.demand)
            setting = attrs.evolve(setting, measure=estimates, exact=setting)
            return restaffed(setting, within_limits=None)

        constraints = tuple(self._limits.get(each, each) for each in problem.constraints)
        return attrs.evolve(problem, constraints=constraints).with_settings(approximate)

    def measure_fit(self) -> SurrogateFit:
        """Exact against approximate on unseen plans of one to five moves, as in the paper."""
        sampler = attrs.evolve(self._sampler, rng=stream(self.seed, "unseen"))
        unseen: dict[bytes, Ints] = {}
        for moves in range(1, 6):
            drawn = (sampler.random(moves) for _ in range(2 * _UNSEEN_PER_SIZE))
            fresh = {p.tobytes(): p for p in drawn if p.tobytes() not in self.samples}
            unseen.update(list(fresh.items())[:_UNSEEN_PER_SIZE])
        trials = [self._sample(labels) for labels in unseen.values()]
        prefetch(trials, self.workers, "Checking the surrogate")
        estimated, objective = self.of(self._rough), self.exact.scorer.objective
        pairs = [(trial, estimated.evaluate(trial.labels)) for trial in filter(is_solved, trials)]
        scores = floats([[score_of(objective, plan) for plan in pair] for pair in pairs])
        steady = scores.reshape(-1, 2).max(axis=1) < OVERLOADED
        pairs, scores = list(compress(pairs, steady)), scores.reshape(-1, 2)[steady].T
        hours = [floats([_hours(pair[side]) for pair in pairs]) for side in range(2)]
        return SurrogateFit(
            samples=len(self.samples),
            r2=_r2(*scores),
            workload_r2=_r2(*hours),
            moves=tuple(int((plan.labels != sampler.centre).sum()) for plan, _ in pairs),
            exact=scores[0],
            approximate=scores[1],
        )

    def _sample(self, labels: Ints) -> Evaluation:
        return self._rough.evaluate(labels)

    def _add(self, plans: Iterable[Evaluation], weight: float) -> None:
        self._model = None
        for plan in plans:
            _ = plan.zones  # read now, while the memo is sure to hold them
            self.samples[plan.labels.tobytes()] = plan, weight

    def _fitted(self) -> Named[SurrogateModel]:
        if self._model is None:
            evaluations, weights = zip(*self.samples.values(), strict=True)
            with self.surrogate.blamed() as surrogate:
                model = surrogate.fit(evaluations, weights)
            self._model = Named(model, self.surrogate.name, self.surrogate.label)
            self._limits = fitted_limits(
                self.exact, evaluations, floats(weights), self._latest, self._caution
            )
        return self._model


def surrogate_fit(
    problem: PosedProblem, method: Method, progress: Progress | None = None
) -> SurrogateFit | None:
    """How well the method's surrogate fits, or None where a run would not use one."""
    sampling, options = method.sampling, method.options
    if not is_worthwhile(problem, sampling):
        return None
    with open_workers(options.workers, progress=progress) as workers:
        surrogate = chosen(method, "surrogate")
        approximation = Approximation(surrogate, sampling, options.seed, problem, workers)
        approximation.sample_around(problem.start, sampling.samples)
        return approximation.measure_fit()


def _hours(evaluation: Evaluation) -> list[float]:
    return [zone.workload_hours for zone in evaluation.zones.values()]


def _r2(exact: Floats, approximate: Floats) -> float | None:
    spread = ((exact - exact.mean(axis=0)) ** 2).sum() if len(exact) else 0.0
    return float(1 - ((exact - approximate) ** 2).sum() / spread) if spread else None
