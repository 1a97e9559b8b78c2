"""The seven kinds of plugin. Each is an attrs class whose fields are its TOML options."""

from collections.abc import Iterable, Sequence
from typing import Protocol

import attrs
import numpy as np

from zoneframe.model.algebra import Linear
from zoneframe.model.arrays import Ints
from zoneframe.model.demand import Demand
from zoneframe.model.evaluation import Evaluation
from zoneframe.model.geography.city import City
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.records.history import Forecast, History
from zoneframe.model.zone import Zone
from zoneframe.plugin.problem import Problem
from zoneframe.plugin.shift_plan import ShiftPlan


class Predictor(Protocol):
    """History → demand for future periods, with uncertainty."""

    def predict(
        self, history: History, city: City, *, ahead: int, draws: int, rng: np.random.Generator
    ) -> Forecast:
        """Forecast each of the next `ahead` periods, with `draws` joint scenarios."""


class Staffing(Protocol):
    """A plan's zones in one shift → the units posted in each beat.

    Equal plans must get equal answers. A class attribute `fixed_rule = True` says that the policy
    leaves nothing to choose, so that a proof about borders is a proof about whole plans.

    It may also have `violations(shift, units) -> Iterable[str]`, which judges posts that a user
    gives, and `fallbacks(shift) -> Iterable[Ints]`: further posts to try in turn where its first
    choice breaks a limit such as `no-worse`.
    """

    def staff(self, shift: ShiftPlan) -> Ints: ...


class Evaluator(Protocol):
    """One zone → its metrics.

    It is called from several threads, and its answers are memoised, so equal zones must give
    equal answers. A class attribute `additive = True` promises that a zone's workload is the
    sum of its beats' workloads, which lets solvers prove their answers.

    It may have `rough()`, which returns a quicker evaluator of the same model that is right to
    about four digits. The surrogate's samples and the fresh scenarios use that.
    """

    def evaluate(self, zone: Zone) -> ZoneMetrics: ...


class SurrogateModel(Protocol):
    """A cheap stand-in for the evaluator, valid near the plans that it was fitted on."""

    def estimate(self, zone: int, members: Ints, demand: Demand) -> ZoneMetrics:
        """The figures of the zone at position `zone` if it held the beats `members`."""

    def workload(self, demand: Demand) -> Linear | None:
        """The estimated workload as a linear form, if it is one."""


class Surrogate(Protocol):
    """Evaluated samples → a cheap model."""

    def fit(self, samples: Sequence[Evaluation], weights: Sequence[float]) -> SurrogateModel:
        """The first sample is the plan that the others lie around.

        A large weight marks a plan that a search liked, where errors matter most.
        """


class Objective(Protocol):
    """An evaluation → a number to minimise.

    It may also have `terms(reference: Evaluation) -> Sequence[Term] | None`: the same number
    in algebraic form, which solvers use. `reference` is any plan of the problem.
    """

    def score(self, evaluation: Evaluation) -> float: ...


class Constraint(Protocol):
    """A plan → its violations.

    It may also have `rules(problem: Problem) -> Rules | None`: a linear form that holds for
    exactly the plans without violations. Without one, searches enforce it by cuts.

    A limit on a figure may also have `excess(evaluation: Evaluation) -> Sequence[float]`: how
    far the plan is above each of its limits, as a share of the limit, and negative below it.
    That shows a search the way back inside.

    It may have `impossible(problem: Problem) -> str | None`: a sentence that says why no plan can
    meet it, where a quick sum shows that. An attribute `level = "beat"` makes it judge how areas
    are grouped into beats: it is then given `Evaluation.drawing`.
    """

    def violations(self, evaluation: Evaluation) -> Iterable[str]:
        """One sentence for each way in which the plan breaks this constraint."""


@attrs.frozen(eq=False)
class Candidates:
    """What a search found. The core checks and rescores every plan."""

    plans: Sequence[Ints]
    """Each plan's labels."""
    proved: bool = False
    """No legal plan has a lower `Problem.score` than the best here; with no plans, none exists."""
    bound: float | None = None
    """No legal plan has a lower `Problem.score` than this."""
    warnings: Sequence[str] = ()


class Search(Protocol):
    """A problem → candidate plans.

    It may have `prepare()`, which a run calls first of all, to begin a slow start-up in the
    background. A class attribute `reads_cuts = True` says that it can read `Cuts` in
    `problem.form` and `problem.rules`.
    """

    def search(self, problem: Problem, rng: np.random.Generator) -> Candidates:
        """Draw all randomness from `rng`, and return early once `problem.should_stop()`."""


def level_of(plugin: object) -> str:
    """`beat` for an objective or a constraint that judges how areas make beats, else `zone`."""
    return str(getattr(plugin, "level", "zone"))
