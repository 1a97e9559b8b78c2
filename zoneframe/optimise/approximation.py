"""Stands a surrogate in for the evaluator: samples, fits, refits and measures its error."""

import math
from collections.abc import Iterable

import attrs
import numpy as np

from zoneframe.evaluation.zones import MEMO_SIZE, memo_of, prefetch
from zoneframe.model.algebra import Linear
from zoneframe.model.arrays import Bools, Floats, Ints, floats
from zoneframe.model.demand import Demand
from zoneframe.model.evaluation import OVERLOADED, Evaluation, Setting
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.results.result import SurrogateFit
from zoneframe.model.run_options import Sampling
from zoneframe.optimise.problem import PosedProblem
from zoneframe.optimise.sampling import Sampler
from zoneframe.plugin.method import Method, chosen
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Surrogate, SurrogateModel
from zoneframe.plugin.registry import FAULTS, failure
from zoneframe.runtime.seeds import stream
from zoneframe.runtime.workers import Progress, Workers, open_workers

_CANDIDATE_WEIGHT = 10.0
_UNSEEN_PER_SIZE = 25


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
    """A surrogate and the exactly evaluated plans that it has learnt from."""

    surrogate: Named[Surrogate]
    sampling: Sampling
    seed: int
    exact: PosedProblem
    workers: Workers
    samples: dict[bytes, tuple[Evaluation, float]] = attrs.field(factory=dict)
    """With their weights. The first is the centre."""
    _sampler: Sampler = attrs.field(init=False)
    _model: Named[SurrogateModel] | None = attrs.field(init=False, default=None)

    def sample_around(self, centre: Ints, count: int) -> None:
        """Evaluate plans near a new centre, for no more than half of the time that is left."""
        rng = stream(self.seed, f"samples after {len(self.samples)}")
        self._sampler = Sampler.around(centre, self.exact, rng)
        plans = self._sampler.training(count)
        memo = memo_of(self.exact.setting)
        with self.workers.for_share_of_time(0.5) as hurried:
            prefetch([memo], plans, hurried, "Evaluating samples")
        earlier, self.samples = self.samples, {}
        self._add([centre, *filter(memo.knows, plans)], 1.0)
        self.samples.update(earlier)

    def learn(self, candidates: list[Ints]) -> None:
        """Add rescored candidates, and follow the best of them if it lies beyond the samples."""
        prefetch([memo_of(self.exact.setting)], candidates, self.workers, "Rescoring")
        self._add(candidates, _CANDIDATE_WEIGHT)
        if np.count_nonzero(candidates[0] != self._sampler.centre) > self._sampler.radius:
            self.sample_around(candidates[0], max(self.sampling.samples // 4, 10))

    def of(self, problem: PosedProblem) -> PosedProblem:
        """A problem with its figures taken from the surrogate."""
        model = self._fitted()

        def approximate(setting: Setting) -> Setting:
            return attrs.evolve(
                setting,
                measure=_Estimates(model, setting.demand, len(setting.city.beats)),
                exact=setting,
            )

        return problem.with_settings(approximate)

    def measure_fit(self) -> SurrogateFit:
        """Exact against approximate on unseen plans of one to five moves, as in the paper."""
        sampler = attrs.evolve(self._sampler, rng=stream(self.seed, "unseen"))
        unseen: dict[bytes, Ints] = {}
        for moves in range(1, 6):
            drawn = (sampler.random(moves) for _ in range(2 * _UNSEEN_PER_SIZE))
            fresh = {p.tobytes(): p for p in drawn if p.tobytes() not in self.samples}
            unseen.update(list(fresh.items())[:_UNSEEN_PER_SIZE])
        memo = memo_of(self.exact.setting)
        prefetch([memo], list(unseen.values()), self.workers, "Checking the surrogate")
        exact = self.exact.without_scenarios()
        pair = exact, self.of(exact)
        known = filter(memo.knows, unseen.values())
        plans = [p for p in known if all(each.score(p) < OVERLOADED for each in pair)]
        scores = [floats([each.score(plan) for plan in plans]) for each in pair]
        hours = [floats([_hours(each.evaluate(plan)) for plan in plans]) for each in pair]
        return SurrogateFit(
            samples=len(self.samples),
            r2=_r2(*scores),
            workload_r2=_r2(*hours),
            moves=tuple(int((plan != sampler.centre).sum()) for plan in plans),
            exact=scores[0],
            approximate=scores[1],
        )

    def _add(self, plans: Iterable[Ints], weight: float) -> None:
        self._model = None
        for plan in plans:
            evaluation = self.exact.evaluate(plan)
            _ = evaluation.zones  # read now, while the memo is sure to hold them
            self.samples[plan.tobytes()] = evaluation, weight

    def _fitted(self) -> Named[SurrogateModel]:
        if self._model is None:
            evaluations, weights = zip(*self.samples.values(), strict=True)
            with self.surrogate.blamed() as surrogate:
                model = surrogate.fit(evaluations, weights)
            self._model = Named(model, self.surrogate.name, self.surrogate.label)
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


@attrs.frozen(eq=False)
class _Estimates:
    """A surrogate's answers under one demand, memoised."""

    model: Named[SurrogateModel]
    demand: Demand
    beats: int
    known: dict[tuple[int, bytes], ZoneMetrics] = attrs.field(factory=dict)

    def __call__(self, zone: int, members: Bools) -> ZoneMetrics:
        key = zone, members.tobytes()
        metrics = self.known.get(key)
        if metrics is None:
            try:
                metrics = self.model.plugin.estimate(zone, np.flatnonzero(members), self.demand)
                if not math.isfinite(metrics.workload_hours):
                    raise ValueError(f"workload_hours is {metrics.workload_hours}")
            except FAULTS as error:
                raise failure(self.model.label, error) from error
            if len(self.known) >= MEMO_SIZE // 10:
                self.known.clear()
            self.known[key] = metrics
        return metrics

    def workload(self, zones: int) -> Linear | None:
        shape = self.beats, zones
        with self.model.blamed() as model:
            linear = model.workload(self.demand)
            if linear and not (linear.slope.shape == shape and np.isfinite(linear.slope).all()):
                raise ValueError(f"workload() needs finite slopes of shape {shape}")
        return linear


def _hours(evaluation: Evaluation) -> list[float]:
    return [zone.workload_hours for zone in evaluation.zones.values()]


def _r2(exact: Floats, approximate: Floats) -> float | None:
    spread = ((exact - exact.mean(axis=0)) ** 2).sum() if len(exact) else 0.0
    return float(1 - ((exact - approximate) ** 2).sum() / spread) if spread else None
