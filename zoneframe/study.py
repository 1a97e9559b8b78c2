"""A study: the data, the plugins and the options, ready to evaluate or run."""

import os
import threading
from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

import attrs

from zoneframe import pipeline
from zoneframe.engine.posing import design_demand, forecast_of, pose, score_plan
from zoneframe.engine.problem import Problem
from zoneframe.engine.workers import Progress
from zoneframe.errors import InputError
from zoneframe.hooks import KINDS
from zoneframe.interfaces import Constraint, Evaluator, Objective, Predictor, Search, Surrogate
from zoneframe.registry import Registry, plugin
from zoneframe.values.arrays import as_tuple
from zoneframe.values.audit import Audit
from zoneframe.values.city import City
from zoneframe.values.demand import Demand
from zoneframe.values.history import Forecast, History
from zoneframe.values.log import CallLog
from zoneframe.values.result import Result, ScoredPlan
from zoneframe.values.settings import RunOptions, Sampling

PlanSource = Mapping[str, str] | str | os.PathLike[str]


def _default(kind: str) -> Any:
    return plugin(kind, str(KINDS[kind].default))


@attrs.frozen(eq=False, slots=False, kw_only=True, repr=False)
class Study:
    """Everything that a run needs. `load` reads one from a file; `attrs.evolve` varies one."""

    city: City
    demand: Demand
    """The latest observed period. A predictor replaces its rates and keeps the rest."""
    current: Mapping[str, str] | None = None
    """Each beat's zone today."""
    history: History | None = None
    predictor: Predictor | None = None
    ahead: int = 1
    """Design for the period that lies this many after the history's last."""
    evaluator: Evaluator = attrs.field(factory=partial(_default, "evaluator"))
    surrogate: Surrogate = attrs.field(factory=partial(_default, "surrogate"))
    objective: Objective = attrs.field(factory=partial(_default, "objective"))
    search: Search = attrs.field(factory=partial(_default, "search"))
    constraints: tuple[Constraint, ...] = attrs.field(default=(), converter=as_tuple)
    options: RunOptions = attrs.field(factory=RunOptions)
    sampling: Sampling = attrs.field(factory=Sampling)
    log: CallLog | None = None
    """The whole dispatch log, where there is one."""
    name: str = "study"
    audit: Audit = attrs.field(factory=Audit)
    """What reading the files found."""
    registry: Registry = attrs.field(factory=Registry.discover)

    def __attrs_post_init__(self) -> None:
        beats = len(self.city.beats)
        sizes = {"demand": len(self.demand.on_scene_minutes)}
        if self.history is not None:
            sizes["history"] = self.history.rates.shape[1]
        for name, size in sizes.items():
            if size != beats:
                raise InputError(f"The {name} has {size} beats and the city has {beats}.")

    def __repr__(self) -> str:
        return f"Study({self.name!r}, {len(self.city.beats)} beats)"

    @cached_property
    def forecast(self) -> Forecast | None:
        """The predictor's forecast, or None for a study without one."""
        return None if self.predictor is None else forecast_of(self)

    @cached_property
    def problem(self) -> Problem:
        """The problem of the design period, scored by the real evaluator."""
        return pose(self, design_demand(self))

    def evaluate(self, plan: PlanSource | None = None) -> ScoredPlan:
        """Score the current plan, or one given as beat → zone or as a `beat,zone` file."""
        if isinstance(plan, str | os.PathLike):
            from zoneframe.io.plans import read_plan

            plan = read_plan(plan, self.city, self.audit.excluded)
        return score_plan(self, plan)

    def run(
        self,
        *,
        start: Mapping[str, str] | None = None,
        progress: Progress | None = None,
        cancel: threading.Event | None = None,
        scheduler: str | None = None,
    ) -> Result:
        """Search for better plans.

        Args:
            start: A plan to search from. Moves still count from the current plan.
            progress: Called with a stage's name, the steps done and the steps in all.
            cancel: Set it from another thread to stop with the best plan so far.
            scheduler: The address of a Dask scheduler to send work to.
        """
        return pipeline.run(self, start, progress, cancel, scheduler)
