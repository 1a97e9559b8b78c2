"""What a run hands back. Every figure here comes from the real evaluator."""

from collections.abc import Mapping
from typing import Any, Literal

import attrs

from zoneframe.model.arrays import Floats
from zoneframe.model.evaluation import Evaluation
from zoneframe.model.records.history import Forecast
from zoneframe.model.results.about import About
from zoneframe.model.results.calibration import Calibration, Changes, Lending
from zoneframe.model.results.trace import TracePoint

Status = Literal["optimal", "optimal_on_surrogate", "feasible", "infeasible", "not_found"]
FoundBy = Literal["search", "sampling", "repair", "current"]


@attrs.frozen(kw_only=True)
class Robustness:
    """How a plan scores on fresh demand scenarios, which the search never saw."""

    scenarios: int
    mean: float
    low: float
    """The 5th percentile of the objective."""
    high: float
    """The 95th percentile."""
    chance_better: float | None
    """The share of scenarios in which it beats the current plan."""
    recurrence: Mapping[str, float]
    """For each beat that it moves, the share of the best plans found that make the same move."""


@attrs.frozen(eq=False, slots=False, repr=False)
class ScoredPlan(Evaluation):
    """An evaluation with the core's verdict on it."""

    objective: float
    violations: tuple[str, ...]
    robustness: Robustness | None = None
    target_minutes: float = 10.0
    found_by: FoundBy | None = None
    """Where a run got this plan: from its search, from the surrogate's samples, from the repair
    of an illegal start, or from today's borders."""
    changes: Changes | None = None
    """With a calibration: the range of each predicted change over the models that fit."""
    lending: Lending | None = None
    """Its figures on the whole city, where units cross zone borders."""
    scores: Mapping[str, float] = attrs.field(factory=dict)
    """On a trade-off: its score under each objective."""
    tied_with: tuple[int, ...] = ()
    """On a trade-off: the positions of the plans that the forecast cannot tell from this one."""
    recommended: bool = False
    """On a trade-off: of the plans tied with the best, it has the fewest moves and transfers."""

    def to_dict(self) -> dict[str, Any]:
        """The plan as `result.json` has it."""
        return self._presenter.plain(self)


@attrs.frozen(eq=False, kw_only=True)
class SurrogateFit:
    """Exact against approximate, on plans that the surrogate was not fitted on."""

    samples: int
    """Plans that it was fitted on."""
    r2: float | None
    """R² of the objective; None where the objective does not vary."""
    workload_r2: float | None
    """R² of zone workloads, each about its own zone's mean."""
    moves: tuple[int, ...]
    """For each unseen plan, its number of moves."""
    exact: Floats
    approximate: Floats


@attrs.frozen(kw_only=True)
class PeriodWorkload:
    """A row of the paper's Table 1: hours a year by zone, under both plans."""

    period: str
    forecast: bool
    current: Mapping[str, float] | None
    proposed: Mapping[str, float] | None


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Result:
    """The plans that a study found, and what was proved about them."""

    status: Status
    current: ScoredPlan | None
    plans: tuple[ScoredPlan, ...]
    """Best first. Empty when the status is `infeasible` or `not_found`."""
    bound: float | None = None
    """No legal plan scores less, where that is known for the real evaluator."""
    conflict: tuple[str, ...] = ()
    """A minimal set of constraints that no plan can meet together."""
    stopped: Literal["time_limit", "interrupted"] | None = None
    """Why the search ended early, if it did."""
    frontier: Mapping[int, ScoredPlan] = attrs.field(factory=dict)
    """The best plan found within each number of moves."""
    trade_off: tuple[ScoredPlan, ...] = ()
    """Plans that none beats on every objective of `[run] trade_off`, ordered by the first."""
    borders_alone: ScoredPlan | None = None
    """The best plan's borders with every zone keeping its units, where that plan has transfers."""
    units_alone: ScoredPlan | None = None
    """Today's borders, with units moved to where they cut response most."""
    two_steps: ScoredPlan | None = None
    """Where beats and zones were drawn together: the best plan of beats first and zones second."""
    timeline: tuple[PeriodWorkload, ...] = ()
    forecast: Forecast | None = None
    calibration: Calibration | None = None
    surrogate: SurrogateFit | None = None
    evaluations: int = 0
    """How many plans the searches scored, on the surrogate or exactly."""
    trace: tuple[TracePoint, ...] = ()
    """The best score so far against that count. It starts at the best plan known beforehand."""
    warnings: tuple[str, ...] = ()
    provenance: Mapping[str, Any] = attrs.field(factory=dict)
    """`versions`, `seed`, `options`, `inputs` (SHA-256 by file) and `timings` (seconds)."""
    about: About
    """What the run was given."""

    def __repr__(self) -> str:
        return f"Result({self.status}, {len(self.plans)} plans)"

    @property
    def gap(self) -> float | None:
        """How far the best plan may be from the optimum, as a share of its score."""
        if self.bound is None or not self.plans:
            return None
        best = self.plans[0].objective
        return max(best - self.bound, 0) / abs(best) if best else 0.0
