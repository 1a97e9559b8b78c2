"""What a comparison of searches found."""

import math
from collections.abc import Iterable, Mapping
from statistics import median, median_low
from typing import Any

import attrs

from zoneframe.formats.json_text import plain_values
from zoneframe.formats.signature import FORMAT
from zoneframe.model.results.trace import TracePoint


@attrs.frozen(kw_only=True)
class Trial:
    """One search with one seed."""

    seed: int
    objective: float | None = None
    """The real evaluator's score for the best legal plan that it returned, if there is one."""
    assignment: Mapping[str, str] | None = None
    estimate: float | None = None
    """Its best score as the search saw it: the surrogate's, where there is one."""
    bound: float | None = None
    """No legal plan has a lower `estimate`."""
    proved: bool = False
    evaluations: int
    seconds: float
    trace: tuple[TracePoint, ...] = ()


@attrs.frozen(kw_only=True)
class Standing:
    """One search over all seeds. A trial without a plan counts as worse than any with one."""

    trials: tuple[Trial, ...]
    best: float | None
    median: float | None
    worst: float | None
    gap: float | None
    """How far the median `estimate` is above the best bound of any search, as in a run."""
    evaluations: float
    seconds: float
    """Both are medians. Of two middle times the lower is taken, since a first trial compiles."""

    @classmethod
    def of(cls, trials: tuple[Trial, ...], bound: float | None) -> "Standing":
        scores = _or_infinite(trial.objective for trial in trials)
        seen = _if_finite(median(_or_infinite(trial.estimate for trial in trials)))
        return cls(
            trials=trials,
            best=_if_finite(min(scores)),
            median=_if_finite(median(scores)),
            worst=_if_finite(max(scores)),
            gap=None if seen is None or bound is None else _gap(seen, bound),
            evaluations=median(trial.evaluations for trial in trials),
            seconds=median_low(trial.seconds for trial in trials),
        )


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Benchmark:
    name: str
    objective_name: str
    level: str
    """What the searches drew: `zone`, or in a study of areas `beat`."""
    budget: int
    """How many plans each trial could score."""
    seeds: tuple[int, ...]
    start: float | None
    """The score of the plan that every trial began from, or None if that is illegal."""
    on_surrogate: bool
    """If so, the bound, the gaps and the proofs are about the surrogate."""
    bound: float | None
    searches: Mapping[str, Standing]
    warnings: tuple[str, ...] = ()
    provenance: Mapping[str, Any] = attrs.field(factory=dict)

    def __repr__(self) -> str:
        return f"Benchmark({', '.join(self.searches)}; {len(self.seeds)} seeds)"

    def to_dict(self) -> dict[str, Any]:
        """The content of `benchmark.json`."""
        content = plain_values(self)
        return {"format": FORMAT, "study": content.pop("name"), **content}


def _gap(score: float, bound: float) -> float:
    return max(score - bound, 0) / max(abs(score), abs(bound)) if score or bound else 0.0


def _or_infinite(scores: Iterable[float | None]) -> list[float]:
    return [math.inf if score is None else score for score in scores]


def _if_finite(score: float) -> float | None:
    return score if math.isfinite(score) else None
