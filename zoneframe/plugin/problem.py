"""A problem, as a search sees it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Self, TypeVar

import attrs

from zoneframe.model.algebra import Linear, Medians, ObjectiveForm, Quantity, Rules
from zoneframe.model.arrays import Ints
from zoneframe.model.demand import Demand
from zoneframe.model.evaluation import Evaluation
from zoneframe.model.geography.city import City

Task = TypeVar("Task")
Answer = TypeVar("Answer")


@attrs.frozen(eq=False, slots=False, kw_only=True, repr=False)
class Problem(ABC):
    """Minimise `score` over the plans for which `is_legal` holds.

    A plan is an array of labels: each beat's zone, as a position in `zone_ids`. Where exact
    evaluation is dear, scores come from a surrogate, and the core rescores what a search returns.
    """

    start: Ints
    """A plan to begin from: the current one, or the best so far. It may be illegal."""
    wanted: int
    """How many plans the core would like back."""
    primary: bool = True
    """False for the side questions of a run: the frontier, further candidates and feasibility."""
    refining: bool = False
    """Whether `start` is a very good plan already, so that a search should look close to it."""

    @property
    @abstractmethod
    def city(self) -> City: ...

    @property
    @abstractmethod
    def demand(self) -> Demand: ...

    @property
    @abstractmethod
    def zone_ids(self) -> tuple[str, ...]: ...

    @property
    @abstractmethod
    def current(self) -> Ints | None:
        """The labels that moves are counted from. A dissolved zone's lie past `zone_ids`."""

    @property
    @abstractmethod
    def scenarios(self) -> int:
        """How many evaluations one `score` takes."""

    @abstractmethod
    def evaluate(self, labels: Ints) -> Evaluation:
        """A plan's figures. Zones are memoised, so a plan close to a known one is cheap."""

    @abstractmethod
    def score(self, labels: Ints) -> float:
        """The objective; with scenarios, its mean over them or over their worst tail."""

    @abstractmethod
    def violations(self, labels: Ints) -> list[str]:
        """Every way in which a plan is illegal, each led by the name of the rule."""

    @abstractmethod
    def is_legal(self, labels: Ints) -> bool:
        """Whether every zone is there in one piece, and every constraint holds."""

    @abstractmethod
    def excess(self, labels: Ints) -> float:
        """How far a plan is from meeting the constraints: 0 if it does, and more the further.

        A limit on a figure counts the share by which it is passed, and any other violation 1.
        """

    @abstractmethod
    def linear(self, quantity: Quantity) -> Linear | None:
        """A zone figure as a linear form, or None where it is not exactly linear."""

    @abstractmethod
    def restricted(self, rules: Rules) -> Self:
        """The same problem under further rules."""

    @property
    @abstractmethod
    def form(self) -> ObjectiveForm | None:
        """`score` written out algebraically, or None where it has no exact form."""

    @property
    @abstractmethod
    def medians(self) -> Medians | None:
        """`score` as a p-median, where the objective offers that form."""

    @property
    @abstractmethod
    def rules(self) -> Rules:
        """The linear forms of all constraints that have one."""

    @property
    @abstractmethod
    def rules_are_complete(self) -> bool:
        """Whether every contiguous plan that obeys `rules` is legal."""

    @abstractmethod
    def map(
        self, function: Callable[[Task], Answer], tasks: Sequence[Task], stage: str = "Searching"
    ) -> list[Answer]:
        """Run tasks on the study's workers, in order. Fewer answers come back after a stop."""

    def record(self, work: int, plan: Ints | None = None) -> None:  # noqa: B027
        """Count `work` plans that the search has scored without `score`, and note its best."""

    @property
    def work_left(self) -> float:
        """How many more plans may be scored, where searches are compared on equal budgets."""
        return math.inf

    @abstractmethod
    def should_stop(self) -> bool:
        """Whether the time limit has passed or the user has asked to stop."""

    @property
    @abstractmethod
    def seconds_left(self) -> float:
        """Time until the limit; infinite without one."""

    @abstractmethod
    def report(self, stage: str, done: int, total: int) -> None:
        """Move the progress bar."""
